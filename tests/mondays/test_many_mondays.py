"""A simulated shop keeps its own count, and every Monday's plan must agree with it."""

from collections import Counter
from dataclasses import dataclass
from random import Random

import pandas as pd
import pytest

import cpmelt

QUICK = {"time_limit": 0.03, "repeatable": True, "on_notice": print}


@dataclass
class Line:
    weight: float
    diameter: int
    grade: str
    due: int
    ordered: int
    made: int = 0
    corrections: int = 0


class World:
    def __init__(self, random, kind):
        self.random, self.kind, self.lines = random, kind, {}
        for _ in range(5):
            self.order(1)

    def order(self, week):
        random = self.random
        weight, diameter = random.choice([(21.5, 44), (44, 63), (66.5, 72), (130, 100), (198, 116)])
        due, quantity = week + random.randint(-1, 3), random.choice((1, 1, 2, 3, 6))
        self.lines[f"SO-{len(self.lines)}"] = Line(
            weight, diameter, random.choice("ABC"), due, quantity
        )

    def open(self):
        return +Counter({id_: line.ordered - line.made for id_, line in self.lines.items()})

    def book(self):
        counts = (
            self.open() if self.kind == "open" else {i: x.ordered for i, x in self.lines.items()}
        )
        rows = [
            (id_, x.weight, x.diameter, x.grade, x.due, counts[id_])
            for id_, x in self.lines.items()
            if counts.get(id_)
        ]
        return pd.DataFrame(rows, columns=["id", "weight", "diameter", "grade", "due", "quantity"])

    def pour(self, pours):
        """What went wrong, as the planner reports it."""
        said = {"scrapped": [], "not_poured": []}
        for (week, heats), melt in pours.groupby(["week", "heats"]):
            if self.random.random() < 0.15:
                said["not_poured"].append(f"week {week} heat {heats[0]}")
                continue
            for id_, line in zip(melt["id"], melt["order_line"], strict=True):
                fate = self.random.choices(("made", "scrapped", "not_poured"), (8, 1, 1))[0]
                self.lines[line].made += fate == "made"
                said.get(fate, []).append(id_)
        return said

    def trade(self, week):
        for line in self.lines.values():
            if self.random.random() < 0.2:
                line.ordered = max(line.made, line.ordered + self.random.choice((-9, -1, 1, 2)))
            # A third would make the lightest piece another piece, to be poured anew.
            if self.random.random() < 0.1 and line.corrections < 2:
                line.weight, line.corrections = line.weight + 0.5, line.corrections + 1
        for _ in range(self.random.randint(0, 3)):
            self.order(week)


@pytest.mark.parametrize("kind", ["open", "all"])
@pytest.mark.parametrize("seed", range(24))
def test_no_order_is_lost_and_the_balance_adds_up(seed, kind, tmp_path):
    world = World(random := Random(seed), kind)
    schedule, week = cpmelt.plan(world.book(), book_lists=kind, **QUICK), 1
    for monday in range(6):
        schedule.save(saved := tmp_path / f"{monday}.{random.choice(('json', 'csv', 'xlsx'))}")
        pours, before = schedule.pours, sum(world.open().values())
        passed = range(week, week := week + random.choice((0, 1, 1, 1, 2)))
        said = world.pour(pours[pours["week"].isin(passed)])
        world.trade(week)
        choices = {"keep": random.randint(0, 2), "fill_kept": random.random() < 0.3}
        method = random.choice(("horizon", "horizon", "weekly", "thesis"))
        done = cpmelt.replan(world.book(), saved, week, method=method, **said, **choices, **QUICK)
        schedule, balance = done.schedule, done.balance

        ahead = schedule.pours[schedule.pours["week"] >= week]
        assert Counter(ahead["order_line"]) == world.open()
        assert schedule.pours["id"].is_unique
        tons = sum(world.lines[id_].weight * count for id_, count in world.open().items())
        steps = balance.drop(["open now", "planned"]).sum()
        for total in (steps, balance.loc["open now"], balance.loc["planned"]):
            assert total.tolist() == pytest.approx([len(ahead), tons])
        pieces = balance["pieces"]
        assert (pieces["open before"], pieces["scrapped"]) == (before, len(said["scrapped"]))
        earlier = [w for w in done.details.result.plan.weeks if w.number < passed.start]
        assert [i.id for w in earlier for i in w.ingots] == [
            *pours[pours["week"] < passed.start]["id"]
        ]
        assert cpmelt.check(world.book(), schedule, on_notice=pytest.fail).ok
