"""Planning with past orders: what is learnt, what waits, and what the report says of it."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import cpmelt
from cpmelt import Budget, Effort, InputError, NoPlanError, Problem, Week
from cpmelt.forecast.demand import Demand, book_demand, learnt_demand
from cpmelt.forecast.outlook import Outlook, outlook_of
from cpmelt.horizon.kernel import library
from cpmelt.horizon.local_search.model import KernelModel
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from cpmelt.methods import solve_expecting
from cpmelt.orders.record import OrderRecord, record_of_file
from cpmelt.research.streams import order_stream
from cpmelt.weekly import WEEKLY_SETTINGS, first_weekly_plan
from heuristics import check
from tests.brute_force import plan_outcomes
from tests.shops import FOUNDRY, ingot, lot, random_problem

HEADER = "id,weight,diameter,grade,due,ordered\n"
ODD = [ingot("odd", 60)]


def orders(grade, weeks, weight=70):
    return [ingot(f"{grade}{w}", weight, grade=grade, due=w + 3, ordered=w) for w in weeks]


YEAR = range(-51, 1)
OTHERS = [*orders("X", YEAR), *orders("Y", YEAR)]
WEEKLY = [*orders("A", YEAR), *OTHERS]


def week_of_odd(book=ODD, **options):
    return cpmelt.plan(book, repeatable=True, **options).result.plan.week_of()["odd"]


def rate(past):
    return learnt_demand(OrderRecord.of(past, 0), Demand((), {})).rates["a"]


def test_a_rate_follows_the_recent_weeks():
    assert rate(WEEKLY) == pytest.approx(1, rel=0.1)
    assert rate([*orders("A", YEAR[::5]), *OTHERS]) == pytest.approx(0.2, rel=0.2)
    assert rate([*orders("A", YEAR[:-12]), *OTHERS]) < 0.05
    assert rate([*orders("A", YEAR[-8:]), *OTHERS]) > 0.5


def test_like_pieces_that_come_together_are_one_order():
    assert rate([replace(i, id=f"{i.id}/{n}") for i in WEEKLY for n in range(4)]) == rate(WEEKLY)


@pytest.mark.parametrize(
    ("past", "week"),
    [
        pytest.param(WEEKLY, 2, id="comes every week"),
        pytest.param(OTHERS, 1, id="never seen"),
        pytest.param([*orders("A", YEAR[:26]), *OTHERS], 1, id="has stopped"),
        pytest.param(orders("A", YEAR[:26]), 1, id="the only grade has stopped"),
        pytest.param([*orders("A", [-30]), *OTHERS], 1, id="came once"),
        pytest.param([*orders("A", YEAR, 280), *OTHERS], 1, id="too heavy to join it"),
    ],
)
def test_a_melt_waits_only_for_orders_that_are_likely_to_fill_it(past, week):
    assert week_of_odd(past_orders=past) == week


def test_waiting_is_weighed_against_its_price():
    assert week_of_odd() == 1
    assert week_of_odd([ingot("odd", 60, priority=20)], past_orders=WEEKLY) == 1
    assert week_of_odd([ingot("odd", 130)], past_orders=WEEKLY) == 1
    assert week_of_odd([ingot("odd", 60, frozen=1)], past_orders=WEEKLY) == 1
    assert week_of_odd(past_orders=WEEKLY, waste_cost=0.1) == 1


@pytest.mark.parametrize("late_cost", [0, 10])
def test_nothing_waits_for_ever(late_cost):
    weeks = [
        week_of_odd([ingot("odd", 60, due=due)], past_orders=WEEKLY, late_cost=late_cost)
        for due in (-4, -5)
    ]
    assert weeks == [2, 1]


def test_the_books_own_mix_stands_in_for_past_orders():
    book = [
        *(ingot(f"n{n}", 64 + n, due=3) for n in range(5)),
        ingot("rare", 60, grade="R", priority=2),
    ]

    def short_melts(**options):
        melts = cpmelt.plan(book, repeatable=True, **options).melts.query("waste > 0")
        return dict(zip(melts["grade"], melts["week"], strict=True))

    assert short_melts() == {"A": 1, "R": 1}
    assert short_melts(expect_more=True) == {"A": 3, "R": 1}


def test_cost_and_bound_are_those_of_the_known_orders():
    schedule = cpmelt.plan(ODD, past_orders=WEEKLY, repeatable=True)
    assert (schedule.cost, schedule.bound, schedule.status) == (75, 65, "feasible")
    [wait] = schedule.dossier.waiting.melts
    assert (wait.ingots, wait.cost, schedule.dossier.waiting.extra_cost) == (("odd",), 10, 10)
    assert 10 < wait.saving <= 65
    free = cpmelt.plan([ingot("odd", 60, due=4)], past_orders=WEEKLY, repeatable=True)
    assert (free.status, free.result.plan.week_of()) == ("optimal", {"odd": 4})


@pytest.mark.parametrize("seed", range(40))
def test_any_plan_keeps_the_rules_and_a_true_bound(seed):
    problem, effort = random_problem(seed), Effort(2, repeatable=True)
    past = [
        replace(i, frozen=None, release=1, ordered=-n) for i in problem.ingots for n in range(9)
    ]
    outlook = Outlook(problem, learnt_demand(OrderRecord.of(past, 0), book_demand(problem, 1)))
    if not (outcomes := plan_outcomes(problem)):
        with pytest.raises(NoPlanError):
            solve_expecting(problem, "horizon", outlook, effort, effort.budget(None))
        return
    result = solve_expecting(problem, "horizon", outlook, effort, effort.budget(None)).result
    assert check(problem, result.plan).ok
    assert result.bound <= min(cost for *_, cost in outcomes) <= result.objective


def test_two_melts_never_count_on_the_same_order():
    problem = Problem(book := [ingot("a", 60, due=3), ingot("b", 60, due=3)])
    outlook = Outlook(problem, learnt_demand(OrderRecord.of(WEEKLY, 0), Demand((), {})))

    def weeks_counted_on(*numbers):
        weeks = [Week.of(n, FOUNDRY, [("A", [i])], {}) for n, i in zip(numbers, book, strict=True)]
        return [hope.periods for hope in outlook.hopes(weeks, 1)]

    # Only the orders of week 2 can join a melt of week 2.
    assert weeks_counted_on(2, 2) == [1]
    assert weeks_counted_on(2, 3) == weeks_counted_on(3, 3) == [1, 1]


@pytest.mark.parametrize("seed", range(10))
def test_the_annealer_shares_out_the_orders_as_the_outlook_does(seed):
    book = order_stream(6, grades=4, seed=seed)
    problem = Problem([each for each in book if each.ordered >= 1])
    outlook = outlook_of(problem, OrderRecord.of(book, 0), 1)
    plan = Candidate.of(problem, first_weekly_plan(problem, WEEKLY_SETTINGS, Budget(0)).periods)
    model = KernelModel(Instance(problem), list(map(plan.period, range(1, 13))), outlook=outlook)
    pours, kernel = model.pours(), library()
    with model.state(pours, seed) as state:
        kernel.annealer_run(state, 500_000, 20.0, 0.0, 0.0)
        kernel.annealer_forget(state)
        cost = kernel.annealer_run(state, 0, 20.0, 0.0, 0.0) + model.sunk / 1e6
        kernel.state_read(state, pours.ctypes.data)
    assert cost == pytest.approx(outlook.expected_cost(problem, model.periods_of(pours).values()))


def test_small_pieces_wait_too():
    shop = cpmelt.Shop(4, 20, 24, combine_heats=False)
    past = [replace(i, id=f"{i.id}/{n}") for i in orders("A", YEAR, 0.5) for n in range(30)]
    book = lot("n", 54, 0.5)
    weeks = cpmelt.plan(book, shop=shop, past_orders=past, late_cost=0.5, repeatable=True).melts
    assert weeks[["week", "load"]].values.tolist() == [[1, 24], [2, 3]]


def demand_and_notices(past, now, book=()):
    record, notices = record_of_file(past, book, now, FOUNDRY.words)
    return learnt_demand(record, Demand((), {})), " ".join(notices)


def test_an_old_file_is_not_taken_for_a_shop_with_no_orders():
    demand, notices = demand_and_notices(WEEKLY, 20)
    assert demand.rates["a"] == pytest.approx(rate(WEEKLY))
    assert "the last order is from week 0" in notices


def test_a_book_of_all_orders_carries_the_record_on():
    since = [*orders("X", range(1, 21)), *orders("Y", range(1, 21))]
    demand, notices = demand_and_notices(WEEKLY, 20, since)
    assert (demand.rates["a"] < 0.05, demand.periods, notices) == (True, 72, "")


def test_orders_after_the_plans_start_are_not_seen():
    demand, notices = demand_and_notices([*OTHERS, *orders("A", range(2, 9))], 1)
    assert "a" not in demand.rates
    assert "left out 7 pieces" in notices
    with pytest.raises(InputError, match="count the weeks before week 1 as 0"):
        demand_and_notices(orders("A", range(1, 53)), 1)


@pytest.fixture
def files(run):
    Path("odd.csv").write_text("id,weight,diameter,grade,due\nodd,60,60,A,1\n")
    rows = (f"{i.id},{i.weight},50,{i.grade.lower()},{i.due},{i.ordered}\n" for i in WEEKLY)
    Path("past.csv").write_text(HEADER + "".join(rows))
    return run


def test_every_report_lists_the_melts_that_wait(files):
    done = files("plan odd.csv --past-orders past.csv --out p.json --out p.html --out p.xlsx")
    workbook = pd.read_excel("p.xlsx", "Summary", engine="openpyxl").to_csv()
    for report in (" ".join(done.out.split()), Path("p.html").read_text(), workbook):
        assert "Melts that wait for more orders" in report
        assert "If none comes, this plan costs 10 more" in report
    assert json.loads(Path("p.json").read_text())["waiting"]["melts"][0]["ingots"] == ["odd"]
    assert files("check odd.csv p.xlsx").status == 0


def test_a_replan_lets_a_melt_wait_in_its_first_free_week(files):
    files("plan odd.csv --out p.json")
    Path("more.csv").write_text(Path("odd.csv").read_text() + "new,60,60,X,2\n")
    again = "replan more.csv p.json --from-week 2 --keep 0 --book-lists all --out q.json"
    for more, week in (("", 2), ("--past-orders past.csv", 3)):
        assert ("Melts that wait" in files(f"{again} {more}").out) == bool(more)
        assert json.loads(Path("q.json").read_text())["weeks"][-1]["week"] == week


def test_a_quote_prices_later_weeks_by_what_may_join_them():
    schedule = cpmelt.plan([ingot("a", 130, grade="X")])
    done = cpmelt.quote(
        schedule.result.problem.ingots, schedule, ODD, past_orders=WEEKLY, repeatable=True
    )
    assert (done.week, done.weeks["extra_cost"].tolist()) == (1, [65, 65, 65])
    now, next_week, later = done.weeks["expected_cost"]
    assert 65 == now > next_week > later
    assert "Expected" in str(done)


def test_past_orders_may_have_dates_under_another_header(files):
    rows = (f"P{n},70,60,A,2027-01-04,2026-12-{n:02}\n" for n in range(1, 31, 3))
    Path("dated.csv").write_text(HEADER.replace("ordered", "Came in") + "".join(rows))
    command = "plan odd.csv --past-orders dated.csv --start 2027-01-04"
    assert "the column ordered is missing" in files(command).err
    assert files(f"{command} --column ordered=camein").out.count("Melts that wait") == 1


def test_a_column_ordered_only_passes_through_unless_it_is_needed(files):
    Path("odd.csv").write_text(f"{HEADER}odd,60,60,A,1,by phone\n")
    assert files("plan odd.csv --out p.csv").status == 0
    assert "by phone" in Path("p.csv").read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--past-orders odd.csv", "odd.csv, row 1: the column ordered is missing"),
        ("--past-orders past.csv --method thesis", "only the horizon method"),
        ("--past-orders past.csv --out past.csv", "never overwritten"),
        ("--past-orders past.csv --expect-more", "not allowed with"),
    ],
)
def test_bad_use_is_refused(files, options, cause):
    done = files(f"plan odd.csv {options}")
    assert (done.status, cause in done.err) == (2, True)


def test_a_grades_own_price_decides_whether_it_waits():
    shop = replace(cpmelt.default_shop(), grades=[cpmelt.Grade("A", 30)])
    assert week_of_odd([ingot("odd", 60, priority=20)], past_orders=WEEKLY, shop=shop) == 2
