from datetime import date
from decimal import Decimal

import pytest

from cpmelt.files import read_book
from heuristics.problem import Ingot, Shop, default_shop

HEADER = "id,weight,diameter,grade,due"
CLEAN = f"{HEADER}\n007,72.501,78,4340,3\nNA,145.000,92,1.2714,-1\nÅ1,20.8,48,NA,0\n"
INGOTS = (
    Ingot("007", "72.501", "4340", 3, 78),
    Ingot("NA", 145, "1.2714", -1, 92),
    Ingot("Å1", "20.8", "NA", 0, 48),
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",").replace("1,2714", "1.2714")


SAME_BOOK = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "separate accents": CLEAN.replace("Å", "A\u030a"),
    "decimal commas": GERMAN,
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " , "),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "a ruled line": CLEAN.replace("due\n", "due\n---,---\n"),
    "trailing separators": CLEAN.replace("\n", ",\n").replace("due,", "due"),
    "typed headers": CLEAN.replace(HEADER, " Ingot ID ,Weight (t),Dia in,STEEL_GRADE,Melt by"),
    "an id kept as text by a formula": CLEAN.replace("007", '="007"'),
    "named weeks": CLEAN.replace(",3\n", ",Week 3\n"),
    "whole numbers with a point": CLEAN.replace(",3\n", ",3.0\n"),
}


@pytest.mark.parametrize("form", SAME_BOOK)
def test_an_ordinary_file_reads_like_a_clean_one(read, form):
    book = read(SAME_BOOK[form])
    assert (book.ingots, book.notices) == (INGOTS, ())


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Open orders\n\n" + CLEAN, "row 1: skipped the title row 'Open orders'"),
        (CLEAN + "Total,238.301,,,\n", "row 5: skipped the totals row"),
        (CLEAN + ",238.301,,,\n", "row 5: skipped the totals row"),
        (CLEAN.replace("\nNA", f"\n{HEADER}\nNA"), "row 3: skipped the repeated header"),
        (CLEAN.replace("due\n", "due\n,t,in,,week\n"), "row 2: read 't, in, week' as"),
    ],
)
def test_rows_that_order_nothing_are_skipped_with_a_notice(read, text, notice):
    book = read(text)
    assert book.ingots == INGOTS
    assert notice in book.notices[0]


def test_an_order_is_never_taken_for_a_total_or_a_title(read, faults):
    assert read(CLEAN + "Total,30,48,F01,2\n").ingots[-1].id == "Total"
    assert "row 5, column id: id is empty" in faults(read, CLEAN + ",30,,,\n")[0]
    assert "above the header" in faults(read, "B,30,48,F01,2\n" + CLEAN)[0]


def test_every_fault_comes_in_one_go(read, faults):
    rows = "A,heavy,78,F,x\nB,20,50,F,1.5\n\nB,300,92,,1\nC,20.0001,48,#N/A,1\nD,20,5,48,F,1\n"
    expected = [
        "row 7: the row has 6 cells but the header has 5",
        "row 2, column weight: 'heavy' is not a number",
        "row 2, column due: 'x' is neither a week number nor a date",
        "row 3, column due: the due week must be a whole number",
        "row 3, column diameter: ingot B cannot be poured: no plate takes diameter 50 in",
        "row 5, column grade: grade is empty",
        "row 5, column id: the id B is already used in row 3",
        "row 5, column weight: ingot B cannot be poured: weight 300 t is over",
        "row 6, column weight: weight 20.0001 has more than three decimal places",
        "row 6, column grade: #N/A is a spreadsheet error",
    ]
    for fault, part in zip(faults(read, f"{HEADER}\n{rows}"), expected, strict=True):
        assert f"book.csv, {part}" in fault


def test_a_stray_quote_cannot_swallow_rows(read, faults):
    text = f'{HEADER},note\nA,20,48,F,1,"rush\nB,20,48,F,1,the "big" one\n'
    assert "row 2: a quotation mark is not closed" in faults(read, text)[0]


