import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from datetime import date, timedelta
from pathlib import Path

import pytest

import cpmelt
from cpmelt import Costs, Effort, Problem
from cpmelt.executors import InProcess
from cpmelt.files import book_csv
from cpmelt.options import Options
from cpmelt.research.streams import order_stream
from cpmelt.simulation.contest import play
from cpmelt.simulation.policies import Policy, Update
from cpmelt.simulation.world import Play, World
from tests.shops import ingot

EFFORT = Effort(time_limit=0.1, repeatable=True, iterations=2)
EXPECTING = Policy("horizon", "past orders")
POLICIES = [Policy("thesis"), Policy("weekly"), Policy("horizon"), EXPECTING]
RULES = Problem((), costs=Costs(move=0))
# Each week brings half a heat, due at once.
HALVES = [ingot(f"n{week}", 65, due=week, ordered=week) for week in range(-20, 5)]


def played(book, policies):
    results, failed = play(World.of(RULES, book), policies, EFFORT, InProcess())
    assert not failed
    return {policy: each.result for policy, each in results.items()}


def test_each_policy_has_the_cost_that_its_knowledge_allows():
    table = cpmelt.simulate(HALVES, repeatable=True).table.set_index("policy")
    # Alone, each wastes 60 t. In pairs they waste nothing, and one of each pair is a week late.
    assert table["cost"].to_dict() == {
        "update": 20,
        "thesis with kept weeks": 170,  # its allowance keeps a lone half out of a kept week
        "thesis": 240,
        "weekly": 240,
        "horizon": 240,
        "horizon with past orders": 20,
        "hindsight": 20,
    }


@pytest.mark.parametrize("keep", [0, 2])
def test_no_policy_sees_an_order_before_it_arrives(keep):
    book, other = (order_stream(5, load=0.3, grades=4, seed=seed) for seed in (1, 2))
    other = [replace(each, id=f"other-{each.id}") for each in other if each.ordered > 3]
    changed = [*(each for each in book if each.ordered <= 3), *other]
    policies = [replace(policy, keep=keep) for policy in POLICIES]
    policies += [Update(Options())] * (not keep)
    first, second = played(book, policies), played(changed, policies)
    for policy in policies:
        same, later = (
            [
                [w for w in r[policy].plan.weeks if (w.number > 3 + keep) == side]
                for r in (first, second)
            ]
            for side in (False, True)
        )
        assert same[0] == same[1] != []
        assert later[0] != later[1]


def test_simulate_leads_with_the_very_policy_of_a_folder(tmp_path):
    book, start = order_stream(5, load=0.4, grades=5, seed=3), date(2027, 3, 1)
    [simulated] = played(book, [Update(Options())]).values()
    cpmelt.init(tmp_path, start=start, past_orders=[each for each in book if each.ordered < 1])
    poured = {}
    for week in range(1, 7):
        export = [
            replace(i, release=i.ordered)
            for i in book
            if 1 <= i.ordered <= week and i.id not in poured
        ]
        on = start + timedelta(weeks=week - 1)
        plan = cpmelt.update(tmp_path, export, on=on, **asdict(EFFORT)).schedule.result.plan
        poured |= {id_: n for id_, n in plan.week_of().items() if n == week or week == 6}
    assert poured == simulated.plan.week_of()
    table = cpmelt.simulate(tmp_path, **asdict(EFFORT)).table
    assert (table["policy"][0], table["heats"][0] > 0) == ("update", True)


def test_a_monday_holds_only_what_has_arrived():
    monday = Play(World.of(RULES, HALVES)).monday(2)
    assert [each.id for each in monday.problem.ingots] == ["n1", "n2"]
    assert (max(each.ordered for each in monday.ordered), monday.is_closed) == (2, False)


def test_kept_weeks_take_no_new_order():
    book = [ingot(f"n{week}", 130, due=week, ordered=week) for week in (1, 2, 3)]
    [result] = played(book, [Policy("horizon", keep=2)]).values()
    assert result.plan.week_of() == {"n1": 1, "n2": 4, "n3": 5}


def test_a_policy_that_cannot_go_on_is_named():
    book = [ingot(f"t{n}", 130, 100, ordered=1, frozen=2) for n in range(3)]
    with pytest.raises(cpmelt.NoPlanError, match=r"in week 1.*t0, t1, t2"):
        cpmelt.simulate(book)


def test_an_executor_gives_the_same_standings():
    with ThreadPoolExecutor(2) as executor:
        beside = cpmelt.simulate(HALVES, 1, executor=executor, repeatable=True)
    assert beside.weeks.equals(cpmelt.simulate(HALVES, 1, repeatable=True).weeks)


def test_the_command_reports_and_saves(run):
    Path("year.csv").write_bytes(book_csv(HALVES))
    done = run("simulate year.csv --workers 1 --out s.png --out s.csv --out s.json")
    assert (done.status, done.err) == (0, "")
    assert "horizon costs 220 less than thesis (92%)" in done.out
    assert max(map(len, done.out.splitlines())) <= 80
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")
    assert Path("s.csv").read_text().splitlines()[-1].startswith("hindsight,20.0,0.0,2,")
    assert json.loads(Path("s.json").read_text())["policies"]["thesis"]["objective"] == 240


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,60,60,A,1,\n", "year.csv, row 2, column ordered: ordered is empty"),
        ("a,60,60,A,1,0\n", "year.csv: every order came before week 1"),
        ("a,60,60,A,900,900\n", "at most 520"),
        ("old,60,50,A,1,0\na,60,50,A,1,1\n", "row 3, column diameter: ingot a cannot be poured"),
    ],
)
def test_a_book_that_cannot_be_played_is_refused(run, rows, cause):
    Path("year.csv").write_text(f"id,weight,diameter,grade,due,ordered\n{rows}")
    done = run("simulate year.csv")
    assert (done.status, len(done.err.splitlines())) == (2, 1)
    assert cause in done.err


def test_a_stream_has_its_load_its_notice_and_its_shift():
    book, shifted = (order_stream(load=0.6, notice=(2, 3), shift=s) for s in (False, True))
    assert sum(float(each.weight) for each in book) / (82 * 870) == pytest.approx(0.6, rel=0.01)
    assert {each.due - each.ordered for each in book} == {2, 3}
    assert min(a.ordered for a, b in zip(book, shifted, strict=True) if a.grade != b.grade) == 16
