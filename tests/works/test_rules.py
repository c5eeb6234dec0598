from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from cpmelt import (
    Effort,
    Furnace,
    Grade,
    InputError,
    MixLimit,
    Outage,
    Problem,
    Shop,
    read_problem,
    solve,
)
from cpmelt.files import book_csv
from cpmelt.files.shop.writer import shop_toml
from cpmelt.research.random_works import random_works
from heuristics import Melt, Plan, Pour, Rule, Week, check
from tests.benchmarks.works import peer_cost, pits
from tests.shops import MONDAY, TINY_OPTIMA, ingot, works_book

SHOP = Shop(
    furnaces=[Furnace("big", 4, 8, 10, 3, 2), Furnace("small", 2, 2, 3, grades=["A", "B"])],
    period="day",
    working_days=["Mon", "Tue", "Wed", "Thu", "Fri"],
    holidays=[date(2027, 3, 4)],
    start=MONDAY,
    outages=[Outage(9, until=10, furnaces={"big": 1})],
    limits=[MixLimit("pit", diameters=(90, 99), max_ingots=1, busy=3)],
    grades=[Grade("B", rank=1)],
)
A, B, C = (ingot(grade, 3, grade=grade) for grade in "ABC")
HEAVY, DEEP, DEEPER = ingot("heavy", 25), ingot("deep", 3, 90), ingot("deeper", 3, 99)


def audit(*pours, **options):
    """Each pour is a day, a furnace, heats and a piece."""
    days = {}
    for day, furnace, heats, piece in pours:
        days.setdefault(day, []).append(Melt(heats, piece.grade, (Pour(piece),), furnace=furnace))
    problem = Problem([piece for *_, piece in pours if not piece.stock], SHOP, **options)
    return check(problem, Plan(tuple(Week(n, tuple(melts)) for n, melts in sorted(days.items()))))


@pytest.mark.parametrize(
    ("pours", "rules"),
    [
        ([(1, "big", (1,), A), (1, "small", (1,), B)], []),
        ([(1, "big", (1,), A), (1, "big", (1,), B)], [Rule.LADLE]),
        ([(1, "small", (3,), A)], [Rule.HEATS]),
        ([(1, "other", (1,), A)], [Rule.HEATS]),
        ([(1, "small", (1,), C)], [Rule.GRADE]),
        ([(1, "small", (1, 2), A)], [Rule.LADLE]),
        ([(1, "big", (2, 3, 4), HEAVY)], []),
        ([(1, "big", (1, 2), HEAVY)], [Rule.LOAD]),
        ([(1, "big", (1, 2, 3, 4), HEAVY)], [Rule.LADLE]),
        ([(4, "big", (1,), A)], [Rule.HEATS]),
        ([(6, "big", (1,), A)], [Rule.HEATS]),
        ([(10, "big", (2,), A)], [Rule.HEATS]),
        ([(11, "big", (2,), A)], []),
        ([(1, "big", (1,), B), (1, "big", (2,), A)], [Rule.RANK]),
        ([(1, "big", (2,), B), (1, "big", (1,), A)], []),
        ([(1, "big", (1,), DEEP), (3, "big", (1,), DEEPER)], [Rule.MIX]),
        # The pit cools over the weekend too.
        ([(5, "big", (1,), DEEP), (8, "big", (1,), DEEPER)], []),
    ],
)
def test_each_rule(pours, rules):
    assert [violation.rule for violation in audit(*pours).violations] == rules


def test_history_still_holds_its_moulds():
    past = {"elsewhere": {1: (DEEP,)}, "first_period": 2}
    assert not audit((3, "big", (1,), DEEPER), **past).ok
    assert audit((5, "big", (1,), DEEPER), **past).ok


def test_stock_may_be_poured_or_not_but_only_as_listed():
    bar = replace(A, id="bar", stock=True)
    # A heat for 2, 5 t of waste, and 3 t of stock at a quarter.
    assert audit((2, "big", (1,), bar), stock=[bar]).figures.cost == Decimal("7.75")
    assert audit((1, "big", (1,), A), stock=[bar]).ok
    assert [v.rule for v in audit((2, "big", (1,), bar)).violations] == [Rule.BOOK]


@pytest.mark.parametrize("name", TINY_OPTIMA)
def test_the_tiny_optima_are_proven(name):
    result = solve(works_book(name), "horizon", Effort(20, repeatable=True))
    assert result.bound == result.objective == TINY_OPTIMA[name]


def test_the_peer_betters_its_greedy_start_with_a_true_plan():
    assert TINY_OPTIMA["tiny-1"] <= peer_cost(works_book("tiny-1"), 1) < 100


def test_pits_are_parallel_machines():
    # One pit: the short job first makes the long one 2 late, and the other way the short one 5.
    problem = pits({"pits": 1, "occupies": [5, 2], "due": [5, 2]})
    assert solve(problem, "horizon", Effort(5, repeatable=True)).bound == 2


@pytest.mark.parametrize("method", ["thesis", "weekly", "horizon"])
@pytest.mark.parametrize("seed", range(8))
def test_every_method_pours_a_random_works(method, seed):
    problem = random_works(50, seed=seed)
    result = solve(problem, method, Effort(0.1, repeatable=True, iterations=1))
    assert (result.audit.ok, result.figures.ingots) == (True, 50)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_works_is_read_back(seed, tmp_path):
    works = random_works(40, seed=seed)
    files = {"shop": shop_toml(works.shop, "Synthetic."), "stock": book_csv(works.stock)}
    for name, data in {**files, "book": book_csv(works.ingots)}.items():
        (tmp_path / name).write_bytes(data)
    given = {name: tmp_path / name for name in files}
    read = read_problem(tmp_path / "book", start=MONDAY, on_notice=print, **given)
    assert (read.shop, read.pieces) == (works.shop, works.pieces)


def test_random_works_have_every_rule():
    shops = [random_works(30, seed=seed).shop for seed in range(40)]
    assert {len(shop.furnaces) for shop in shops} == {1, 2, 3, 4}
    assert {shop.period for shop in shops} == {"week", "day"}
    assert {x.name.split()[0] for shop in shops for x in shop.limits} == {
        *("moulds", "patterns", "pits", "thick", "rolls")
    }
    for part in ("plates", "outages", "holidays", "grades"):
        assert {bool(getattr(shop, part)) for shop in shops} == {False, True}


def test_more_groups_than_the_limit_are_refused():
    shop = Shop(6, 1, 9, limits=[MixLimit("own", column="id", each=True, max_ingots=1)])
    with pytest.raises(InputError, match="over 5,000 groups"):
        Problem([ingot(str(n), 1) for n in range(5_001)], shop)