@pytest.mark.parametrize(
    ("name", "page"), [("Süd-Ø", "cp1252"), ("Ижора", "cp1251"), ("日本製鋼所", "cp932")]
)
def test_a_windows_code_page_is_guessed_with_a_notice(read, name, page):
    book = read(CLEAN.replace("Å1", name).encode(page))
    assert book.ingots[2].id == name
    assert f"read it as {page}" in book.notices[0]


def test_damaged_utf8_is_not_taken_for_a_code_page(read, faults):
    [fault] = faults(read, CLEAN.encode() + b"B\xff,20,48,F,1\n")
    assert "line 5" in fault
    assert "--encoding cp1252" in fault
    assert read(CLEAN.encode("cp1252"), encoding="cp1252").ingots == INGOTS
    assert "not an encoding" in faults(read, CLEAN, encoding="rot13")[0]


def test_a_doubtful_decimal_mark_needs_the_option(read, faults):
    text = "id;weight;grade;due\nA;1.250;F;1\nB;2.500;F;1\n"
    foundry = Shop(1, 0, 5000)
    [fault] = faults(read, text, foundry)
    assert "1.250 with --decimal point and 1250 with --decimal comma" in fault
    assert read(text, foundry, decimal="point").ingots[0].weight == Decimal("1.25")
    assert read(text, foundry, decimal="comma").ingots[0].weight == 1250
    assert read(text + "C;1.000,5;F;1\n", foundry).ingots[0].weight == 1250


@pytest.mark.parametrize(
    "day",
    [
        "2027-01-18",
        "2027/1/18",
        "18.01.2027",
        "1/18/27",
        "18 Jan 2027",
        "18-Jan-27",
        "20270118",
        "Monday 18th January 2027",
        "2027-01-18T23:30:00Z",
        "1/18/2027 12:00 AM",
        "46405",
    ],
)
def test_dates_in_their_usual_spellings(read, start, day):
    # The 18th is 14 days after the start, so it opens week 3.
    assert read(f"{HEADER}\nA,20,48,F,{day}\n", start=start).ingots[0].due == 3


def test_day_and_month_are_never_guessed(read, faults, start):
    text = f"{HEADER}\nA,20,48,F,01/02/2027\n"
    assert "--date-order" in faults(read, text, start=start)[0]
    assert read(text, start=start, date_order="dmy").ingots[0].due == 5
    assert read(text, start=start, date_order="mdy").ingots[0].due == 0
    assert read(text + "B,20,48,F,13/02/2027\n", start=start).ingots[0].due == 5
    both = text + "B,20,48,F,13/02/2027\nC,20,48,F,02/13/2027\n"
    assert "row 2" in faults(read, both, start=start)[0]
    assert "four digits" in faults(read, f"{HEADER}\nA,20,48,F,27/01/05\n", start=start)[0]


def test_dates_need_a_start_and_far_weeks_do_not(read, faults):
    serial = (date.today() - date(1899, 12, 30)).days
    [fault] = faults(read, f"{HEADER}\nA,20,48,F,{serial}\nB,20,48,F,2027-01-18\n")
    assert fault.endswith("--start (and 1 more like it)")
    far = read(f"{HEADER}\nA,20,48,F,90000\nB,20,48,F,week {serial}\n")
    assert [ingot.due for ingot in far.ingots] == [90000, serial]


