"""A book is read with its parts list, into boxes and days to melt by."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import cpmelt
from tests.folder.drives import unzipped
from tests.parts.conftest import HEADER, PARTS, SHOP, START
from tests.shops import ROOT

FILES = ROOT / "instances" / "foundry"
A_HUB = "A,HUB,10,2027-03-31"


def workbook(name, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in text.splitlines():
            sheet.append(row.split(","))
    book.save(name)
    return book


def test_a_foundrys_two_files_give_its_boxes(run):
    names = f"{FILES}/orders.csv --parts {FILES}/parts.csv --shop {FILES}/shop.toml"
    done = run(f"plan {names} --start {START} --column weight=CastKg --time-limit 0.1 --out p.csv")
    opening = "87 lines: 1,245 castings, 1,312 with spares, in 710 boxes, 225,941.554 kg"
    assert opening in " ".join(done.out.split())
    first = pd.read_csv("p.csv").query("order_line == 'SO26180-10'")
    assert (len(first), set(first["weight"]), set(first["due"])) == (7, {394.231}, {5})


@pytest.mark.parametrize(
    ("castings", "scrap", "boxes"),
    [(9, "10%", 3), (10, "20%", 4), (12, "4%", 4), (11, "4%", 3), (4, "0", 1)],
)
def test_spares_round_half_up_and_boxes_are_whole(foundry, castings, scrap, boxes):
    """10 at 20% and 12 at 4% are both 12.5, so 13 castings in four boxes."""
    foundry.write(parts=PARTS.replace("10%", scrap))
    found = foundry.read(f"A,HUB,{castings},2027-03-31")
    assert [(box.weight, box.castings, box.part) for box in found] == [(40, 4, "HUB")] * boxes


def test_only_the_box_is_rounded(foundry):
    """4 × 0.0227 t ÷ 0.64 is 0.141875. A casting that was rounded first would give 0.144."""
    shop = SHOP.replace('"kg"', '"t"')
    foundry.write(
        shop=shop, parts=PARTS.replace("Weight", "Weight (kg)").replace("5,50%", "22.7,64%")
    )
    assert foundry.read(A_HUB)[0].weight == Decimal("0.142")


@pytest.mark.parametrize(
    ("ship", "melt"),
    [("2027-03-17", 12), ("2027-03-20", 16), ("2027-03-30", 23), ("2027-03-29", 22), ("3", -2)],
)
def test_finishing_counts_working_days_back(foundry, ship, melt):
    """Three of them. The 20th is a Saturday, and the 26th and 29th are holidays."""
    assert foundry.read(f"A,CAP,1,{ship}")[0].due == melt


def test_an_ingot_shop_gives_its_lead_time_alone(run):
    Path("shop.toml").write_text(
        "heats_per_week = 2\nmin_heat = 5\nmax_heat = 9\n[parts]\nfinishing = 6"
    )
    Path("b.csv").write_text("id,weight,grade,due\nA,5,G,2027-03-15\nB,5,H,2027-03-16\n")
    schedule = cpmelt.plan("b.csv", "weekly", shop="shop.toml", start=START, max_early=0)
    pieces = [p for week in schedule.to_dict()["weeks"] for m in week["melts"] for p in m["ingots"]]
    told = [(p["due"], p["weight"], p["part"], p["castings"], p["ships"]) for p in pieces]
    assert told == [(1, 5, None, 1, "2027-03-09"), (2, 5, None, 1, "2027-03-16")]
    assert schedule.to_dict()["format"] == 3
    assert "casting" not in str(schedule).lower()


def test_a_part_column_alone_changes_no_plan(run):
    Path("b.csv").write_text("id,Part,weight,diameter,grade,due\nA,P1,130,100,G,1\n")
    plan = cpmelt.plan("b.csv", "thesis").to_dict()
    assert (plan["format"], plan["weeks"][0]["melts"][0]["ingots"][0]["extra"]) == (
        1,
        {"Part": "P1"},
    )


def test_a_lines_own_cells_hold_and_the_list_fills_the_rest(foundry):
    lines = "A,CAP,1,2027-03-31,30,,", "B,cap,1,2027-03-31,,WC6,5", "C,CAP,1,2027-03-31,,,"
    found = foundry.read(*lines, header=HEADER + ",Weight,Grade,Finishing")
    told = [
        (box.part, box.weight, box.grade, box.finishing, box.extra["Finishing"]) for box in found
    ]
    assert told == [
        ("CAP", 50, "CF8", 3, "3"),
        ("CAP", 100, "WC6", 5, "5"),
        ("CAP", 100, "CF8", 3, "3"),
    ]


@pytest.mark.parametrize("where", ["frame", "workbook", "own sheet", "named sheet", "own file"])
def test_the_list_may_come_in_any_form(foundry, where):
    expected = foundry.read(A_HUB)
    workbook("parts.xlsx", Notes="By the pattern shop", List=PARTS)
    workbook("both.xlsx", Parts=PARTS, Orders=f"{HEADER}\n{A_HUB}")
    book, parts = {
        "frame": (pd.read_csv("orders.csv"), pd.read_csv("parts.csv")),
        "workbook": ("orders.csv", "parts.xlsx"),
        "own sheet": ("both.xlsx", None),
        "named sheet": ("both.xlsx", "Parts"),
        "own file": ("both.xlsx", "both.xlsx"),
    }[where]
    notices = []
    options = {"shop": "shop.toml", "start": START, "on_notice": notices.append}
    assert cpmelt.read_problem(book, parts=parts, **options).ingots == expected
    assert not any("read only" in notice for notice in notices)


def test_each_file_has_its_own_headers_units_and_decimals(foundry):
    parts = (
        "Stamm\nTeil;Werkstoff;Netto (t);Yield;Cavities;Scrap;Finishing\n"
        "0017;WCB;0,005;0,5;4;0,1;10"
    )
    foundry.write(parts=parts)
    found = foundry.read(
        "A,17,10,2027-03-31",
        header="Order No,Nummer,Qty,Ship Date",
        columns={"weight": "Netto (t)"},
    )
    assert [(box.part, box.weight) for box in found] == [("0017", 40)] * 3


def test_a_list_may_have_50000_parts(foundry):
    foundry.write(parts=PARTS + "".join(f"P{n},WCB,5,50%,4,0,1\n" for n in range(49_998)))
    assert len(foundry.read("A,P49997,8,2027-03-31")) == 2


def test_all_missing_parts_are_named_at_once(foundry):
    lines = [f"L{n},X{n % 30},1,2027-03-31" for n in range(40)]
    said = foundry.faults(A_HUB, *lines, "Z,GONE,0,2027-03-31")
    assert said.count("\n") == 0
    assert all(f"'X{n}' (row {n + 3})" in said for n in range(30))
    assert "GONE" not in said


def test_a_book_without_its_list_is_told_of_it(foundry):
    assert "If a parts list has it, give `parts`" in foundry.faults(A_HUB, parts=None)


def test_a_part_listed_twice_is_refused_only_where_it_matters(foundry):
    foundry.write(parts=PARTS + "HUB,WCB,5.0,0.5,4,10%,10\nCAP,CF8,66,0.6,1,0,3\n")
    assert len(foundry.read(A_HUB)) == 3
    assert any("'CAP' (rows 3, 5)" in notice for notice in foundry.notices)
    assert "parts.csv, row 5: part CAP is listed in row 3 too" in foundry.faults("A,CAP,1,9")


@pytest.mark.parametrize(
    ("header", "cells", "share"),
    [
        ("Scrap", ("0.06", "0.1"), "0.06"),
        ("Scrap", ("6", "10"), "0.06"),
        ("Scrap", ("1", "0"), "0.01"),
        ("Scrap", ("6 %", "0.1"), "0.06"),
        ("Scrap %", ("0.5", "4"), "0.005"),
        ("Scrap %", ("0.06", "0.1"), "0.06"),
        ("Scrap", ("0.5", "4"), None),
        ("Scrap", ("0.5", "0.8"), None),
        ("Scrap %", ("0.3", "0.4"), None),
        ("Scrap %", ("0.06", "4"), None),
    ],
)
def test_a_share_is_a_fraction_or_a_percentage_or_is_asked_about(foundry, header, cells, share):
    parts = PARTS.replace("10%", cells[0]).replace(",1,0,", f",1,{cells[1]},")
    foundry.write(parts=parts.replace("Scrap", header), shop=SHOP.replace('"Scrap"', f'"{header}"'))
    if share is None:
        assert f"parts.csv, row 2, column {header}: {cells[0]} may be a fraction" in foundry.faults(
            A_HUB
        )
    found = foundry.read(A_HUB, roles=None if share else {header: "percent"})
    assert found[0].expected_scrap == (Decimal(share) if share else Decimal(cells[0]) / 100)


def test_a_cell_that_is_shown_as_a_percentage_holds_a_fraction(foundry):
    book = workbook("parts.xlsx", Parts=PARTS)
    book.active["F2"], book.active["F2"].number_format = 0.5, "0.0%"
    book.save("parts.xlsx")
    assert len(foundry.read(A_HUB, parts="parts.xlsx")) == 5


@pytest.mark.parametrize(("column", "cells"), [("Weight", (50, 120)), ("Scrap", (3, 2))])
def test_a_column_of_both_files_with_two_meanings_is_asked_about(foundry, column, cells):
    """The export has the line's weight, or a count of scrapped castings."""
    lines = f"{A_HUB},{cells[0]}", f"B,CAP,2,2027-03-31,{cells[1]}"
    assert "Do the two columns mean the same?" in foundry.faults(
        *lines, header=f"{HEADER},{column}"
    )
    found = foundry.read(*lines, header=f"{HEADER},{column}", roles={column: "none"})
    assert [box.weight for box in found] == [40] * 3 + [100] * 2


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("50%", "", "row 2, column Yield: the yield is empty"),
        ("50%", "150%", "yield must be from 1% to 100%, not 150%"),
        (",4,", ",2.5,", "row 2, column Cavities: per_box must be a whole number"),
        ("WCB", "", "row 2, column Alloy: part HUB has no grade"),
        ("10%,10", "10%,2 weeks", "finishing counts working days"),
        (
            "Cavities",
            "Nests",
            "takes per_box from the column 'Cavities', which the parts list lacks",
        ),
        (",5,", ",30,", "weight 240 kg is over the 200 kg that a melt holds; it holds 4 × 30"),
    ],
)
def test_a_fault_of_a_part_is_named_in_its_own_file(foundry, old, new, fault):
    foundry.write(parts=PARTS.replace(old, new))
    assert fault in foundry.faults(A_HUB, "B,HUB,4,2027-03-31")


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("yield = 55", 'key yield: yield is a share, so write 0.55 or "55%"'),
        ("yeild = 0.5", "did you mean yield?"),
        ("per_box = 0", "per_box must be from 1 to 10,000"),
        ("finishing = true", "finishing must be a number or a column's name"),
    ],
)
def test_a_fault_under_parts_is_named(foundry, line, fault):
    foundry.write(shop=SHOP.partition("[parts]")[0] + f"[parts]\n{line}\n")
    assert fault in foundry.faults(A_HUB)


