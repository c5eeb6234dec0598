"""Between the pour and the day to ship lie the working days of finishing."""

from datetime import date, timedelta

from heuristics.problem import Ingot, Shop
from heuristics.problem.calendar import WEEKDAYS, Calendar

_ANY_MONDAY = date(2001, 1, 1)
_MONDAY_TO_FRIDAY = WEEKDAYS[:5]


class Shipping:
    """A week's pour counts from its first working day, so it is late just if it ships late."""

    def __init__(self, shop: Shop, start: date | None) -> None:
        own = shop.calendar(start)
        self._is_dated = own.start is not None
        self._calendar = Calendar(own.start or _ANY_MONDAY, own.unit)
        self._days = _MONDAY_TO_FRIDAY if own.unit == "week" else shop.working_days or WEEKDAYS
        self._holidays = frozenset(shop.holidays)
        self._known: dict[tuple[date, int, int], date] = {}

    def melt_by(self, ship_by: date | int, finishing: int) -> int:
        """The last period to pour in. A period that is given to ship by counts to its end."""
        if isinstance(ship_by, int):
            following = self._calendar.first_day(ship_by + 1)
            ship_by = date.fromordinal(max(1, following.toordinal() - 1))
        return self._calendar.period_of(self._counted(ship_by, finishing, -1))

    def ships(self, piece: Ingot, period: int) -> date | None:
        """The day on which it can ship if `period` pours it. Stock does not ship."""
        if not self._is_dated or piece.stock:
            return None
        return self._counted(self._calendar.first_day(period), piece.finishing or 0, 1)

    def _counted(self, first: date, working_days: int, way: int) -> date:
        """From the nearest working day in that direction."""
        if (key := (first, working_days, way)) not in self._known:
            day, left = first, working_days
            while (left := left - self._is_worked(day)) >= 0 and date.min < day < date.max:
                day += timedelta(way)
            self._known[key] = day
        return self._known[key]

    def _is_worked(self, day: date) -> bool:
        return WEEKDAYS[day.weekday()] in self._days and day not in self._holidays
