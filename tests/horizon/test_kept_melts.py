import pytest

from cpmelt import Costs, Effort, Problem, Shop, Week
from cpmelt.horizon.plans.kept_melts import strays
from cpmelt.methods import solve_expecting
from heuristics import Plan
from tests.shops import ingot, lot

SHOP = Shop(4, 32, 40)


def week_of(*melts):
    return Week.of(1, SHOP, [("A", list(melt)) for melt in melts], {})


def replanned(kept, start, move):
    problem, effort = Problem(start.ingots, SHOP, Costs(move=move)), Effort(1, repeatable=True)
    found = solve_expecting(
        problem, "horizon", None, effort, effort.budget(None), Plan((start,)), kept=[kept]
    )
    return found.result


def test_a_melt_goes_on_where_most_of_its_ingots_are():
    a, b, c, d, e = lot("p", 5, 8)
    assert strays([week_of([a, b, c], [d, e])], [week_of([d, e, c], [a, b])]) == {c.id}
    assert strays([week_of([a, b, c], [d, e])], [week_of([a, b, c, d, e])]) == {d.id, e.id}


def test_ingots_that_a_search_has_shuffled_go_back_to_their_melts():
    pieces = lot("p", 32, 4, frozen=1)
    kept = week_of(*(pieces[n : n + 8] for n in range(0, 32, 8)))
    shuffled = week_of(*(pieces[n::4] for n in range(4)))
    result = replanned(kept, shuffled, 1)
    assert (len(strays([kept], [shuffled])), strays([kept], result.plan.periods)) == (24, set())


@pytest.mark.parametrize(("move", "waste"), [(1, 0), (10, 4)])
def test_an_ingot_leaves_its_melt_only_if_that_saves_more_than_a_move(move, waste):
    a, b, c = (ingot(name, weight, frozen=1) for name, weight in (("a", 33), ("b", 5), ("c", 28)))
    kept = week_of([a, b], [c])
    assert replanned(kept, kept, move).figures.waste == waste
