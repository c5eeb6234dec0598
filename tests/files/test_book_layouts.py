"""Ids in two columns, rows that are no orders, and tables in other formats."""

import pytest

from tests.files.writers import ods, ods_row

LINES = "Job,Step,weight,diameter,grade,due\n7,10,20,48,F,1\n7,20,25,48,F,1\n"
PAGE = """<html><body><h1>Orders</h1><table>
<tr><th>id</th><th>grade</th><th>weight</th><th>diameter</th><th>due</th></tr>
<tr><td>Å1</td><td rowspan=2>F</td><td>20&nbsp;</td><td>48</td><td>1</td></tr>
<tr><td>B</td><td><b>25</b></td><td>48</td><td>2</td></tr></table></body></html>"""


def ids(book):
    return [ingot.id for ingot in book.ingots]


def test_an_id_is_joined_from_the_columns_that_are_named(read, faults):
    assert "id=ORDER+LINE" in faults(read, LINES, columns={"id": "Job"})[0]
    assert ids(read(LINES, columns={"id": "Job+Step"})) == ["7-10", "7-20"]
    assert ids(read(LINES.replace("7,10", "7,10.0"), columns={"id": "Job+Step"}))[0] == "7-10"


@pytest.mark.parametrize(
    "headers", ["Order,Line", "Sales Order,Item", "Auftrag,Pos.", "SO No,Line No"]
)
def test_order_and_line_are_found_unasked_and_remembered(read, headers):
    book = read(LINES.replace("Job,Step", headers))
    assert ids(book) == ["7-10", "7-20"]
    assert book.reading["columns"] == {"id": headers.replace(",", "+")}


def test_an_item_number_is_the_id_while_it_tells_the_rows_apart(read):
    text = LINES.replace("Job,Step", "Work order,Item No")
    assert ids(read(text)) == ["10", "20"]
    assert ids(read(text + "8,10,20,48,F,1\n")) == ["7-10", "7-20", "8-10"]


def test_two_lines_cannot_share_an_id_whatever_their_quantities(sample, read, faults):
    [fault] = faults(sample, "same-id.csv")
    assert "row 3, column Order No: the id SO-1 is already used in row 2" in fault
    header = "id,weight,diameter,grade,due,quantity\n"
    [fault] = faults(read, header + "A,20,48,F,1,2\nA/2,20,48,F,1,1\n")
    assert "the id A/2 is already used in row 2" in fault


def test_an_order_named_once_passes_its_details_to_its_lines(read):
    header = "Order,Customer,Line,weight,diameter,grade,due\n"
    book = read(header + "7,North,1,20,48,F,3\n,,2,25,48,G,\n8,South,1,20,48,F,4\n")
    found = [(i.id, i.extra["Customer"], i.grade, i.due) for i in book.ingots]
    assert found == [("7-1", "North", "F", 3), ("7-2", "North", "G", 3), ("8-1", "South", "F", 4)]


def test_a_group_row_gives_its_grade_to_the_rows_below(read):
    rows = "F,,,,\n,A1,20,48,1\n,A2,25,48,1\nSubtotal,,45,,\nG,,,,\n,B1,20,48,2\nPage 1 of 1,,,,\n"
    book = read("grade,id,weight,diameter,due\n" + rows)
    assert [(i.id, i.grade) for i in book.ingots] == [("A1", "F"), ("A2", "F"), ("B1", "G")]


@pytest.mark.parametrize("row", ["A3,,,,", "A3,,,F,2", "A3,20,48,,", ",20,48,F,2"])
def test_an_order_with_gaps_is_never_taken_for_a_group_row(read, faults, row):
    text = f"id,weight,diameter,grade,due\nA1,20,48,F,1\n{row}\nA2,25,48,F,1\n"
    assert "row 3" in faults(read, text)[0]


@pytest.mark.parametrize(
    "content",
    [
        PAGE,
        PAGE.encode("utf-16"),
        PAGE.replace("<html>", "<html><meta charset=windows-1252>").encode("cp1252"),
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
        "Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
        + PAGE.replace("=", "=3D").replace("Å", "=C3=85")
        + "\n--b--\n",
    ],
    ids=["UTF-8", "UTF-16", "a declared code page", "a web archive"],
)
def test_a_web_page_is_a_table(read, content):
    found = [(i.id, i.grade, i.weight) for i in read(content).ingots]
    assert found == [("Å1", "F", 20), ("B", "F", 25)]


def test_a_few_bytes_cannot_repeat_a_cell_without_end(read, faults):
    rows = ods_row("1").replace("-row>", '-row t:number-rows-repeated="1000000000">', 1)
    assert "over the limit of 60,000 rows" in faults(read, ods(rows))[0]
    cells = ods_row("1").replace("-cell>", '-cell t:number-columns-repeated="1000000000">', 1)
    assert "over the limit of 256 columns" in faults(read, ods(cells))[0]
    page = "<html><table>" + "<tr><td>1" * 60_001
    assert "over the limit of 60,000 rows" in faults(read, page)[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<html><p>Your session has expired</p></html>", "has no table"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        ('<?xml version="1.0"?><Workbook><Worksheet>', "damaged"),
    ],
)
def test_a_file_with_no_table_in_it_is_refused(read, faults, content, cause):
    assert cause in faults(read, content)[0]
