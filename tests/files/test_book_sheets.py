from datetime import datetime
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

from cpmelt.files import BookOptions, book_frame, read_book
from cpmelt.files.plan.reader import open_plan
from heuristics.problem import Ingot, default_shop
from tests.files.writers import ods, ods_cell, ods_row

HEADER = ["id", "weight", "diameter", "grade", "due"]


def read(source, **options):
    return read_book(source, default_shop(), BookOptions(**options))


def test_cells_are_read_as_the_planner_sees_them(write, start):
    rows = [
        HEADER,
        [7, 0.1 + 20.1, 48, 1.271, datetime(2027, 1, 18, 9)],
        [8, 20500, 48, None, 2],
    ]
    path = write("book.xlsx", {"Orders": rows})
    book = openpyxl.load_workbook(path)
    for cell, pattern in {"A2": "000", "A3": '"N"00', "D2": "0.0000", "B3": '0 "kg"'}.items():
        book.active[cell].number_format = pattern
    book.active.merge_cells("D2:D3")
    book.save(path)
    assert read(path, start=start).ingots == (
        Ingot("007", "20.2", "1.2710", 3, 48),
        Ingot("N08", "20.5", "1.2710", 2, 48),
    )


def test_the_sheet_with_the_book_is_found_or_asked_for(write, faults):
    may, june = ([HEADER, [id_, 20, 48, "F", 1]] for id_ in ("A", "B"))
    book = read(write("book.xlsx", {"Notes": [["Read me"]], "May": may}))
    assert book.ingots[0].id == "A"
    assert "read only the sheet 'May'" in book.notices[0]
    path = write("book.xlsx", {"May": may, "June": june})
    assert "--sheet" in faults(read, path)[0]
    assert read(path, sheet="june").ingots[0].id == "B"
    assert "the sheets are 'May', 'June'" in faults(read, path, sheet="July")[0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["A", 20, 48, "F", 1, "=1+1"], "column priority: the formula '=1+1' has no stored value"),
        ([datetime(2027, 3, 1), 20, 48, "F", 1], "column id: a spreadsheet turned this into"),
        (["A", True, 48, "F", 1], "column weight: 'True' is not a number"),
    ],
)
def test_a_cell_that_hides_its_value_is_refused(write, faults, row, cause):
    [fault] = faults(read, write("book.xlsx", {"Orders": [[*HEADER, "priority"], row]}))
    assert f"book.xlsx, sheet 'Orders', row 2, {cause}" in fault


def test_a_damaged_workbook_is_named(write, faults):
    whole = write("book.xlsx", {"Orders": [HEADER]}).read_bytes()
    assert "damaged" in faults(read, write("book.xlsx", whole[:-200]))[0]
    assert "damaged" in faults(read, write("book.xls", b"\xd0\xcf\x11\xe0" + bytes(50)))[0]


def test_a_dataframe_is_a_book(start, faults):
    frame = pd.DataFrame(
        {
            "id": [1, 2],
            "weight": pd.Series([20.1, 72.501], dtype="float32"),
            "diameter": [48, 78],
            "grade": [4340.0, 1.2714],
            "due": pd.to_datetime(["2027-01-18", "2027-01-04"]),
            "frozen": [None, 2],
        }
    )
    assert read(frame.set_index("id"), start=pd.Timestamp(start)).ingots == (
        Ingot("1", "20.1", "4340", 3, 48),
        Ingot("2", Decimal("72.501"), "1.2714", 1, 78, frozen=2),
    )
    assert "a path or a DataFrame, not a dict" in faults(read, frame.to_dict())[0]
    frame.loc[1, "weight"] = None
    assert faults(read, frame, start=start) == (
        "the DataFrame, row 2, column weight: weight is empty",
    )


def test_a_book_frame_reads_back_the_same(result):
    assert read(book_frame(result.problem.ingots)).ingots == result.problem.ingots


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("error-quantity.xls", "column quantity: '#N/A' is not a number"),
        ("error-release.ods", "row 3, column release: '#N/A' is neither a week number nor a date"),
    ],
)
def test_an_error_cell_is_refused_in_every_kind_of_workbook(sample, faults, name, cause):
    assert cause in faults(sample, name)[0]


def test_a_merged_cell_of_an_ods_belongs_to_each_row(sample):
    assert [ingot.release for ingot in sample("merged.ods").ingots] == [5, 5, 5]


def test_an_ods_cell_is_its_value_without_its_comment(write, start):
    day = '<t:table-cell o:value-type="date" o:date-value="2027-01-18"><p>Jan</p></t:table-cell>'
    twice = '<t:table-cell t:number-columns-repeated="2" o:value-type="float" o:value="48"/>'
    grade = "<t:table-cell><o:annotation><p>ask</p></o:annotation><p>F<s/><a>22</a></p>"
    row = f"<t:table-row>{ods_cell('A')}{twice}{grade}</t:table-cell>{day}</t:table-row>"
    path = write("book.ods", ods(ods_row(HEADER) + row))
    assert read(path, start=start).ingots == (Ingot("A", 48, "F 22", 3, 48),)


def test_a_frame_of_another_library_is_to_be_converted(faults):
    frame = type("DataFrame", (), {"__module__": "polars.frame", "columns": []})()
    advice = "it is a polars DataFrame, not one of pandas; convert it with .to_pandas()"
    assert faults(read, frame) == (f"the DataFrame: {advice}",)
    assert faults(open_plan, frame) == (f"the plan: {advice}",)
