"""Placeholder dates, calendar weeks and far-off due weeks."""

import time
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


def test_the_order_date_is_never_offered_as_the_due_date(read, faults):
    assert faults(read, book("Order date", "1"))[0].endswith("--column due=HEADER")
    [fault] = faults(read, book("Order date;Goods issue date", "1;2"), ordered="need")
    assert fault.endswith("add it, or if it is 'Goods issue date', head it Due")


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


MARCH = date(2027, 3, 1)  # calendar week 9


def test_calendar_weeks_are_read_beside_due_dates(sample):
    assert [ingot.frozen for ingot in sample("kw-frozen.csv").ingots] == [2, None]
    assert [ingot.release for ingot in sample("kw-earliest.csv").ingots] == [2, 3]


@pytest.mark.parametrize(
    ("header", "cells", "week"),
    [
        ("due;CW frozen", ["2027-03-26;10", "2027-03-26;0"], 2),
        ("due;Frozen calendar week", ["4;10"], 2),
        ("due;frozen", ["2027-03-26;202710"], 2),
        ("due;frozen", ["2027-03-26;10", "2027-03-26;KW 11"], 2),
        ("Liefer-KW;frozen", ["12;10"], 2),
        ("due;frozen", ["KW 12;10"], 2),
        ("due;frozen", ["2027-W12;2"], 2),
        ("due;frozen", ["KW 5;2"], 2),
    ],
)
def test_a_column_counts_as_it_says_or_as_suits_the_due_weeks(read, header, cells, week):
    assert read(book(header, *cells), start=MARCH).ingots[0].frozen == week


def test_numbers_that_may_be_calendar_weeks_beside_dates_get_a_notice(read):
    found = read(book("due;frozen", "2027-03-26;10"), start=MARCH)
    assert (found.ingots[0].frozen, "--weeks calendar" in found.notices[0]) == (10, True)


def test_one_slip_does_not_turn_calendar_weeks_into_the_plans(read, faults):
    [fault] = faults(read, book("Due KW", "10", "11", "99"), start=MARCH)
    assert "row 4, column Due KW: the year has no calendar week 99" in fault


@pytest.mark.parametrize(
    ("start", "last_week"),
    [(date(2026, 10, 5), 7), (date(2026, 1, 5), 46), (date(2025, 12, 29), 47)],
)
def test_a_year_of_orders_in_calendar_weeks_stays_one_year(sample, start, last_week):
    ingots = sample("year-in-kw.csv", start=start, ordered="need").ingots
    # They came in weeks 2 to 47, each a few weeks before it was due.
    assert (ingots[0].ordered, ingots[-1].ordered) == (last_week - 45, last_week)
    assert all(0 < ingot.due - ingot.ordered < 10 for ingot in ingots)


@pytest.mark.parametrize(
    ("cells", "is_past", "weeks"),
    [
        (["KW 2;50", "KW 14;11"], False, [(-11, -6), (3, 6)]),
        (["KW 7;2", "KW 28;25", "KW 51;47"], True, [(-59, -54), (-36, -33), (-14, -10)]),
        (["2025-06-06;20"], True, [(-93, -90)]),
    ],
    ids=["over New Year", "the past", "by the due date"],
)
def test_an_order_week_takes_its_year_from_the_book(read, cells, is_past, weeks):
    found = read(book("due;Order KW", *cells), start=MARCH, ordered="need", is_past=is_past)
    assert [(ingot.ordered, ingot.due) for ingot in found.ingots] == weeks


def test_call_off_numbers_are_asked_about(sample, faults):
    [fault] = faults(sample, "call-off.csv")
    assert "row 2, column Release: as the earliest week, '7' is after the line is due" in fault
    for header, releases in {"": [1, 1, 1], "Release": [7, 1, 12]}.items():
        found = sample("call-off.csv", columns={"release": header})
        assert [ingot.release for ingot in found.ingots] == releases


def test_release_weeks_that_can_be_meant_are_not_asked_about(read):
    assert not read(book("due;release", "1;3", "2;4")).notices
    assert not read(book("due;Release week", "2027-03-05;3"), start=MARCH).notices
    [notice] = read(book("due;Release", "2027-03-26;3"), start=MARCH).notices
    assert "--column release= if it holds the numbers of call-offs" in notice


def test_an_order_dated_years_after_it_was_due_is_named(sample, faults):
    options = {"start": date(2026, 3, 23), "ordered": "need"}
    named = "row 44, column Order date: B1-10 was ordered in week 154 ('2029-03-04'), after"
    [fault] = faults(sample, "year-with-typo.csv", **options)
    assert named in fault
    assert named in sample("year-with-typo.csv", **options, is_past=True).notices[-1]


@pytest.fixture
def time_zone(monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot set a process's time zone")
    yield lambda zone: (monkeypatch.setenv("TZ", zone), time.tzset())
    monkeypatch.undo()
    time.tzset()


@pytest.mark.parametrize(
    ("zone", "weeks"), [("CET-1CEST,M3.5.0,M10.5.0/3", [2, 3, 5]), ("UTC0", [1, 3, 4])]
)
def test_a_time_in_utc_has_its_day_on_this_pc(sample, time_zone, zone, weeks):
    time_zone(zone)
    found = sample("utc.csv")
    assert dues(found) == weeks
    assert "its day in this PC's time zone" in found.notices[0]


def test_midnight_in_utc_and_a_local_time_keep_their_day(read, time_zone):
    time_zone("EST5")
    found = read(book("due", "2027-03-08T00:00:00Z", "2027-03-08T00:30:00+01:00"), start=MARCH)
    assert (dues(found), found.notices) == ([2, 2], ())
