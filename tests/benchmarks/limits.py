"""Whether large and odd synthetic inputs keep the time limit, the first plan included."""

import time
import warnings
from dataclasses import replace

from cpmelt import Costs, Effort, Problem, read_problem, solve
from cpmelt.research.generate import generate
from tests.benchmarks.common import shown
from tests.shops import ROOT

FILES = ROOT / "tests" / "fixtures" / "limits"


def from_file(name, **options):
    shop = FILES / f"{name}.toml"
    with warnings.catch_warnings(action="ignore"):  # of due weeks that are centuries ahead
        problem = read_problem(FILES / f"{name}.csv", shop=shop if shop.exists() else None)
    return replace(problem, **options)


def cases(full):
    """Each name with its problem and limit."""
    yield "far-due", from_file("far-due", max_waste=10, costs=Costs(late=10_000, early="0.001")), 1
    yield "many-places", from_file("many-places", max_waste=5), 3
    yield "many-grades", from_file("many-grades", max_waste=20, consolidate=True), 3
    if full:
        book = generate(5_000, seed=2026)
        frozen = [replace(i, frozen=n) if n % 3 == 0 else i for n, i in enumerate(book, 1)]
        yield "5,000, none early", Problem(book, max_early=0, max_waste=15), 5
        yield "5,000, all due", Problem([replace(ingot, due=1) for ingot in book]), 5
        yield "5,000, a third frozen", Problem(frozen, max_waste=10), 5


def run(card):
    rows, worst = [], 0
    for name, problem, limit in cases(card.full):
        started = time.monotonic()
        result = solve(problem, "horizon", Effort(limit))
        share = (time.monotonic() - started) / limit
        rows.append([name, limit, f"{share:.0%}", shown(result.objective)])
        worst = max(worst, share)
    card.table("Odd inputs", ["Input", ">Limit (s)", ">Time ÷ limit", ">Cost"], rows)
    card.target("odd inputs keep the limit within 5%", f"{worst:.1%} of it", worst <= 1.05)
