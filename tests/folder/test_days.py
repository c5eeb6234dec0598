"""A folder knows what day it is, and all its operations read one record of what has happened."""

import json
import shlex
import shutil
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

import cpmelt
from cpmelt.cli import main
from cpmelt.words.messages import as_flag, option
from tests.folder.conftest import START
from tests.shops import ROOT

HEADER = "id,grade,weight,quantity,due"
ONE_HEAT = "min_heat = 9\nmax_heat = 10\ncombine_heats = false\n[planning]\nforecast = false\n"
DAILY, WEEKLY = f'period = "day"\nheats_per_day = 1\n{ONE_HEAT}', f"heats_per_week = 1\n{ONE_HEAT}"
TWO_FURNACES = 'period = "day"\n[planning]\nforecast = false\n' + "".join(
    f'[[furnaces]]\nname = "{name}"\nheats = 2\nmin_heat = 9\nmax_heat = 10\ngrades = ["{name}"]\n'
    for name in "XY"
)
PITS = (
    'period = "day"\nheats_per_day = 2\nmin_heat = 4\nmax_heat = 5\n[[limits]]\nname = "pits"\n'
    'column = "grade"\nvalues = ["X"]\nmax_ingots = 2\nbusy = 3\n'
)
# Each fills a heat, and is due in the period of its number.
FIVE = [f"L{n},G{n},5,2,{n}" for n in range(1, 6)]
ORDER = "--id Q --weight 5 --grade Z"


class Shop:
    """The folder `f`. Day 1 is its first."""

    def __init__(self, capsys):
        self.capsys = capsys

    def make(self, shop, *lines, start=START, flags="", header=HEADER):
        self.start, self.header = start, header
        Path("shop.toml").write_text(shop)
        self.do(f"init f --start {start} --shop shop.toml {flags}", quick=False)
        return self.update(1, *lines)

    def do(self, command, day=None, status=0, quick=True):
        on = f" --on {self.start + timedelta(day - 1)}" if day else ""
        done = main(shlex.split(command + on + " --time-limit 0.1" * quick))
        self.out, self.err = self.capsys.readouterr()
        assert done == status, self.err
        return " ".join((self.out + self.err).split())

    def update(self, day, *lines, flags=""):
        Path("e.csv").write_text("\n".join([self.header, *lines, ""]))
        return self.do(f"update f e.csv --repeatable {flags}", day)

    def edit(self, old, new):
        Path("f/shop.toml").write_text(Path("f/shop.toml").read_text().replace(old, new))

    @property
    def plan(self):
        return json.loads(Path("f/plan.json").read_text())

    @property
    def places(self):
        unit = "day" if "days" in self.plan else "week"
        melts = ((each[unit], melt) for each in self.plan[f"{unit}s"] for melt in each["melts"])
        return {piece["id"]: (n, melt["heats"]) for n, melt in melts for piece in melt["ingots"]}

    @property
    def periods(self):
        return {id_: period for id_, (period, _) in self.places.items()}

    @property
    def balance(self):
        return {row["name"]: row["pieces"] for row in self.plan["changes"]["balance"]}


@pytest.fixture
def shop(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)
    return Shop(capsys)


