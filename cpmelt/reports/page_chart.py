"""The page's period-by-heat chart."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from cpmelt.orders.lines import by_line, piece_names
from cpmelt.report_parts.lanes import Stretch, lanes
from cpmelt.report_parts.sentences import period_notes
from cpmelt.reports.page_markup import tag, text
from heuristics.problem import Melt, Period, Result
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.calendar import Calendar
from heuristics.problem.figures import melt_waste

_HEATS_ACROSS = 8
_GOLDEN_ANGLE = 137


class Chart:
    """A row per period that pours or has an outage. A run of idle periods is one line.

    The furnaces stand side by side, or where that is too wide, one below the other.
    """

    def __init__(self, result: Result, calendar: Calendar) -> None:
        self._plan, self._shop, self._calendar = result.plan.ahead, result.problem.shop, calendar
        self._first, self._titled = result.plan.history_until + 1, self._shop.words.titled
        self._breaches = {(b.period, b.melt.place): b for b in result.audit.breaches}
        melts = [melt for period in self._plan.periods for melt in period.melts]
        grades = sorted({melt.grade for melt in melts})
        self._hues = {grade: (210 + n * _GOLDEN_ANGLE) % 360 for n, grade in enumerate(grades)}
        self._has_stock = bool(result.figures.stock_ingots)
        heats, self._is_named = self._shop.heats, bool(self._shop.furnaces[0].name)
        self._wraps = sum(heats) > _HEATS_ACROSS or not result.audit.ok
        widest = max([1, *heats, *(len(melt.heats) for melt in melts)])
        self._across = min(widest, _HEATS_ACROSS) if self._wraps else sum(heats)

    def section(self) -> Element | None:
        if not self._plan.last_period:
            return None
        words = self._shop.words
        key = "Each bar shows the load in blue and the waste in orange. "
        key += f"A late {words.piece} has a star." + " Stock is in a frame." * self._has_stock
        table = tag("table", tag("thead", *self._head()), tag("tbody", *self._rows()), kind="chart")
        title = tag("h2", f"Heats by {words.period}")
        return tag("section", title, tag("p", key, kind="quiet"), table)

    def _head(self) -> Iterator[Element]:
        corner = tag("th", self._titled.period, kind="when")
        if self._wraps:
            lane = tag("th", "Furnace", kind="when") if self._is_named else None
            yield tag("tr", corner, lane, tag("th", "Heats", colspan=self._across))
            return
        furnaces = [furnace for furnace in self._shop.furnaces if furnace.heats]
        heats = (
            tag("th", f"Heat {n + 1}", kind="lane" * (self._is_named and not n))
            for furnace in furnaces
            for n in range(furnace.heats)
        )
        if self._is_named:
            corner.set("rowspan", "2")
            names = (tag("th", f.name, kind="lane", colspan=f.heats) for f in furnaces)
            yield tag("tr", corner, *names)
        yield tag("tr", None if self._is_named else corner, *heats)

    def _rows(self) -> Iterator[Element]:
        unusual = (n for n in self._shop.outage_periods if self._shop.works_on(n))
        periods = {n: Period(n) for n in unusual if self._first <= n < self._plan.last_period}
        periods |= {period.number: period for period in self._plan.periods if period.melts}
        following = self._first
        for number in sorted(periods):
            if number > following:
                yield self._idle(following, number - 1)
            first, *others = self._lines(periods[number])
            yield tag("tr", self._period_head(number, 1 + len(others)), *first)
            yield from (tag("tr", *cells) for cells in others)
            following = number + 1

    def _idle(self, first: int, last: int) -> Element:
        titled = self._titled
        span = f"{titled.periods} {first} to {last}" if last > first else f"{titled.period} {last}"
        is_worked = any(map(self._shop.works_on, range(first, last + 1)))
        width = self._across + (self._wraps and self._is_named)
        idle = tag("td", "nothing poured" if is_worked else "closed", kind="idle", colspan=width)
        return tag("tr", tag("th", span, scope="row"), idle)

    def _period_head(self, number: int, lines: int) -> Element:
        notes = [self._calendar.date_text(number)] if self._calendar.start else []
        notes += period_notes(self._shop, self._plan, number)
        smalls = (tag("small", note) for note in notes)
        return tag("th", f"{self._titled.period} {number}", *smalls, scope="row", rowspan=lines)

    def _lines(self, period: Period) -> list[list[Element]]:
        own = [(f, self._lane(period.number, parts)) for f, parts in lanes(self._shop, period)]
        for furnace, lines in own if self._is_named else ():
            if self._wraps:
                lines[0].insert(0, tag("th", furnace.name, scope="row", rowspan=len(lines)))
            elif lines[0]:
                lines[0][0].set("class", f"{lines[0][0].get('class')} lane")
        every = [line for _, lines in own for line in lines]
        return every if self._wraps else [[cell for line in every for cell in line]]

    def _lane(self, period: int, stretches: list[Stretch]) -> list[list[Element]]:
        """A furnace's cells, wrapped where it has more heats than fit across a page."""
        lines: list[list[Element]] = [[]]
        room = self._across
        for heats, use in stretches:
            if isinstance(use, Melt):
                cell, width = self._melt(period, use), len(heats)
            else:
                label = tag("small", _heats_text(heats, " to ")) if self._wraps else None
                cell = tag("td", label, use, kind="idle" if use == "not lit" else "outage")
                width = 1 if self._wraps else len(heats)
            if width > room and lines[-1]:
                lines.append([])
                room = self._across
            cell.set("colspan", str(width))
            lines[-1].append(cell)
            room -= width
        return lines

    def _melt(self, period: int, melt: Melt) -> Element:
        unit, breach = self._shop.weight_unit, self._breaches.get((period, melt.place))
        load, waste = from_thousandths(melt.mass), melt_waste(self._shop, melt)
        full = from_thousandths(melt.kind(self._shop).most)
        bars = (
            tag("div", kind=kind, style=f"width:{amount / full:.1%}")
            for kind, amount in (("load", load), ("waste", waste))
        )
        ingots = (
            tag("span", piece_names(pieces), "*", kind="late")
            if pieces[0].tardiness(period)
            else tag(
                "span",
                "stock " * pieces[0].stock,
                piece_names(pieces),
                kind="stock" * pieces[0].stock,
            )
            for pieces in by_line(melt.ingots).values()
        )
        label = _heats_text(list(melt.heats), " to " if melt.heats[2:] else "+") + " combined" * (
            len(melt.heats) > 1
        )
        flag = breach and f"Over the allowance: {breach.excuse_in(self._shop.words)}"
        return tag(
            "td",
            tag("b", melt.grade),
            tag("span", f" {label}", kind="quiet") if self._wraps or melt.heats[1:] else None,
            tag("div", *bars, kind="bar"),
            tag("div", f"{text(load)} {unit}", f", waste {text(waste)} {unit}" if waste else None),
            tag("div", flag, kind="flag") if flag else None,
            tag("small", *(part for ingot in ingots for part in (ingot, " "))),
            kind="melt breach" if breach else "melt",
            style=f"--hue:{self._hues[melt.grade]}",
        )


def _heats_text(heats: list[int], joint: str) -> str:
    return f"heats {heats[0]}{joint}{heats[-1]}" if heats[1:] else f"heat {heats[0]}"
