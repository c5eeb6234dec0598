"""However short the time, no plan can be bettered at a glance."""

from dataclasses import replace
from random import Random

import pytest

from cpmelt import Budget, Costs, Effort, MixLimit, NoPlanError, Problem, solve
from cpmelt.horizon.local_search.descent import descended
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from heuristics import Melt, Plan, Pour, Week, check
from tests.glance import glaring_gains
from tests.shops import FOUNDRY, ingot, lot, random_problem, seeds


def descended_plan(problem, start, allows=None):
    return descended(Instance(problem), start, allows)


def starved(problem, seed):
    if seed % 3:
        return solve(problem, "horizon", Effort(0.004 * (seed % 3 - 1), repeatable=True))
    budget = Budget(60)
    budget.cancel()
    return solve(problem, "horizon", Effort(workers=1), budget=budget)


def poor_start(seed):
    """A problem, and a plan that was made for other due weeks and prices."""
    problem, random = random_problem(seed, 14), Random(seed)
    others = [
        replace(i, due=random.randint(1, 9), release=i.frozen or problem.release(i) + delay)
        for i in problem.ingots
        for delay in [random.choice((0, 0, 1, 4))]
    ]
    try:
        plan = solve(replace(problem, ingots=others, max_early=None), "thesis", Effort(0)).plan
    except NoPlanError:
        return poor_start(seed + 10_000)
    start = Candidate.of(problem, (w.restricted(problem.shop, problem.by_id) for w in plan.periods))
    return (problem, start) if check(problem, start.plan).ok else poor_start(seed + 10_000)


def draft(problem, *weeks):
    """Each week lists its melts as their heats and ingots."""
    melts = ([Melt(h, c[0].grade, tuple(map(Pour, c))) for h, c in week] for week in weeks)
    return Candidate.of(problem, (Week(n, tuple(each)) for n, each in enumerate(melts, 1)))


@pytest.mark.parametrize("seed", seeds(range(90), 45))
def test_a_starved_search_leaves_no_glaring_gain(seed):
    problem = random_problem(seed, 12)
    try:
        result = starved(problem, seed)
    except NoPlanError:
        problem = replace(problem, ingots=[replace(i, frozen=None) for i in problem.ingots])
        result = starved(problem, seed)
    assert next(glaring_gains(problem, result.plan), None) is None


@pytest.mark.parametrize("seed", seeds(range(90), 60))
def test_a_poor_plan_is_bettered_until_no_glaring_gain_is_left(seed):
    problem, start = poor_start(seed)
    found = descended_plan(problem, start)
    assert found.cost == Candidate.of(problem, found.periods.values()).cost <= start.cost
    assert next(glaring_gains(problem, found.plan), None) is None
    assert not found.replaced_by(descended_plan(problem, found))


@pytest.mark.parametrize("seed", range(150, 180))
def test_only_the_steps_that_are_refused_are_left(seed):
    problem, start = poor_start(seed)
    held = {i.id: start.plan.week_of()[i.id] for i in problem.ingots[::3]}

    def allows(before, after):
        assert after.cost < before.cost
        assert check(problem, after.plan).ok
        return held.items() <= after.plan.week_of().items()

    found = descended_plan(problem, start, allows).plan
    assert held.items() <= found.week_of().items()
    for gain in glaring_gains(problem, found):
        assert gain.source != gain.target
        assert gain.ids & held.keys()


def test_the_oracle_sees_each_kind_of_step():
    a, b, c = *lot("a", 2, 6.5), ingot("c", 130, grade="C")
    problem = Problem([a, b, c], FOUNDRY)
    plan = draft(problem, [((1,), [a]), ((2,), [b])], [((1,), [c])]).plan
    gains = {(gain.step, *gain.ids, gain.saving) for gain in glaring_gains(problem, plan)}
    assert {("join", "a0", 125), ("ingot", "a1", 125), ("melt", "c", 10)} <= gains


def test_other_melts_keep_their_heats_and_plates():
    a, b, c, d = *lot("a", 2, 20), ingot("c", 130, grade="C"), ingot("d", 130, grade="D", due=2)
    problem = Problem([a, b, c, d])
    stands = (1, a, "2B-2"), (3, b, "2B-2"), (5, c, "1-2"), (4, d, "1-2")
    melts = [Melt((heat,), i.grade, (Pour(i, plate),)) for heat, i, plate in stands]
    start = Candidate.of(problem, [Week(1, tuple(melts[:3])), Week(2, (melts[3],))])
    found = descended_plan(problem, start)
    assert found.periods[1].melts[1:] == (melts[2],)
    assert found.periods[2] is start.periods[2]


def test_a_melt_gives_way_if_a_combined_one_has_no_room_otherwise():
    a, b = ingot("a", 130), ingot("b", 260, grade="B")
    problem = Problem([a, b], replace(FOUNDRY, heats_per_week=3))
    found = descended_plan(problem, draft(problem, [((2,), [a])], [((1, 2), [b])]))
    assert [melt.heats for melt in found.periods[1].melts] == [(1, 2), (3,)]


def test_stock_that_has_a_heat_to_itself_fills_a_short_melt_instead():
    short, spare = ingot("short", 60), ingot("spare", 70, stock=True)
    problem = Problem([short], FOUNDRY, stock=[spare])
    found = descended_plan(problem, draft(problem, [((1,), [short])], [((1,), [spare])]))
    assert [(w.number, p.ingot.id) for w, _, p in found.plan.pours()] == [
        (1, "short"),
        (1, "spare"),
    ]


def test_a_millionth_is_a_gain_beside_the_largest_costs():
    ingots = [ingot("dear", 130, due=-100_000, priority=10_000), ingot("b", "0.001", due=2)]
    costs = Costs(waste=0, late=1_000_000, early="0.001")
    problem = Problem(ingots, FOUNDRY, costs)
    start = draft(problem, [((1,), ingots)])
    assert descended_plan(problem, start).cost == start.cost - 1


def test_a_breach_in_a_kept_week_does_not_stop_the_floor():
    odd, full = ingot("odd", 20, grade="B"), ingot("full", 130)
    problem = Problem([odd, full], FOUNDRY, max_waste=0)
    found = descended_plan(problem, draft(problem, [((1,), [odd])], [((1,), [full])]))
    assert found.plan.week_of() == {"odd": 1, "full": 1}
    assert check(problem, Plan(found.plan.periods, kept_until=1)).ok


@pytest.mark.parametrize("cap", [{"max_ingots": 1}, {"max_tons": 130}])
@pytest.mark.parametrize(("due", "first"), [(1, 21), (639, 59)])
def test_a_queue_for_a_mould_closes_up_in_few_steps(cap, due, first):
    # History holds the pit through week 20. The queue can move 19 weeks towards its due week.
    shop = replace(FOUNDRY, limits=[MixLimit("pit", diameters=(0, 99), busy=20, **cap)])
    queue, steps = lot("n", 30, 130, due=due), []
    problem = Problem(queue, shop, Costs(late=10**6, early=1), elsewhere={1: (ingot("old", 130),)})
    melts = (Melt((1,), "A", (Pour(each),)) for each in queue)
    start = Candidate.of(problem, (Week(40 + 20 * n, (melt,)) for n, melt in enumerate(melts)))
    found = descended_plan(problem, start, lambda *step: steps.append(step) or True)
    assert list(found.periods) == list(range(first, first + 600, 20))
    assert len(steps) < 100
