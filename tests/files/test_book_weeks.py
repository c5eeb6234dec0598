"""Placeholder dates, calendar weeks and far-off due weeks."""

from datetime import date

import pytest

PLACEHOLDERS = [
    *("1753-01-01", "1753-01-01 00:00:00.000", "01/01/1900", "1899-12-30", "31.12.9999"),
    *("00.00.0000", "0000-00-00", "00000000", "0001-01-01", "1970-01-01", "12/31/2099"),
]


def book(header, *cells):
    lines = (f"L{n};20;48;F;{cell}" for n, cell in enumerate(cells))
    return "\n".join([f"id;weight;diameter;grade;{header}", *lines]) + "\n"


def dues(read_book):
    return [ingot.due for ingot in read_book.ingots]


@pytest.mark.parametrize("cell", PLACEHOLDERS)
def test_a_placeholder_is_an_empty_date(read, faults, start, cell):
    assert "has no due date" in faults(read, book("due", cell), start=start)[0]
    found = read(book("due;release", f"2027-01-13;{cell}"), start=start)
    assert found.ingots[0].release == read(book("due", "2")).ingots[0].release
    assert "as an empty date" in found.notices[0]


def test_a_zero_is_an_empty_date_only_among_dates(read, faults, start):
    assert "has no due date" in faults(read, book("due", "2027-01-13", "0"), start=start)[0]
    assert dues(read(book("due", "2027-01-13", "0", "3"), start=start)) == [2, 0, 3]


def test_a_missing_due_column_is_asked_for_by_its_likely_header(read, faults):
    assert "--column 'due=Goods issue date'" in faults(read, book("Goods issue date", "1"))[0]


@pytest.mark.parametrize(
    "cells",
    [
        ("2026-W52", "2026-W53", "2027-W02"),
        ("2026W52", "2026W53", "2027W2"),
        ("KW 52", "KW53", "KW 02"),
        ("CW52/26", "CW53/26", "CW02/27"),
        ("W52 2026", "W53 2026", "W2 2027"),
        ("52/2026", "53/2026", "02/2027"),
        ("52.2026", "53.2026", "02.2027"),
        ("2026/52", "2026/53", "2027/02"),
        ("202652", "202653", "202702"),
        ("2652", "2653", "2702"),
        ("W52", "W53", "W02"),
    ],
    ids=lambda cells: cells[0],
)
def test_calendar_weeks_run_over_new_year(read, cells):
    found = read(book("Due week", *cells), start=date(2026, 12, 21))
    assert dues(found) == [1, 2, 4]
    assert "calendar week" in found.notices[-1]


def test_a_bare_number_is_a_week_of_the_plan_unless_the_book_or_the_user_says(read):
    march = date(2027, 3, 1)
    assert dues(found := read(book("due", "10", "12"), start=march)) == [10, 12]
    assert "--weeks calendar" in found.notices[0]
    assert dues(read(book("due", "10", "12"), start=march, weeks="calendar")) == [2, 4]
    assert dues(read(book("Due (CW)", "10", "12"), start=march)) == [2, 4]
    assert dues(read(book("Due week;Year", "10;2027", "1;2028"), start=march)) == [2, 45]
    assert not read(book("due", "10", "12"), start=march, weeks="plan").notices


def test_a_calendar_week_needs_a_start_and_must_exist(read, faults, start):
    [fault] = faults(read, book("due", "KW 3", "KW 4"))
    assert "--start" in fault
    assert "2027 has no calendar week 53" in faults(read, book("due", "2027-W53"), start=start)[0]


@pytest.mark.parametrize(
    ("cells", "said"),
    [(("900", "910"), "17 years ahead"), (("2027-01-13", "2007-01-13"), "20 years overdue")],
)
def test_absurd_due_weeks_get_a_message(read, start, cells, said):
    assert said in read(book("due", *cells), start=start).notices[0]


def test_priority_may_run_from_the_lowest(read):
    text = book("due;priority", "1;1", "1;2", "1;4")
    assert [ingot.priority for ingot in read(text).ingots] == [1, 2, 4]
    assert [ingot.priority for ingot in read(text, most_urgent="lowest").ingots] == [4, 3, 1]
