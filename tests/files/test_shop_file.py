import re
from datetime import date
from pathlib import Path

import pytest

from cpmelt.files import read_shop
from cpmelt.files.shop.reader import read_shop_file
from heuristics.problem import Outage, Shop, default_shop

DEFAULT = Path(__file__).parents[2] / "instances" / "shop.toml"
FURNACE = "heats_per_week = 6\nmin_heat = 125\nmax_heat = 145\n"
PLATE = '[[plates]]\nname = "3"\ncount = 4\ningots = 6\ndiameters = [40, 48]\n'


def test_the_commented_file_is_the_default_shop():
    assert read_shop(DEFAULT) == default_shop()


def test_its_examples_work_when_uncommented(write):
    shop = read_shop(write("shop.toml", re.sub(r"(?m)^# (?=\[\[|\w+ = )", "", DEFAULT.read_text())))
    assert shop.outages == (Outage(3, 4, {"3": 2}),)
    assert [limit.name for limit in shop.limits] == ["large ingots", "rolls"]


def test_a_foundry_saved_by_notepad(write):
    text = (FURNACE + 'weight_unit = "Kilograms"\n').replace("\n", "\r\n").encode("utf-16")
    assert read_shop(write("shop.toml", text)) == Shop(6, 125, 145, weight_unit="kg")


def test_every_fault_comes_with_its_line(write, faults):
    text = FURNACE.replace("max_heat", "max_heats").replace("6", "6.5") + PLATE
    text += PLATE.replace("4\n", "-1\n").replace("40, 48", "48, 40") + "combine_heats = false\n"
    expected = [
        "line 1, key heats_per_week: heats_per_week must be a whole number",
        "line 3, key max_heats: there is no such key here; did you mean max_heat?",
        "shop.toml: the key max_heat is missing",
        "line 11, [[plates]] number 2, key count: count must be from 0 to 200",
        "line 13, [[plates]] number 2, key diameters: diameters must rise",
        "line 14, [[plates]] number 2, key combine_heats: there is no such key here; move it above",
    ]
    for fault, part in zip(faults(read_shop, write("shop.toml", text)), expected, strict=True):
        assert part in fault


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("[[plate]]\n", "line 4, key plate: there is no such key here; did you mean plates?"),
        ("[plates]\n", "line 4, key plates: start each entry with [[plates]]"),
        (PLATE * 2, "plate type 3 is given 2 times"),
        (PLATE + "[[outages]]\nweek = 2\nplates = { 9 = 1 }\n", "line 9, [[outages]] number 1"),
        ("[[outages]]\nweek = 2\nplates = 1\n", "give the plates left of each type"),
        ("[[outages]]\nweek = 2\nheats = 1\n" * 2, "the outage of week 2 is given 2 times"),
        ("[[outages]]\nweek = 2\n", "line 4, [[outages]] number 1: say what the week has left"),
        ('[[outages]]\nweek = "KW 2"\nheats = 1\n', "first day of week 1 with --start"),
        ('[[outages]]\nweek = "soon"\nheats = 1\n', "a date or a calendar week"),
        ('[[limits]]\nname = "x"\nmax_tons = 5\n', "a limit needs diameters"),
        ('length_unit = "ell"\n', "'ell' is not a unit of length"),
        ("[prices]\nlate = -1\n", "line 5, [prices], key late: the late cost must be 0 or more"),
        ("[prices]\nwast = 1\n", "did you mean waste?"),
        ("[prices]\nkeep = 1\n", "write it as keep under [planning]"),
        ("[prices]\ncurrency = 5\n", "the currency must be a short text"),
        ("[prices]\ncombine_heats = true\n", "move it above"),
        ("[[prices]]\nlate = 1\n", "start it with [prices]"),
        ("[price]\n", "did you mean prices?"),
        ("late_cost = 5\n", "write it as late under [prices]"),
        ("[planning]\nkeep = 1.5\n", "key keep: keep must be a whole number"),
        ("[planning]\nkeep = true\n", "keep must not be true or false"),
        ('[planning]\nfill_kept = "no"\n', "fill_kept must be true or false"),
        ("combine_heats = yes\n", "not valid TOML: Invalid value (at line 4"),
    ],
)
def test_a_fault_is_named(write, faults, more, cause):
    [fault] = faults(read_shop, write("shop.toml", FURNACE + more))
    assert cause in fault


@pytest.mark.parametrize(
    ("written", "weeks", "notice"),
    [
        ('"KW 31"', [2], None),
        ('"2027-W31"', [2], None),
        ("2027-08-02", [2], None),
        ("2", [2], None),
        ("31", [31], 'from 2028-02-21; write that date if it is right, or "KW 31"'),
        ('"KW 20"', [], 'is over; for the next, write "2028-W20"'),
    ],
)
def test_an_outage_may_be_in_a_calendar_week(write, written, weeks, notice):
    path = write("shop.toml", f"{FURNACE}[[outages]]\nweek = {written}\nheats = 0\n")
    told = []
    shop, _ = read_shop_file(path, date(2027, 7, 26), told.append)  # in calendar week 30
    assert shop.outage_weeks == weeks
    assert notice in told[0] if notice else not told