class TestTheDay:
    def test_by_default_it_is_today_and_what_is_assumed_is_said(self, shop):
        shop.make(DAILY, "L1,G,5,2,1", "L3,G,5,2,3", start=date.today() - timedelta(3))
        said = shop.do(f"quote f {ORDER} --promise")
        assert shop.periods["Q"] == 4
        assert "4 ingots of days 1–2 are assumed to be poured as planned" in said

    @pytest.mark.parametrize("days", [-400, 400])
    def test_a_folder_that_plays_other_dates_goes_on_from_its_last_day(self, shop, days):
        shop.make(DAILY, "L1,G,5,2,1", start=date.today() + timedelta(days))
        assert "400 days" in shop.out
        shop.update(2)
        said = shop.do(f"quote f {ORDER} --promise")
        assert shop.periods["Q"] == 2
        assert f"goes on from its own last day, {shop.start + timedelta(1)}" in said

    def test_a_leap_is_warned_of_at_once(self, shop):
        shop.make(DAILY, *FIVE, start=date.today())
        assert "Warning" not in shop.out
        shop.do("mark f --pin L5", 1)
        shop.do("check f", 366)
        assert ("365 days after today" in shop.err, "Warning: " in shop.out) == (True, True)

    def test_it_never_goes_back(self, shop):
        shop.make(DAILY, *FIVE)
        shop.do("mark f --pin L5", 4)
        assert "history" in shop.do("move f L5 --to 3", 2, status=1)
        assert "has reached 2027-03-04" in shop.update(2, *FIVE[1:])
        assert shop.periods == {f"L{n}/{k}": n for n in range(1, 6) for k in (1, 2)}

    @pytest.mark.parametrize(
        "command",
        ["plan f", "replan f --keep 0", "frontier f", "frontier f --keep 1", "check f", "week f"],
    )
    def test_every_operation_starts_from_it(self, shop, command):
        shop.make(DAILY, *FIVE)
        assert "assumed" in shop.do(f"{command} --out out.json", 4)
        saved = json.loads(Path("out.json").read_text())
        for plan in saved.get("options", [saved]):
            ahead = [day for day in plan["days"] if day["day"] > plan.get("history_until", 0)]
            assert min(day["day"] for day in ahead) == 4

    def test_an_option_of_an_earlier_day_is_not_saved(self, shop):
        shop.make(WEEKLY, *FIVE)
        shop.do("frontier f --out options.json", 1)
        shop.do("mark f --not-poured L1/1", 1)
        assert "has moved on" in shop.do("pick f options.json 1 --save", 2, status=2)

    def test_a_file_knows_no_day(self, shop):
        shop.make(DAILY, *FIVE)
        assert "--on is for a planner's folder" in shop.do("plan e.csv", 2, status=2)

    def test_a_week_under_way_takes_no_promise_and_no_new_piece_unseen(self, shop):
        shop.make(WEEKLY, "A,G,5,1,1", flags="--book-lists unshipped")
        assert "Promise week 1" in shop.do("quote f --weight 5 --grade G", 1)
        assert "Promise week 2" in shop.do("quote f --weight 5 --grade G", 4)
        assert "under way" in shop.update(4, "A,G,5,1,1", "B,G,5,1,1")
        assert shop.periods == {"A": 1, "B": 2}
        shop.do("move f B --to 1", 4)
        assert shop.periods == {"A": 1, "B": 1}

    def test_the_next_export_judges_what_was_assumed(self, shop):
        shop.make(DAILY, *FIVE)
        shop.do("mark f --poured L3", 3)
        assert (shop.plan["assumed"], [*shop.plan["said_poured"]]) == (
            ["L1/1", "L1/2", "L2/1", "L2/2"],
            ["L3/1", "L3/2"],
        )
        assert "planned again: L2/1, L2/2" in shop.update(4, FIVE[1], *FIVE[3:])
        assert (shop.periods["L2/1"] >= 4, "assumed" in shop.plan) == (True, False)


class TestMarks:
    @pytest.mark.parametrize("day", [2, 4])
    def test_a_missed_heat_stays_empty(self, shop, day):
        shop.make(DAILY, *FIVE)
        shop.do("mark f --not-poured 'day 2'", day)
        shop.update(day, *FIVE[1:], "N,G9,5,2,1", flags="--keep 0")
        shop.do("move f N --to 2", day, status=1)
        assert 2 not in shop.periods.values()
        assert len(shop.periods) == 12

    def test_a_move_takes_the_heat_after_a_missed_one(self, shop):
        shop.make(TWO_FURNACES, "A,X,5,2,1")
        shop.do("mark f --not-poured 'day 1 X heat 1'", 1)
        shop.do("move f A --to 1", 1)
        assert shop.places["A/1"] == (1, [2])

    @pytest.mark.parametrize("name", ["L1/1", "L1"])
    def test_one_piece_tells_of_its_melt(self, shop, name):
        lines = "L1,G,3,2,1", "MATE,G,3,1,1", *FIVE[1:]
        shop.make(WEEKLY, *lines)
        shop.do(f"mark f --poured {name}", 1)
        assert "said to be poured" in shop.update(8, *lines)
        assert [shop.periods[id_] for id_ in ("L1/1", "L1/2", "MATE")] == [1, 1, 1]

    @pytest.mark.parametrize("is_marked", [True, False])
    def test_an_afternoon_export_cancels_none_of_the_days_pours(self, shop, is_marked):
        shop.make(DAILY, "A,X,4,1,1", "B,X,3,5,2")
        if is_marked:
            shop.do("mark f --poured A", 1)
        shop.update(1, "B,X,3,3,2")
        assert (shop.balance["Cancelled"], shop.balance["Open now"]) == (0, 3)
        assert sorted(shop.periods.values()) == [1, 1, 1, 2, 2, 2]

    def test_a_spare_box_that_leaves_with_its_line_tells_of_no_melt(self, shop):
        boxes = WEEKLY.replace("week = 1", "week = 2") + "[parts]\nscrap = 0.3\n"
        shop.make(boxes, "A,X,5,2,1", "B,X,5,1,1")
        full = next(at for id_, at in shop.places.items() if at != shop.places["B"])
        shop.do(f"mark f --poured 'week 1 heat {full[1][0]}'", 2)
        shop.update(2, "B,X,5,1,1")
        assert len(shop.plan["begun"]) == 2

    def test_a_heat_that_is_still_to_come_is_asked_about(self, shop):
        shop.make(DAILY, *FIVE)
        assert "out of turn? If so, give --yes" in shop.do("mark f --poured 'day 5'", 1, status=2)
        shop.do("mark f --poured 'day 5' --yes", 1)
        assert "Was it poured out of turn?" in shop.do("mark f --poured L4/1", 1)
        assert [shop.periods[id_] for id_ in ("L5/1", "L5/2", "L4/1", "L4/2")] == [0, 0, 0, 4]

    @pytest.mark.parametrize("loss", ["--not-poured", "--scrapped"])
    def test_a_promised_piece_in_history_is_planned_again(self, shop, loss):
        shop.make(DAILY, "A,G,5,2,1")
        shop.do(f"quote f {ORDER} --promise", 1)
        shop.update(4)
        assert "Promise broken" in shop.do(f"mark f {loss} Q", 4)
        [(id_, promised)] = shop.plan["promises"].items()
        assert (promised, shop.periods[id_]) == (2, 4)

    def test_the_sheets_mark_what_is_poured_and_scrapped(self, shop):
        shop.make(DAILY, "A,G,5,2,1")
        shop.do("mark f --scrapped A/1", 1)
        book = openpyxl.load_workbook("f/plan.xlsx")
        first = [row[0] for row in book["Heat sheets"].iter_rows(values_only=True)]
        assert {"POURED. Heat 1: G, 10 t", "A/1 (scrapped)", "A/2", "A/3"} <= set(first)
        header, row = book["Orders"].values
        assert row[header.index("Pcs")] == 2


