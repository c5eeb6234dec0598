"""The ordinary Monday, and the days between."""

from pathlib import Path

import pandas as pd
import pytest

import cpmelt
from cpmelt.orders import ageing
from tests.folder.drives import unzipped
from tests.shops import ROOT, ingot


def flat(done):
    return " ".join(done.out.split())


def test_a_monday_needs_only_the_export(desk):
    done = desk.update(7, *desk.lines[1:], "N,130,100,G5,2,1,1")
    assert (done.status, done.err, desk.weeks["N"]) == (0, "", 2)
    assert (desk.balance["Poured"], desk.balance["New"], desk.balance["Planned"]) == (-2, 1, 4)
    assert (desk.plan["history_until"], desk.plan["kept_until"]) == (1, 3)


def test_what_is_kept_stays_and_a_later_ingot_joins_the_heat_that_a_rush_order_lit(new):
    old = "K,130,100,G1,2,1,2", "LATER,65,72,G2,5,1,1", "FULL,130,100,G2,5,1,5"
    new.update(0, *old, "MATE,65,72,G2,5,1,5")
    before = new.pours
    assert before["LATER"]["week"] == 5
    new.update(7, *old, "RUSH,66,72,G2,2,1,1")
    assert (new.weeks["LATER"], new.weeks["RUSH"], new.plan["waste"]) == (2, 2, 0)
    assert new.pours["K"] == before["K"]


def test_a_kept_ingot_stays_although_moving_it_would_pay(new):
    new.update(0, "K,65,72,G1,2,1,2", flags="--no-forecast")
    lines = "K,65,72,G1,2,1,2", "N,65,72,G1,4,1,4"
    new.update(7, *lines, flags="--no-forecast")
    assert new.weeks == {"K": 2, "N": 4}
    new.update(7, *lines, flags="--no-forecast --keep 0")
    assert new.weeks == {"K": 4, "N": 4}


class TestMidweek:
    def test_what_has_left_the_export_was_poured_and_is_counted_once(self, desk):
        before = desk.pours
        desk.update(2, "A,130,100,G1,1,1,1", *desk.lines[1:])
        assert (desk.balance["Poured"], desk.balance["Cancelled"]) == (-1, 0)
        [poured] = [pour for pour in desk.pours.values() if pour.get("outcome")]
        assert poured == {**before[poured["id"]], "outcome": "poured"}
        assert (poured["heats"], desk.run("check export.csv f/plan.json").status) == ([1], 0)
        desk.update(7, *desk.lines[1:])
        assert (desk.balance["Open before"], desk.balance["Poured"]) == (4, -1)

    def test_on_the_first_day_or_from_a_later_week_it_was_cancelled(self, desk):
        desk.update(0, "A,130,100,G1,1,1,1", *desk.lines[1:])
        assert (desk.balance["Poured"], desk.balance["Cancelled"]) == (0, -1)
        desk.update(2, "A,130,100,G1,1,1,1", *desk.lines[2:])
        assert (desk.balance["Poured"], desk.balance["Cancelled"]) == (0, -1)

    def test_a_poured_heat_takes_nothing_more_and_its_plates_stay_used(self, new):
        new.update(0, "P,65,72,G1,1,1,1", "T,130,100,G2,1,2,1", flags="--no-forecast")
        heat = new.pours["P"]["heats"]
        new.update(2, "N,65,72,G1,1,1,1", "U,130,100,G2,1,1,1", flags="--late-cost 1000")
        assert (new.weeks["N"], new.weeks["U"], new.pours["P"]["heats"]) == (1, 2, heat)
        assert new.pours["N"]["heats"] != heat

    def test_what_went_wrong_is_planned_for_a_later_week(self, desk):
        desk.update(2, *desk.lines, flags="--scrapped A/1 --not-poured A/2")
        assert (desk.weeks["A/1"], desk.pours["A/1"]["outcome"]) == (1, "scrapped")
        assert (desk.weeks["A/2"] > 1, "A/3" in desk.weeks) == (True, True)
        assert desk.run("check f").status == 0

    def test_a_breakdown_ends_the_week(self, desk):
        desk.add_to_shop("[[outages]]\nweek = 1\nheats = 0\n")
        for day in (2, 3):
            assert desk.update(day, "A,130,100,G1,1,1,1", *desk.lines[1:]).status == 0
            assert sorted(desk.weeks[id_] for id_ in ("A/1", "A/2")) == [1, 2]

    @pytest.mark.parametrize("command", ["plan", "frontier", "replan", "compare"])
    def test_other_commands_leave_the_poured_heats_alone(self, desk, command):
        desk.update(2, *desk.lines[1:])
        assert desk.run(f"{command} f --time-limit 0.2 --repeatable").status == 0
        assert (
            "Promise week 3"
            in desk.run("quote f --weight 130 --diameter 100 --grade X --quantity 2").out
        )