@pytest.mark.parametrize(
    ("header", "cells", "weight", "diameter"),
    [
        ("Weight (kg),Diameter [mm]", '"20,500",1219.2', "20.5", "48"),
        ("weight_kg,diameter in cm", "20500,101.6", "20.5", "40"),
        ("weight,diameter", '20500 kg,48"', "20.5", "48"),
        ("Weight (tons),diameter", "20.5,4 ft", "20.5", "48"),
        ("weight,UoM,diameter", "20500,KG,48", "20.5", "48"),
        # 44,001 lb is 19.95852 t and 40,001 lb is 18.14415 t: both go up.
        ("Weight (lb),diameter", "44001,48", "19.959", "48"),
        ("Weight (lb),diameter", "40001,48", "18.145", "48"),
    ],
)
def test_units_are_converted(read, header, cells, weight, diameter):
    book = read(f"id,{header},grade,due\nA,{cells},F,1\n")
    assert book.ingots == (Ingot("A", weight, "F", 1, diameter),)
    assert "converted" in book.notices[0]


def test_rounding_never_moves_a_diameter_onto_a_plate(read, faults):
    # 1219.21 mm is 48.0004 in, just too wide for the plates that end at 48.
    assert "diameter 48.001 in" in faults(read, f"{HEADER}\nA,20,1219.21 mm,F,1\n")[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("weight", "weight (stone)", "'stone' is not a unit of weight"),
        ("20.8", "20.8 mm", "'mm' is not a unit of weight"),
        ("due", "due (days)", "due is given in weeks or dates, not in 'days'"),
        ("weight", "wieght", "give --column 'weight=wieght'"),
        ("diameter", "Weight (kg)", "could each be weight"),
    ],
)
def test_what_cannot_be_understood_is_refused(read, faults, old, new, cause):
    assert cause in "\n".join(faults(read, CLEAN.replace(old, new)))


def test_a_plain_ton_is_refused_by_a_shop_that_counts_in_kilograms(read, faults):
    foundry = Shop(1, 0, 5000, weight_unit="kg")
    assert read("id,weight,grade,due\nA,2 t,F,1\n", foundry).ingots[0].weight == 2000
    assert "short ton" in faults(read, "id,weight,grade,due\nA,2 tons,F,1\n", foundry)[0]


def test_columns_can_be_mapped_and_unmapped(read, faults):
    text = "Nr,Gewicht (kg),diameter,grade,due,Priority\nA,20000,48,F,1,High\n"
    book = read(text, columns={"id": "nr", "weight": "Gewicht (kg)", "priority": ""})
    assert book.ingots == (Ingot("A", 20, "F", 1, 48, extra={"Priority": "High"}),)
    assert "no column is headed 'X'" in faults(read, CLEAN, columns={"due": "X"})[0]
    assert "did you mean weight?" in faults(read, CLEAN, columns={"wieght": "X"})[0]


def test_an_order_number_gives_way_to_an_ingot_id(read):
    [ingot] = read("Order No,Ingot ID,weight,diameter,grade,due\n77,A,20,48,F,1\n").ingots
    assert (ingot.id, ingot.extra) == ("A", {"Order No": "77"})


def test_optional_and_other_columns(read):
    book = read(f"{HEADER},Qty,alt_grades,priorty,note,note\nA,20,48,F,1,2,G | H,5,x,y\n")
    assert [ingot.id for ingot in book.ingots] == ["A/1", "A/2"]
    assert book.ingots[0].alt_grades == ("G", "H")
    assert book.ingots[0].extra == {"priorty": "5", "note": "x", "note (2)": "y"}
    assert "--column 'priority=priorty'" in book.notices[0]


def test_grades_merge_the_same_way_in_any_row_order(read):
    rows = ["A,20,48,f -1,1", "B,20,48,F-1,1", "C,20,48,f\u20131,1"]
    for order in (rows, rows[::-1]):
        book = read("\n".join([HEADER, *order]))
        assert {ingot.grade for ingot in book.ingots} == {"F-1"}
        assert "as grade 'F-1'" in book.notices[0]


def test_a_header_alone_is_a_book_but_an_empty_file_is_not(read, faults, tmp_path):
    assert read(HEADER).ingots == ()
    assert "empty" in faults(read, "\n")[0]
    assert "no such file" in faults(read_book, tmp_path / "none.csv", default_shop())[0]