def test_stock_and_past_orders_use_the_list_too(foundry):
    past = f"{HEADER},Order Date\n"
    past += "P,HUB,9,2027-03-01,2027-02-01\nQ,OLD,1,2027-03-01,2027-02-01"
    foundry.write(stock="Part,Qty\nHUB,2\nCAP,2\n", past=past)
    foundry.init("--stock stock.csv --past-orders past.csv")
    assert '"wcb", -27, 14, 1.0, 40000, 0, 3' in unzipped("f/revisions/0000/orders.json.gz").lower()
    foundry.update(0, "A,HUB,4,2027-03-31")
    assert [(box["id"], box["weight"]) for box in foundry.boxes()] == [("A", 40), ("HUB", 40)]


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_a_saved_plan_keeps_its_boxes_and_its_proof(foundry, kind):
    foundry.read(A_HUB, "B,CAP,2,2027-03-03")
    made = cpmelt.plan("orders.csv", shop="shop.toml", parts="parts.csv", start=START, time_limit=2)
    made.save(f"p.{kind}")
    again = cpmelt.check("orders.csv", f"p.{kind}", parts="parts.csv")
    assert (again.status, again.to_dict()["days"]) == ("optimal", made.to_dict()["days"])
    assert again.pours.set_index("id")["ships"]["B/2"] == date(2027, 3, 4)


