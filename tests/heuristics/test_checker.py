from dataclasses import replace
from decimal import Decimal

import pytest

from heuristics import Costs, Held, Melt, MixLimit, Outage, Plan, Pour, Problem, Rule, Week, check
from tests.shops import FORGE, FOUNDRY, ingot


def melt(heats, *pours, grade="A"):
    return Melt(heats, grade, tuple(Pour(*pour) for pour in pours))


def audit(*melts, week=1, shop=FORGE, **options):
    ingots = dict.fromkeys(i for each in melts for i in each.ingots)
    return check(Problem(tuple(ingots), shop, **options), Plan((Week(week, melts),)))


def broken(*melts, **options):
    return [violation.rule for violation in audit(*melts, **options).violations]


A, B, C = ingot("a", 70, 72), ingot("b", 75, 72), ingot("c", "75.001", 72)
ROLL, TALL, SHORT = ingot("r", 20, 44), ingot("t", 20, 44, height=9), ingot("s", 20, 44, height=8)
OTHER = ingot("o", 20, 60, "B", alt_grades=("A",))
ONE_HEAT = replace(FORGE, outages=[Outage(1, heats=1, plates={"1": 1})])
ONE_THICK = replace(FORGE, limits=[MixLimit("thick", diameters=(70, 80), max_ingots=1)])


@pytest.mark.parametrize(
    ("melts", "options", "rules"),
    [
        ([melt((6,), (A, "2A-1"), (B, "2A-1"))], {}, []),
        ([melt((7,), (A, "1-1"))], {}, [Rule.HEATS]),
        ([melt((0,), (A, "1-1"))], {}, [Rule.HEATS]),
        ([melt((), (A, "1-1"))], {}, [Rule.HEATS]),
        ([melt((2,), (A, "1-1"))], {"shop": ONE_HEAT}, [Rule.HEATS]),
        ([melt((2,), (A, "1-2"))], {"shop": ONE_HEAT, "week": 2}, []),
        ([melt((1,), (A, "1-2"))], {"shop": ONE_HEAT}, [Rule.PLATES]),
        ([melt((1,), (A, "1-1"), (C, "1-2"))], {}, [Rule.LOAD]),
        ([melt((1, 2), (A, "1-1"), (C, "1-2"))], {}, []),
        ([melt((1, 3), (A, "1-1"))], {}, [Rule.LADLE]),
        ([melt((1, 2, 3), (A, "1-1"))], {}, [Rule.LADLE]),
        ([melt((2, 3), (A, "1-1")), melt((3, 4), (B, "1-2"))], {}, [Rule.LADLE]),
        ([melt((1, 2), (A, "1-1"))], {"shop": replace(FORGE, combine_heats=False)}, [Rule.LADLE]),
        ([melt((1,), (A, "1-1"), grade="B")], {}, [Rule.GRADE]),
        ([melt((1,), (A, "1-1", True), grade="B")], {"consolidate": True}, [Rule.GRADE]),
        ([melt((1,), (OTHER, "1-1"))], {}, [Rule.GRADE]),
        ([melt((1,), (OTHER, "1-1", True))], {}, []),
        ([melt((1,), (A, None))], {}, [Rule.ZERO_WIP]),
        ([melt((1,), (A, None))], {"shop": FOUNDRY}, []),
        ([melt((1,), (A, "1-1"))], {"shop": FOUNDRY}, [Rule.PLATES]),
        ([melt((1,), (A, "3-1"))], {}, [Rule.PLATES]),
        ([melt((1,), (A, "1-1"), (B, "1-1"))], {}, [Rule.PLATES]),
        ([melt((1, 2), (A, "2A-1"), (C, "2A-1"))], {}, [Rule.PLATES]),
        ([melt((1,), (A, "2B-1")), melt((2,), (OTHER, "2B-1"), grade="B")], {}, []),
        ([melt((1,), (ROLL, "3-1")), melt((2,), (TALL, "3-1"))], {}, [Rule.OPEN_RUNNERS]),
        ([melt((1,), (SHORT, "3-1"), (TALL, "3-1"))], {}, [Rule.OPEN_RUNNERS]),
        ([melt((1,), (ROLL, "3-1"), (TALL, "3-1"))], {}, []),
        ([melt((1,), (replace(A, release=2), "1-1"))], {}, [Rule.TIME]),
        ([melt((1,), (replace(A, frozen=2), "1-1"))], {"week": 3}, [Rule.TIME]),
        ([melt((1,), (A, "1-1"))], {"week": 0}, [Rule.TIME]),
        ([melt((1,), (A, "1-1")), melt((2,), (A, "1-2"))], {}, [Rule.TIME]),
        ([melt((1,), (A, "1-1"), (B, "1-2"))], {"shop": ONE_THICK}, [Rule.MIX]),
        ([melt((1,), (A, "1-1"), (ROLL, "3-1"))], {"shop": ONE_THICK}, []),
    ],
)
def test_each_rule(melts, options, rules):
    assert broken(*melts, **options) == rules


def test_a_violation_names_week_heat_and_ingots():
    [violation] = audit(melt((4,), (A, "1-1"), (C, "1-2")), week=3).violations
    assert (
        str(violation) == "load: week 3; heat 4; ingots a, c: the load of 145.001 t is over 145 t"
    )


def test_figures_are_recomputed_exactly():
    urgent = replace(A, due=-1, priority=Decimal("1.5"))
    melts = melt((1, 2), (urgent, "1-1"), (C, "1-2")), melt((3,), (OTHER, "2B-1", True))
    figures = audit(*melts, week=2, costs=Costs(2, 10, "0.5")).figures
    # The pair wastes 250 - 145.001 and the single 125 - 20. Lateness is 3 × 1.5 + 1 + 1.
    assert (figures.waste, figures.tardiness) == (Decimal("209.999"), 5)
    assert figures.cost == 2 * Decimal("209.999") + 10 * Decimal("6.5") + Decimal("0.5") * 20


def test_an_ingot_is_never_lost_or_invented():
    plan = Plan((Week(1, (melt((1,), (A, "1-1")),)),))
    found = check(Problem((B,)), plan).violations
    assert {(v.rule, v.ingots) for v in found} == {(Rule.BOOK, ("a",)), (Rule.BOOK, ("b",))}
    assert check(Problem((B,)), replace(plan, held=(Held(B, ""),), history_until=1)).ok


def test_a_frozen_ingot_cannot_be_held():
    frozen = replace(A, frozen=1)
    assert not check(Problem((frozen,)), Plan((Week(1),), (Held(frozen, ""),))).ok


def excuses(*weeks):
    plan = Plan(tuple(Week(n, tuple(melts)) for n, melts in enumerate(weeks, 1)))
    problem = Problem(tuple(pour.ingot for _, _, pour in plan.pours()), max_waste=5)
    return [breach.excuse for breach in check(problem, plan).breaches]


def test_the_allowance_gives_way_only_to_frozen_ingots_and_closing_weeks():
    full, odd = melt((1,), (A, "1-1"), (B, "1-2")), melt((2,), (OTHER, "2B-1"), grade="B")
    assert excuses([full], [odd]) == ["closing week"]
    assert excuses([odd], [full]) == [None]
    assert excuses([full, odd]) == [None]
    # Melted apart, a and b both waste too much, but together they would not.
    assert excuses([melt((1,), (A, "1-1")), melt((2,), (B, "1-2"))]) == [None, None]
    frozen = melt((2,), (replace(OTHER, frozen=1), "2B-1"), grade="B")
    assert excuses([frozen], [full]) == ["frozen ingot"]
