"""A search that gives up has proven nothing, and no caller may act as if it had."""

from contextlib import nullcontext
from dataclasses import replace
from decimal import Decimal

import pytest

from cpmelt import Costs, Effort, MixLimit, NoPlanError, Problem, solve
from cpmelt.horizon.improve.improver import Improver
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics import Budget, Plan, check, frozen
from heuristics.problem import allowed_melts, plates
from heuristics.problem.plan import Charge
from heuristics.problem.plates import pourable_period
from tests.brute_force import is_closing, plan_outcomes
from tests.shops import FORGE, ingot, lot, random_problem

SIX_ROLLS = replace(FORGE, limits=[MixLimit("rolls", diameters=(40, 48), max_ingots=6)])
LIGHT = [ingot(f"L{n}", 5 + n / 4, 44, due=3) for n in range(14)]
HEAVY = [*lot("now", 3, 22, 44), *lot("later", 3, 22, 44, due=4, release=4)]
EFFORT = Effort(time_limit=5, repeatable=True)


@pytest.fixture
def impatient(monkeypatch):
    """Every limit on a search is at its lowest."""
    for module, names in (
        (allowed_melts, ("_QUICK_STEPS", "_MOST_STEPS", "_MOST_BITS")),
        (plates, ("QUICK_STEPS", "_MOST_STEPS")),
        (frozen, ("_MOST_STEPS",)),
    ):
        for name in names:
            monkeypatch.setattr(module, name, 1)


@pytest.mark.parametrize("rows", [LIGHT + HEAVY, HEAVY + LIGHT])
def test_the_one_allowed_melt_is_found_in_any_row_order(rows):
    # Only the six heavy rolls reach 125 t, so the light ones must wait for them.
    result = solve(Problem(rows, SIX_ROLLS, max_waste=0), "horizon", Effort(3, repeatable=True))
    assert {ingot.id for ingot in result.plan.periods[0].ingots} == {ingot.id for ingot in HEAVY}
    assert result.figures.tardiness == 47


@pytest.mark.parametrize("rows", [LIGHT + HEAVY, HEAVY + LIGHT])
def test_that_plan_is_proven_in_any_row_order(rows):
    problem = Problem(rows, SIX_ROLLS, Costs(waste=0), max_waste=0)
    result = solve(problem, "horizon", EFFORT)
    assert (result.status, result.objective) == ("optimal", 470)


def test_many_light_pieces_that_cannot_fill_a_melt_are_planned():
    light = [ingot(f"L{n}", 1 + Decimal(n) / 50, 44) for n in range(34)]
    problem = Problem([*light, *lot("heavy", 6, 22, 44, due=5, release=5)], max_waste=0)
    assert solve(problem, "horizon", Effort(0.5, repeatable=True)).figures.ingots == 40


def test_the_checker_does_not_excuse_a_breach_in_doubt(impatient):
    problem = Problem(LIGHT + HEAVY, SIX_ROLLS, max_waste=0)
    rows = [LIGHT[:6], LIGHT[6:12], LIGHT[12:], HEAVY[:3], HEAVY[3:]]
    weeks = (pourable_period(SIX_ROLLS, n, [Charge("A", row)]) for n, row in enumerate(rows, 1))
    assert not check(problem, Plan(tuple(weeks))).ok


@pytest.mark.parametrize("seed", range(500, 640))
def test_with_the_lowest_limits_nothing_false_is_claimed(seed, impatient):
    problem = random_problem(seed)
    problem = replace(problem, max_waste=seed % 3 if seed % 4 else problem.max_waste)
    outcomes = plan_outcomes(problem)
    try:
        result = solve(problem, "horizon", Effort(0.3, repeatable=True))
    except NoPlanError as error:
        result, rule = None, error.rule
    if result is None:
        assert not outcomes or not rule  # only a proven conflict names a rule
        return
    assert result.bound <= min(cost for _, _, cost in outcomes) <= result.objective
    for breach in result.audit.breaches:
        left = [
            i for week in result.plan.periods if week.number >= breach.period for i in week.ingots
        ]
        assert breach.excuse == "frozen ingot" or is_closing(problem, left)


@pytest.mark.parametrize("seed", range(640, 700))
def test_with_no_time_the_sweep_keeps_every_rule(seed):
    problem = random_problem(seed, 16)
    frozen_ones = [ingot for ingot in problem.ingots if ingot.frozen]
    problem = replace(problem, ingots=[i for i in problem.ingots if i not in frozen_ones[1:]])
    with (
        nullcontext()
        if plan_outcomes(replace(problem, ingots=frozen_ones[:1]))
        else pytest.raises(NoPlanError)
    ):
        assert solve(problem, "weekly", Effort(0)).figures.ingots == len(problem.ingots)


def test_a_repeatable_search_ends_though_its_ways_count_no_work(monkeypatch):
    problem, budget = Problem(HEAVY), Budget(0.01, repeatable=True)
    monkeypatch.setattr(Improver, "_anneal", lambda *_: 0)
    first = Candidate.of(problem, solve(problem, "thesis").plan.periods)
    improver = Improver(Incumbent(problem, first), 0)
    for _ in range(1_000):
        improver.step(budget)
    assert budget.expired
