"""Random files: every row ends as an order, a notice or an error, and nothing else is raised."""

import csv
import io
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpmelt.files import BookOptions, read_book
from cpmelt.files.book import reader
from cpmelt.files.source import Loaded
from heuristics.problem import InputError, default_shop
from tests.files.writers import SHEETS

SHOP = default_shop()
HEADER = ["id", "weight", "diameter", "grade", "due", "qty", "Status"]
STATUSES = {"": None, "Open": None, "Storniert": "cancelled", "Done": "closed", "Hold": "held"}
FURNITURE = [[], ["Page 2 of 9"], HEADER, ["-----"] * 7, ["Printed by the night shift"]]
MORE_HEADERS = ["Release", "Frozen KW", "Order week", "Order date", "Line", "On hold", "Unit", ""]
CELLS = [
    *("", "", "", "A1", "A2", "F", "Total", "20", "48", "0", "1", "2", "-3", "53", "1,5", "kg"),
    *("KW 53", "KW 0", "W9", "2710", "2027-W10", "2027-03-07T23:00Z", "0001-01-01", "3/4/27"),
    *("46450", "#N/A", "-", "yes", "Closed", "Page 1", "²", "9" * 30, "id", "<td>", '"'),
]
FIXTURES = Path(__file__).parents[1] / "fixtures"
SAMPLES = [
    path.read_bytes()
    for folder in ("exports", "faults")
    for path in sorted((FIXTURES / folder).glob("[!.R]*"))
    if path.stat().st_size < 10_000
]


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def delimited(rows, hidden=()):
    out = io.StringIO()
    csv.writer(out).writerows(rows)
    return out.getvalue()


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_book(Loaded("book", data), SHOP, BookOptions(date(2027, 3, 1), **options))


def assert_read_or_refused(content, **options):
    """The reader's own sum of rows fails with an error that is no `InputError`."""
    try:
        told = read(content, **options).notices
    except InputError as error:
        told = error.faults
    assert all(message.startswith("book") for message in told)


LINES = st.tuples(
    st.integers(0, 3), st.sampled_from(list(STATUSES)), st.booleans(), st.sampled_from(FURNITURE)
)


@seeded(60)
@given(st.sampled_from([delimited, *SHEETS]), st.lists(LINES, min_size=1, max_size=8))
def test_each_line_is_poured_or_left_out_for_its_reason(kind, lines):
    rows, hidden, pieces, inactive = [["Open orders"], HEADER], set(), [], {}
    for n, (quantity, status, is_hidden, below) in enumerate(lines):
        is_hidden &= kind is not delimited
        hidden |= {len(rows)} if is_hidden else set()
        rows += [[f"A{n}", 20, 48, "F", 1, quantity, status], below]
        if reason := STATUSES[status] or (is_hidden and "held"):
            inactive[f"A{n}"] = reason
        else:
            pieces += [f"A{n}"] * quantity
    book = read(kind(rows, hidden))
    assert ([ingot.line for ingot in book.ingots], book.inactive) == (pieces, inactive)


@seeded(200)
@given(
    st.sampled_from([delimited, *SHEETS[1:]]),
    st.lists(st.sampled_from(MORE_HEADERS), max_size=3, unique=True),
    st.lists(st.dictionaries(st.integers(0, 9), st.sampled_from(CELLS)), max_size=5),
    st.sampled_from(["ignore", "read", "need"]),
)
def test_rows_with_any_cells_are_accounted_for(kind, more, changes, ordered):
    rows = [HEADER + more]
    for n, changed in enumerate(changes):
        sound = [f"B{n}", "20", "48", "F", "KW 12", "1", "Open", *[""] * len(more)]
        rows.append([changed.get(position, cell) for position, cell in enumerate(sound)])
    assert_read_or_refused(kind(rows), ordered=ordered)


@seeded(200)
@given(
    st.sampled_from(range(len(SAMPLES))), st.floats(0, 1), st.integers(0, 40), st.binary(max_size=4)
)
def test_a_damaged_file_is_read_or_refused(sample, where, length, filling):
    data = SAMPLES[sample]
    at = int(where * len(data))
    assert_read_or_refused(data[:at] + filling + data[at + length :])


@seeded(60)
@given(st.randoms(use_true_random=True), st.integers(1, 12))
def test_no_sloppy_markup_loses_an_order(random, count):
    before = ["", "", "<b>", "<font size=2>", "<div>", "<p>", "<a href=x>", "</span>", "<nobr>"]
    after = ["", "", "</td>", "</b>", "<br>", "<table><tr><td><img></table>", "<!-- -->", "</form>"]
    between = ["", "", "</tr>", "<tbody>", "</table><div><table>", "<form>", "<table>", "</div>"]
    page = "<table>"
    for row in [HEADER[:5], *([f"A{n}", 20, 48, "F", 1] for n in range(count))]:
        cells = (f"<td>{random.choice(before)}{cell}{random.choice(after)}" for cell in row)
        page += f"<tr>{''.join(cells)}{random.choice(between)}"
    assert [ingot.id for ingot in read(page).ingots] == [f"A{n}" for n in range(count)]


def test_a_reader_that_drops_a_row_is_stopped(monkeypatch):
    monkeypatch.setattr(reader, "with_ids", lambda rows, *_: rows[1:])
    with pytest.raises(AssertionError, match=r"the rows \[2\] were lost"):
        read(delimited([HEADER, ["A", 20, 48, "F", 1], ["B", 20, 48, "F", 1]]))
