"""A synthetic works: its shop, its orders, its order system and its crew. It never asks cpmelt
what is made. The crew only reads the plan, as it would the heat sheets."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import count

START = date(2027, 3, 1)
FRIDAY = 4


@dataclass(eq=False)
class Row:
    """An order line, in castings. The rows of one job weigh the same, and no other row does."""

    name: str
    job: Decimal
    grade: str
    due: date
    ordered: int
    is_entered: bool = True
    pours: list = field(default_factory=list)
    """The day, and the good castings."""
    shipped: int = 0
    listed: int | None = None
    """In the last export."""

    def good(self, until=date.max):
        return sum(castings for day, castings in self.pours if day <= until)


def job_of(piece):
    return piece.casting_weight or piece.weight


def place_of(period, melt):
    return period.number, melt.furnace, melt.heats[0] if melt.heats else 0


class Works:
    def __init__(self, random):
        self.random, self.today, self._numbers = random, START, count(1)
        self.unit = random.choice(("day", "day", "week"))
        self.lists = random.choice(("open", "open", "unshipped", "all"))
        self.lag = random.choice((0, 0, 2, 5)) * (self.lists == "open")
        self.per_box, self.scrap = random.choice(((1, 0), (1, 0), (2, 0.2), (3, 0.1)))
        self.furnaces = {"A": 2} if random.random() < 0.5 else {"A": 2, "B": 1}
        self.has_pits, self.pits, self.outage = random.random() < 0.3, 3, ""
        self.rows, self.slack = [], Counter()
        """By job, the castings that spares and whole boxes may add."""
        self.heats = {}
        """By place, the boxes of each job that a heat has poured. A missed one has none."""
        self.scrapped, self.last_export = [], b""
        for _ in range(3):
            self.take_order()

    # The shop

    @property
    def period(self):
        return self.period_of(self.today)

    def period_of(self, day):
        return (day - START).days // (7 if self.unit == "week" else 1) + 1

    @property
    def shop(self):
        text = f'period = "{self.unit}"\n'
        text += 'working_days = ["Mon", "Tue", "Wed", "Thu", "Fri"]\n' * (self.unit == "day")
        text += "[planning]\nforecast = false\n"
        if self.scrap:
            text += f"[parts]\nper_box = {self.per_box}\nscrap = {self.scrap}\n"
        for name, heats in self.furnaces.items():
            text += f'[[furnaces]]\nname = "{name}"\nheats = {heats}\n'
            text += f"min_heat = {2 * self.per_box}\nmax_heat = {4 * self.per_box}\n"
        if self.has_pits:
            text += '[[limits]]\nname = "pits"\ncolumn = "grade"\nvalues = ["G0"]\n'
            text += f"max_ingots = {self.pits}\nbusy = 2\n"
        return text + self.outage

    def change_the_shop(self):
        if self.has_pits and self.random.random() < 0.5:
            self.pits = self.random.randint(1, 3)
        else:
            furnace, left = self.random.choice(list(self.furnaces)), self.random.randint(0, 1)
            when = f"{self.unit} = {self.period + self.random.randint(0, 1)}"
            self.outage = f"[[outages]]\n{when}\nfurnaces = {{ {furnace} = {left} }}\n"

    # The order system

    def take_order(self, *, is_entered=True):
        random, number = self.random, next(self._numbers)
        weight = random.choice((1, 1, 2)) + Decimal(number) / 1000
        due = self.today + timedelta(random.randint(0, 20 if self.unit == "week" else 5))
        quantity = random.randint(1, 4 * self.per_box)
        name = f"SO{number}" if is_entered else f"Q{number}"
        return self._add(Row(name, weight, f"G{number % 2}", due, quantity, is_entered))

    def _add(self, row):
        self.rows.append(row)
        self.slack[row.job] += round(row.ordered * self.scrap * 1.25 + 1) + self.per_box - 1
        self.slack[row.job] *= bool(self.scrap)
        return row

    def _quantity(self, row):
        if self.lists == "open":
            return max(0, row.ordered - row.good(self.today - timedelta(self.lag)))
        if self.lists == "all" and row.shipped < row.ordered:
            return row.ordered
        return row.ordered - row.shipped

    def export(self):
        lines = ["id,weight,grade,due,quantity"]
        for row in (row for row in self.rows if row.is_entered):
            row.listed = self._quantity(row)
            lines += [f"{row.name},{row.job},{row.grade},{row.due},{row.listed}"] * bool(row.listed)
        self.last_export = "\n".join([*lines, ""]).encode()
        return self.last_export

    def trade(self, busy):
        """What comes with an export. The `busy` jobs are in the running period.

        An export gives only a line's net change, so a quantity is changed only while it rests.
        """
        random, happened = self.random, []
        for row in [row for row in self.rows if row.listed != 0]:
            left, dice = row.ordered - row.good(), random.random()
            is_calm = row.listed == self._quantity(row) and row.job not in busy
            is_calm &= row.listed == (row.ordered if self.lists == "all" else left)
            if not row.is_entered:
                if dice < 0.6:
                    row.is_entered, row.name = True, f"SO{next(self._numbers)}"
            elif row.listed is None or left <= 0 or dice > 0.2:
                self._ship(row)
            elif dice < 0.06 and is_calm:
                row.ordered += random.choice((-left, -1, 1, 2))
                self.slack[row.job] += bool(self.scrap)
                happened.append("changed quantity")
            elif 0.06 < dice < 0.11:
                row.name = f"SO{next(self._numbers)}"
                row.due += timedelta(random.choice((0, 3)))
                happened.append("renumbered")
            elif dice > 0.11 and left > 1 and sum(x.job == row.job for x in self.rows) == 1:
                self._split(row, random.randint(1, left - 1))
                happened.append("split")
        while sum(row.good() < row.ordered for row in self.rows) < random.randint(2, 4):
            self.take_order()
        return happened

    def _ship(self, row):
        ready = sum(n for day, n in row.pours if self.period_of(day) < self.period)
        if row.listed is not None and self.random.random() < 0.6:
            row.shipped = self.random.choice((ready, ready, (row.shipped + ready) // 2))
            row.shipped = min(row.shipped, row.ordered)

    def _split(self, row, part):
        name = self.random.choice((f"{row.name}-2", f"{row.name}-2", f"SO{next(self._numbers)}"))
        self._add(Row(name, row.job, row.grade, row.due + timedelta(1), part))
        row.ordered -= part
        row.name += "-1" * (name.endswith("-2") and self.random.random() < 0.5)

    def ordered(self):
        total = Counter()
        for row in self.rows:
            total[row.job] += row.ordered
        return total

    def good(self):
        total = Counter()
        for row in self.rows:
            total[row.job] += row.good()
        return total

    # The crew

    def waiting(self, plan):
        """The melts of this period that the crew has yet to come to."""
        periods = (period for period in plan.periods if period.number == self.period)
        melts = {place_of(p, melt): melt for p in periods for melt in p.melts if melt.heats}
        order = sorted(melts, key=lambda place: place[::-1])
        return [(at, melts[at]) for at in order if not (at in self.heats or melts[at].is_poured)]

    def work(self, place, melt):
        """It may miss the heat, leave a box out, or scrap castings."""
        dice, poured = self.random.random(), self.heats.setdefault(place, Counter())
        boxes = [] if dice < 0.1 else melt.ingots[:-1] if dice < 0.15 else melt.ingots
        for box in boxes:
            lost = self.random.randint(1, box.castings) * (self.random.random() < 0.08)
            row = self.make(box, lost)
            poured[job_of(box)] += 1
            self.scrapped += [(place, row, lost)] * bool(lost)

    def make(self, box, lost=0):
        rows = [row for row in self.rows if row.job == job_of(box)]
        row = min(rows, key=lambda row: (row.name != box.line, row.good() >= row.ordered))
        row.pours.append((self.today, box.castings - lost))
        return row

    def end_the_day(self, plan):
        waiting, weekday = self.waiting(plan), self.today.weekday()
        is_last = self.unit == "day" or weekday == FRIDAY
        share = len(waiting) if is_last else (weekday < FRIDAY and self.random.random() < 0.6)
        for place, melt in waiting[:share]:
            self.work(place, melt)
        self.today += timedelta(1)