class TestPoured:
    def test_it_holds_until_the_export_has_caught_up(self, desk):
        done = desk.update(7, *desk.lines, flags="--poured A")
        assert "still listed: A/1, A/2. If that is wrong, give --not-poured" in flat(done)
        desk.update(14, "A,130,100,G1,1,1,1", *desk.lines[2:])
        assert (desk.balance["Planned"], [*desk.plan["said_poured"]]) == (2, ["A/2"])
        desk.update(21, desk.lines[3])
        assert ("said_poured" in desk.plan, desk.balance["Planned"]) == (False, 1)

    @pytest.mark.parametrize("answer", ["A/1,A/2", "A/1-2", "week1"])
    def test_it_answers_an_export_that_is_behind(self, desk, answer):
        before = desk.pours
        assert "only behind, give --poured A/1,A/2" in flat(desk.update(7, *desk.lines))
        assert desk.weeks["A/1"] > 1
        desk.update(7, *desk.lines, flags=f"--poured {answer}")
        assert (desk.weeks["A/1"], desk.weeks["A/2"], desk.balance["Planned"]) == (1, 1, 3)
        assert desk.pours["A/1"]["heats"] == before["A/1"]["heats"]

    @pytest.mark.parametrize(("day", "week"), [(2, 0), (7, 1)])
    def test_a_piece_may_have_been_poured_before_its_week(self, desk, day, week):
        desk.update(day, *desk.lines[1:3], flags="--poured D")
        assert (desk.weeks["D"], desk.balance["Cancelled"], desk.balance["Poured"]) == (week, 0, -3)
        desk.edit(B={"planner_notes": "so that the workbook is read"})
        assert desk.update(14, desk.lines[2]).status == 0


def test_it_asks_before_an_export_cancels_most_of_the_book(desk):
    before = desk.plan
    done = desk.update(7, "X,130,100,G1,3,1,1")
    assert (done.status, desk.plan) == (2, before)
    assert "would cancel 3 of the 3 pieces" in done.err
    assert desk.update(7, "X,130,100,G1,3,1,1", flags="--yes").status == 0
    assert desk.balance["Cancelled"] == -3


def test_it_learns_demand_from_the_exports_that_it_has_seen(run):
    def week_of_a_half(name, **options):
        cpmelt.init(name, start="2027-03-01")
        for week in range(1, 10):
            book = [ingot(f"{week}-{n}", 66 + n, 72, due=week, frozen=week) for n in range(2)]
            on = pd.Timestamp("2027-03-01") + pd.Timedelta(weeks=week - 1)
            book = book if week < 9 else [ingot("half", 65, 72, due=week)]
            done = cpmelt.update(name, book, on=on, repeatable=True, **options)
        return done.schedule.result.plan.week_of()["half"]

    assert (week_of_a_half("on"), week_of_a_half("off", forecast=False)) == (10, 9)


def test_past_orders_count_from_the_first_day(run):
    past = [ingot(f"p{week}", 70, 72, due=week + 3, ordered=week) for week in range(-51, 1)]
    assert "52 orders" in str(cpmelt.init("f", start="2027-03-01", past_orders=past))
    done = cpmelt.update("f", [ingot("half", 65, 72)], on="2027-03-01", repeatable=True)
    assert done.schedule.result.plan.week_of()["half"] > 1