def test_a_field_that_neither_file_names_is_looked_for_in_both(foundry):
    foundry.write(parts=PARTS.replace("Weight", "CastKg"))
    fault = foundry.faults("A,HUB,4,2027-03-19")
    assert "from the parts list too" in fault
    assert "{'weight': 'CastKg'}" in fault


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_a_saved_plan_of_format_3_opens_with_its_proof(kind):
    saved = ROOT / "tests" / "fixtures" / "format-3"
    options = {"parts": saved / "parts.csv", "on_notice": lambda notice: None}
    read = cpmelt.check(saved / "book.csv", saved / f"plan.{kind}", **options)
    assert (read.ok, read.status, read.pours["castings"].sum()) == (True, "optimal", 23)


def test_a_blocked_part_that_is_ordered_is_named(foundry):
    header, hub, cap = PARTS.splitlines()
    foundry.write(parts=f"{header},Blocked\n{hub},Yes\n{cap},Yes\n")
    assert foundry.read("A,HUB,4,2027-03-19")
    assert "'Yes' stops no order; the lines of 'HUB' are poured" in "".join(foundry.notices)


def test_one_cause_is_told_once(foundry):
    assert foundry.faults("A,,4,2027-03-19").count("part is empty") == 1
    foundry.write(parts=PARTS.replace("10%", "0.5").replace(",0,3", ",0.5,3"))
    assert foundry.faults("A,HUB,4,2027-03-19", "B,CAP,1,2027-03-19").count("may be a fr") == 1


def test_a_sheet_of_parts_that_gives_way_to_a_list_is_named(foundry):
    workbook("both.xlsx", Orders=f"{HEADER}\nA,HUB,4,2027-03-19", Parts=PARTS)
    given = {"shop": "shop.toml", "parts": "parts.csv", "start": START}
    cpmelt.read_problem("both.xlsx", **given, on_notice=foundry.notices.append)
    assert "its sheet of parts is not read" in "".join(foundry.notices)
