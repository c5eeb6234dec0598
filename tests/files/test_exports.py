"""Each sample export gives its right book."""

from datetime import date
from pathlib import Path

import pytest

from cpmelt.files import BookOptions, read_book
from heuristics.problem import default_shop

EXPORTS = Path(__file__).parents[1] / "fixtures" / "exports"
LIKE_BASE = {
    "blank-optional-dates.csv": "as an empty date",
    "book.ods": None,
    "empty-fill.xlsx": None,
    "excel-97.xls": None,
    "footer.csv": "(5 rows affected)",
    "group-rows.xlsx": "skipped",
    "html-table.xls": None,
    "iso-weeks.csv": "calendar week 1 of 2027",
    "kw-weeks.csv": "calendar week 1 of 2027",
    "order-and-line.csv": None,
    "order-named-once.csv": "continues the order above",
    "paged-list.txt": "skipped",
    "strict.xlsx": None,
    "unit-to.csv": None,
    "windows-1252.csv": "cp1252",
    "xml-2003.xls": None,
    "zero-qty.csv": "no piece to pour",
}
AMOUNTS = {
    "order-qty.csv": (8, 272),
    "open-qty.csv": (3, 270),
    "line-and-unit-weight.csv": (8, 262),
    "line-tons-with-total.csv": (8, 262),
    "weight-per-unit.csv": (8, 262),
    "qty-in-tonnes.csv": (6, 132),
}
DUE_WEEKS = {
    "year-and-week.csv": (date(2027, 1, 4), [-3, -2, 1, 1, 10, 12]),
    "weeks-over-new-year.csv": (date(2026, 12, 21), [1, 1, 2, 3, 3, 4]),
    "trailing-minus.csv": (date(2027, 1, 4), [-2, 1, 2, 3, 3]),
}


def read(name, start=date(2027, 1, 4)):
    return read_book(EXPORTS / name, default_shop(), BookOptions(start))


def facts(book):
    return [(i.weight, i.diameter, i.grade, i.due, i.release) for i in book.ingots]


@pytest.mark.parametrize("name", LIKE_BASE)
def test_an_export_of_the_base_book_reads_like_it(name):
    book, notice = read(name), LIKE_BASE[name]
    assert facts(book) == facts(read("base.csv"))
    assert notice in book.notices[0] if notice else not book.notices


@pytest.mark.parametrize("name", AMOUNTS)
def test_pieces_and_tons(name):
    ingots = read(name).ingots
    assert (len(ingots), sum(ingot.weight for ingot in ingots)) == AMOUNTS[name]


@pytest.mark.parametrize("name", DUE_WEEKS)
def test_due_weeks(name):
    start, weeks = DUE_WEEKS[name]
    assert [ingot.due for ingot in read(name, start).ingots] == weeks


def test_a_placeholder_is_no_due_date(faults):
    [fault] = faults(read, "blank-due.csv")
    assert "row 6, column due: the row has no due date" in fault


def test_a_real_date_among_placeholders_is_kept():
    frozen = [ingot.frozen for ingot in read("blank-optional-dates.csv").ingots]
    assert frozen == [None, None, 2, None, None]


def test_every_sample_has_its_reading():
    known = {*LIKE_BASE, *AMOUNTS, *DUE_WEEKS, "base.csv", "blank-due.csv", "README.md"}
    assert {path.name for path in EXPORTS.iterdir()} == known
