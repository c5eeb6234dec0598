"""The reference figures, and how a benchmark reports."""

from functools import cache
from statistics import median
from typing import NamedTuple

from cpmelt import solve
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import heading, line, show
from tests.shops import ROOT, forge_book

OUT = ROOT / "out" / "bench"
ALLOWANCES = (0, 5, 10, 15, 40, None)


class Reference(NamedTuple):
    """Costs from prototypes that share no code with cpmelt; see instances/README.md."""

    thesis: float
    best: float


def _references():
    rows = (row.split("|") for row in (ROOT / "instances" / "README.md").read_text().splitlines())
    return {
        row[1].strip(" `").removeprefix("forge-").removesuffix(".csv"): Reference(
            float(row[2]), float(row[3])
        )
        for row in rows
        if len(row) == 5 and "forge-" in row[1]
    }


REFERENCE = _references()
SMALL = [name for name in REFERENCE if name.startswith("40")]
USUAL = [name for name in REFERENCE if name not in SMALL]


@cache
def thesis(name, allowance):
    return solve(forge_book(name, max_waste=allowance), "thesis")


def best_thesis(name):
    return min((thesis(name, allowance) for allowance in ALLOWANCES), key=lambda r: r.objective)


class Scorecard:
    def __init__(self, full):
        self.full, self.missed = full, []

    def table(self, title, header, rows):
        show([heading(title), table(header, rows)])

    def note(self, text):
        show([line(text)])

    def target(self, name, measured, met):
        self.missed += [] if met else [name]
        show([line(f"{'met' if met else 'MISSED'}: {name}: {measured}", "green" if met else "red")])


def is_near_enough(result):
    """Within 10%, or within a tenth of what an empty heat costs."""
    problem, heat = result.problem, result.problem.shop.mean_heat
    empty = (median(problem.waste_rates) * heat.least + heat.cost) / 1e6
    return result.gap <= 0.1 or result.objective - result.bound <= empty / 10


def judge_the_worst(card, label, results):
    far = [result.gap for result in results if not is_near_enough(result)]
    found = f"{len(far)} of {len(results)} are not" + (f", up to {max(far):.1%}" if far else "")
    card.target(f"{label} within 10% or a tenth of an empty heat", found, not far)


def shown(value, places=1):
    return "–" if value is None or abs(value) == float("inf") else f"{float(value):,.{places}f}"
