"""Books too large for brute force, on which a bound that is true but useless would show."""

from functools import cache
from random import Random

import pytest

from cpmelt import Costs, Effort, Ingot, MixLimit, Problem, Shop, solve
from cpmelt.research.generate import generate
from cpmelt.research.random_works import random_works


def one_pit(count, seed):
    random = Random(seed)
    stays = [random.randint(1, 60) for _ in range(count)]
    dues = [random.randint(1, sum(stays) // 2) for _ in stays]
    pit = MixLimit("pit", None, "grade", ("G",), 1, busy="stay")
    ingots = [
        Ingot(str(n), 1, "G", due, extra={"stay": str(stay)})
        for n, (stay, due) in enumerate(zip(stays, dues, strict=True))
    ]
    return Problem(ingots, Shop(2, 1, 1, False, limits=[pit], period="day"), Costs(late=1))


def least_lateness(problem):
    """The pit is never idle, so a set of pours ends at the same time in any order."""
    stays = {ingot: int(ingot.extra["stay"]) for ingot in problem.ingots}

    @cache
    def least(first):
        end = 1 + sum(map(stays.get, first))
        costs = (least(first - {last}) + last.tardiness(end - stays[last]) for last in first)
        return min(costs, default=0)

    return least(frozenset(stays))


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_of_long_stays_is_just_under_the_optimum(seed):
    problem = one_pit(12, seed)
    result, optimum = solve(problem, "horizon", Effort(2, repeatable=True)), least_lateness(problem)
    assert 97 * optimum <= 100 * result.bound <= 100 * optimum <= 100 * result.objective


def test_twenty_long_stays_have_a_narrow_gap():
    assert solve(one_pit(20, 0), "horizon", Effort(3, repeatable=True)).gap <= 0.03


@pytest.mark.parametrize("size", [15, 22, 30])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["forge", "works"])
def test_a_book_of_a_few_dozen_pieces_has_a_narrow_gap(kind, seed, size):
    is_forge = kind == "forge"
    problem = Problem(generate(size, seed=seed)) if is_forge else random_works(size, seed=seed)
    assert solve(problem, "horizon", Effort(2, repeatable=True)).gap <= 0.05