class TestHistoryOnlyTakesUpRoom:
    def test_over_a_lowered_limit(self, shop):
        shop.make(PITS, "A,X,2,2,1", "B,X,2.1,2,2")
        shop.edit("max_ingots = 2", "max_ingots = 1")
        shop.update(2, "B,X,2.1,2,2")
        assert (shop.periods["B/1"], shop.periods["B/2"]) == (4, 7)

    def test_over_a_limit_by_pours_out_of_turn(self, shop):
        shop.make(PITS, "A,X,2,2,1", "B,X,2.1,2,2")
        shop.update(2, "C,X,4.4,2,3", flags="--poured B/1,B/2")
        assert shop.periods["C/1"] == 4

    @pytest.mark.parametrize(
        ("old", "new"),
        [
            ("[planning]", "[[outages]]\nday = 1\nuntil = 2\nfurnaces = { X = 0 }\n[planning]"),
            ('max_heat = 10\ngrades = ["X"]', 'max_heat = 9\ncombine_heats = 1\ngrades = ["X"]'),
            ('name = "X"', 'name = "Z"'),
        ],
    )
    def test_the_other_furnace_keeps_its_heats(self, shop, old, new):
        shop.make(TWO_FURNACES, "A,X,5,4,1", "B,Y,5,4,1")
        before = shop.places
        shop.do("mark f --poured 'day 1 X heat 1'", 1)
        shop.edit(old, new)
        for _ in range(2):
            shop.do("update f", 1)
            same = {id_ for id_, place in shop.places.items() if before[id_] == place}
            assert same >= {id_ for id_ in before if id_[0] == "B" or before[id_][1] == [1]}
        assert "keeps every rule" in shop.do("check f", 1)
        shop.do("move f B --to 5 --furnace Y", 1)
        assert len(shop.places) == 8

    def test_the_total_counts_what_is_left_to_older_revisions(self, shop, monkeypatch):
        monkeypatch.setattr("cpmelt.folder.folder.PLAN_PIECES", 0)
        shop.make(DAILY, "A,G,5,1,1", "B,G,5,1,1", flags="--book-lists all")
        for day in (8, 30, 31):
            shop.update(day, "B,G,5,1,1")
            assert f"Poured up to day {day - 1}: 2 ingots, 10 t" in Path("f/plan.html").read_text()
        assert "A" not in shop.periods