class TestChoices:
    def test_the_shop_file_is_read_anew(self, desk):
        desk.add_to_shop("[[outages]]\nweek = 2\nheats = 0\n")
        done = desk.update(7, *desk.lines[1:])
        assert ("Kept week 2 had to change" in done.out, desk.weeks["B"]) == (True, 3)

    def test_a_key_that_is_taken_out_no_longer_holds(self, desk):
        text = Path("f/shop.toml").read_text()
        desk.choose("late", 77)
        desk.update(0, *desk.lines)
        assert desk.plan["settings"]["late_cost"] == 77
        Path("f/shop.toml").write_text(text)
        desk.update(0, *desk.lines)
        assert desk.plan["settings"]["late_cost"] == 10

    def test_a_price_from_a_flag_holds_until_the_shop_file_has_one(self, desk):
        desk.update(0, *desk.lines, flags="--late-cost 50")
        assert "write late = 50 in the shop file" in desk.update(0, *desk.lines).err
        assert desk.plan["settings"]["late_cost"] == 50
        desk.choose("late", 7)
        assert (desk.update(0, *desk.lines).err, desk.plan["settings"]["late_cost"]) == ("", 7)

    def test_the_price_of_a_move_follows_the_other_prices(self, desk):
        usual = desk.plan["settings"]["move_cost"]
        desk.choose("waste", 300)
        desk.choose("late", 3000)
        desk.update(0, *desk.lines)
        assert desk.plan["settings"]["move_cost"] == 300 * usual > 0

    def test_how_an_export_is_read_is_remembered(self, new):
        header = "id,Brutto,diameter,grade,due"
        new.update(0, "A,130,100,G,2", flags="--column weight=Brutto", header=header)
        assert new.update(0, "A,131,100,G,2", header=header).status == 0


def test_it_prints_one_screen_and_the_files_carry_every_warning(new):
    new.run(
        "update f {} --on 2027-03-01 --time-limit 0.5".format(
            ROOT / "instances/mondays/export-0301.xlsx"
        )
    )
    new.add_to_shop("[[outages]]\nweek = 2\nheats = 4\n[[outages]]\nweek = 3\nheats = 4\n")
    export = ROOT / "instances/mondays/export-0301.xlsx"
    done = new.run(f"update f {export} --on 2027-03-08 --time-limit 0.5")
    lines = done.out.splitlines()
    assert (len(lines) <= 48, max(map(len, lines)) <= 80) == (True, True)
    workbook = pd.read_excel("f/plan.xlsx", "Summary", header=None, engine="openpyxl")
    page = Path("f/plan.html").read_text(encoding="utf-8")
    for text in (page, " ".join(workbook[0].dropna().map(str))):
        for part in ("skipped the title row", "this shop differs", "Kept week 3 had to change"):
            assert part in text
        assert new.plan["changes"]["verdict"] in text


def test_old_history_is_left_to_older_revisions(new, monkeypatch):
    monkeypatch.setattr("cpmelt.folder.folder.PLAN_PIECES", 0)
    weeks = ageing.PLAN_PERIODS + 3
    new.update(0, "OLD,130,100,G,1,1,1", "LONG,130,100,G,1,1,1")
    new.update(7 * weeks, "LONG,130,100,G,1,2,1")
    assert (new.weeks.keys(), new.weeks["LONG"]) == ({"LONG", "LONG/2", "LONG/3"}, 1)
    assert '"OLD"' in unzipped("f/revisions/0001/plan.json.gz")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("init f --start 2027-03-01", "a planner's folder already"),
        ("init book.csv --start 2027-03-01", "cannot be made a folder"),
        ("init g --start 2027-03-01 --shop book.csv", "not valid TOML"),
        ("init g --start 2027-03-01 --past-orders book.csv", "the column ordered is missing"),
        ("update . export.csv", "no planner's folder; make one with cpmelt init"),
        ("update f nothing.csv --on 2027-03-08", "nothing.csv: cannot be read"),
        ("update f export.csv --on 2027-03-01", "its last update is of 2027-03-08"),
        ("update f export.csv --on soon", "--on must be a date"),
        ("update f export.csv --on 2027-03-08 --out f/plan.xlsx", "never overwritten"),
        ("update f export.csv --on 2027-03-08 --unpin B", "B is not pinned"),
        ("quote export.csv f/plan.json --weight 9 --grade X --promise", "only a planner's folder"),
        ("check export.csv", "required: PLAN"),
    ],
)
def test_bad_use_changes_nothing(desk, command, cause):
    desk.update(7, *desk.lines[1:])
    before = sorted(Path().rglob("*"))
    done = desk.run(command)
    assert (done.status, cause in done.err, sorted(Path().rglob("*"))) == (2, True, before)
