"""A simulated shop keeps its own count, while its order system does all that real ones do.

It books pours late, closes lines and moves the others up, changes the grade of a line that is part
poured, and gives a quoted order a number of its own. The crew scraps pieces, misses some, and pours
others before their week. The planner says only what the crew has told.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count
from random import Random

import pandas as pd
import pytest

import cpmelt

QUICK = {"time_limit": 0.02, "repeatable": True, "on_notice": print}
START = date(2027, 3, 1)


@dataclass
class Line:
    """No two lines weigh the same, so the test can tell them apart under any name."""

    weight: float
    diameter: int
    grade: str
    due: int
    ordered: int
    made: int = 0
    unbooked: int = 0
    promised: int | None = None


class World:
    def __init__(self, random, kind):
        self.random, self.kind, self.numbers = random, kind, count(1)
        self.lines = [self.new_line(1) for _ in range(5)]
        self.quoted = None

    def new_line(self, week):
        random, number = self.random, next(self.numbers)
        weight, diameter = random.choice([(21, 44), (44, 63), (66, 72), (130, 100)])
        due, quantity = week + random.randint(0, 4), random.choice((1, 1, 2, 3))
        return Line(weight + number / 100, diameter, f"G{number % 3}-{number // 12}", due, quantity)

    def line_of(self, weight):
        return next(x for x in (*self.lines, self.quoted) if x and x.weight == weight)

    def export(self):
        """Lines are numbered by their place, so closing one renumbers those after it."""
        rows = [
            (f"SO/{n}", x.weight, x.diameter, x.grade, x.due, quantity)
            for n, x in enumerate(self.lines, 1)
            if (quantity := x.ordered - (x.made - x.unbooked) * (self.kind == "open"))
        ]
        return pd.DataFrame(rows, columns=["id", "weight", "diameter", "grade", "due", "quantity"])

    def pour(self, pours, later):
        """What the crew has to tell."""
        said = {"poured": [], "scrapped": [], "not_poured": []}
        for line in self.lines:
            line.unbooked = 0
        for id_, weight in zip(pours["id"], pours["weight"], strict=True):
            fate = self.random.choices(("made", "poured", "scrapped", "not_poured"), (7, 2, 1, 1))[
                0
            ]
            self.befall(self.line_of(weight), fate)
            said.get(fate, []).append(id_)
        if len(later) and self.random.random() < 0.3:
            self.befall(self.line_of(later["weight"].iloc[-1]), "poured")
            said["poured"].append(later["id"].iloc[-1])
        return said

    def befall(self, line, fate):
        line.made += fate in ("made", "poured")
        line.unbooked += fate == "poured"

    def trade(self, week):
        random = self.random
        done = [x for x in self.lines if x.made == x.ordered and not x.unbooked]
        self.lines = [x for x in self.lines if x not in done or random.random() < 0.4]
        self.lines += [self.new_line(week) for _ in range(random.randint(0, 2))]
        if self.quoted:
            self.lines.append(self.quoted)
            self.quoted = None

    def regrade(self):
        """What was made of the line no longer counts. The lines keep their numbers that week."""
        if lines := [x for x in self.lines if x.made and not x.unbooked and not x.promised]:
            line = self.random.choice(lines)
            line.grade += "x"
            line.ordered -= line.made * (self.kind == "open")
            line.made = 0

    def open(self):
        return +Counter({x.weight: x.ordered - x.made for x in self.lines})


@pytest.mark.parametrize("kind", ["open", "all"])
@pytest.mark.parametrize("seed", range(8))
def test_no_order_is_lost_none_is_melted_twice_and_promises_hold(seed, kind, tmp_path):
    world, said = World(random := Random(seed), kind), {}
    cpmelt.init(tmp_path, start=START, book_lists=kind)
    for week in range(1, 7):
        on = START + timedelta(weeks=week - 1)
        schedule = cpmelt.update(tmp_path, world.export(), on=on, **said, **QUICK).schedule
        ahead = schedule.pours.query(f"week >= {week}")
        assert Counter(ahead["weight"]) == world.open()
        assert schedule.pours["id"].is_unique
        for line in (x for x in world.lines if x.promised and x.weight in world.open()):
            assert set(ahead.query(f"weight == {line.weight}")["promised"]) == {line.promised}
        if week % 3 == 1:
            world.quoted = x = world.new_line(week)
            order = {"id": f"RUSH{week}", "weight": x.weight, "diameter": x.diameter}
            order |= {"grade": x.grade, "quantity": x.ordered, "release": week + 1}
            quoted = cpmelt.quote(tmp_path, order, promise=True, **QUICK)
            x.promised, ahead = quoted.week, quoted.schedule.pours.query(f"week >= {week}")
        assert cpmelt.check(tmp_path, on_notice=print).ok
        later = ahead[(ahead["week"] > week) & ~ahead["id"].str.startswith("RUSH")]
        said = world.pour(ahead.query(f"week == {week}"), later)
        if world.quoted or random.random() < 0.7:
            world.trade(week + 1)
        else:
            world.regrade()