class TestExports:
    @pytest.mark.parametrize("lists", ["open", "unshipped", "all"])
    @pytest.mark.parametrize(
        "heirs",
        [("L1-001,G1,5,1,1", "L1-002,G1,5,1,1"), ("M,G1,5,1,1", "N,G1,5,1,2"), ("N,G1,5,2,3",)],
    )
    def test_a_line_that_is_split_or_amended_is_followed(self, shop, lists, heirs):
        shop.make(WEEKLY, *FIVE, flags=f"--book-lists {lists}")
        assert "--renamed L1=" in shop.update(2, *heirs, *FIVE[1:])
        assert (len(shop.periods), shop.balance["Open now"], shop.balance["New"]) == (10, 10, 0)

    def test_the_answer_takes_that_back_with_no_undo(self, shop):
        shop.make(WEEKLY, *FIVE)
        for flags in ("", "--renamed L1="):
            shop.update(2, "N,G1,5,2,3", *FIVE[1:], flags=flags)
        assert (shop.plan["begun"], shop.periods["N/1"] > 1) == (["L1/1", "L1/2"], True)

    def test_a_poured_line_may_be_said_to_be_two_new_ones(self, shop):
        shop.make(WEEKLY, *FIVE, flags="--book-lists unshipped")
        lines = "M,G1,5,1,3", "N,G1,5,1,4", *FIVE[1:]
        assert "give --renamed 'L1=M,N'" in shop.update(8, *lines)
        shop.update(8, *lines, flags="--renamed L1=M,N")
        assert (len(shop.periods), shop.periods["M"], shop.periods["N"]) == (10, 1, 1)

    def test_a_repeat_order_of_a_line_that_shipped_earlier_is_just_new(self, shop):
        shop.make(WEEKLY, *FIVE, flags="--book-lists unshipped")
        shop.update(8, *FIVE[1:])
        assert "--renamed" not in shop.update(15, "L1-2,G1,5,2,9", *FIVE[1:])
        assert shop.balance["New"] == 2

    @pytest.mark.parametrize("export", ["e.csv", ""])
    def test_unshipped_exports_are_noticed_and_the_setting_mends_it(self, shop, export):
        shop.make(DAILY, *FIVE)
        before = shop.places
        said = shop.update(5, *FIVE, "N,G9,5,2,9")
        assert said.index("--book-lists unshipped") < said.index("--poured 'days 1-4'")
        shop.do(f"update f {export} --book-lists unshipped", 5)
        assert (shop.places.items() >= before.items(), shop.balance["Open now"]) == (True, 4)

    def test_the_periods_that_it_prints_are_an_answer(self, shop):
        shop.make(DAILY, *FIVE)
        before = shop.places
        shop.update(5, *FIVE)
        shop.do("mark f --poured 'days 1-4'", 5)
        assert shop.places == before

    @pytest.mark.parametrize("day", [8, 15])
    def test_an_older_export_is_warned_of(self, shop, day):
        shop.make(WEEKLY, *FIVE)
        if day > 8:
            shop.update(8, *FIVE[1:])
            assert "lists just what" not in shop.out
        shop.update(day, *FIVE)
        assert "lists just what that of 2027-03-01 did" in shop.err
        assert "Warning: this export" in " ".join(shop.out.splitlines()[-4:])

    def test_so_is_one_that_it_has_never_seen(self, shop):
        shop.make(WEEKLY, *FIVE)
        shop.update(15, *FIVE[2:])
        assert "lines that were poured before" in shop.update(15, *FIVE[:4])

    def test_order_dates_and_heights_are_kept_for_a_replay(self, shop):
        header = f"{HEADER},height,Order date"
        shop.make(WEEKLY, "A,G,5,2,9,80,2027-02-01", header=header)
        shop.update(22, "B,G,5,2,9,90,2027-03-16", "C,G,5,2,9,70,2027-03-17", flags="--yes")
        played = cpmelt.simulate("f", time_limit=0).situation.listed
        assert {(i.height, i.ordered) for i in played} == {(80, 1), (90, 3), (70, 3)}
        assert "left aside" in shop.update(22, "B,G,5,2,9,90,soon", flags="--yes")

    def test_a_folder_of_the_last_release_is_brought_up_to_date(self, shop):
        shutil.copytree(ROOT / "tests" / "fixtures" / "folder-1", "f")
        shop.start = START
        assert "assumed" in shop.do("mark f --pin D", 8)
        assert (shop.plan["history_until"], shop.plan["format"]) == (1, 1)


class TestPasting:
    def test_an_option_is_not_wrapped_and_takes_odd_ids(self, shop):
        lines = ['"Order no. 1, Smith – the long one, which no line of a terminal holds",G,3,3,1']
        shop.make(WEEKLY, *lines)
        shop.update(8, *lines)
        [printed] = [text for text in shop.out.splitlines() if "--poured" in text]
        shop.do("mark f " + printed[printed.index("--poured") :], 8)
        assert set(shop.periods.values()) == {1}

    @pytest.mark.parametrize(
        ("value", "typed"),
        [("week 1", '"week 1"'), ("A/1,A/2", '"A/1,A/2"'), ('6" & up\\', '"6"" & up\\\\"')],
    )
    def test_on_windows_it_has_double_quotes(self, monkeypatch, value, typed):
        monkeypatch.setattr("cpmelt.words.messages.sys.platform", "win32")
        assert as_flag(option("poured", value).settings[0]) == f"--poured {typed}"
