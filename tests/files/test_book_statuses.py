"""Lines that are cancelled, closed, held or hidden."""

from pathlib import Path

import pytest

import cpmelt
from cpmelt.files import BookOptions
from cpmelt.files.book.remembered import read_as_before
from heuristics.problem import default_shop
from tests.files.writers import SHEETS, xlsx

HEADER = ["id", "weight", "diameter", "grade", "due"]


def book(header, *cells):
    lines = (f"L{n};20;48;F;1;{cell}" for n, cell in enumerate(cells))
    return "\n".join([";".join([*HEADER, header]), *lines]) + "\n"


def ids(found):
    return [ingot.id for ingot in found.ingots]


@pytest.mark.parametrize("name", ["status.csv", "status-filtered.xlsx"])
def test_only_the_open_line_is_poured(sample, name):
    found = sample(name)
    assert [(i.id, i.weight, i.extra["Status"]) for i in found.ingots] == [("SO-1", 130, "Open")]
    assert found.inactive == {"SO-2": "cancelled", "SO-3": "held", "SO-4": "closed", "SO-5": "held"}
    assert "row 4: left out 2 held lines, marked 'On hold', 'Blocked': 'SO-3'," in found.notices[1]


@pytest.mark.parametrize(
    ("header", "cell", "meaning"),
    [
        ("Auftragsstatus", "GELOESCHT", "cancelled"),
        ("Statut", "Soldee", "closed"),
        ("Estado del pedido", "Bloqueado", "held"),
        ("Line status", "Cancelled by customer", "cancelled"),
        ("Order Status", "90 - Closed", "closed"),
        ("State", "On-hold (credit)", "held"),
        ("Status", "Partially shipped", None),
        ("Status", "-", None),
        ("On hold", "Yes", "held"),
        ("Cancelled", "no", None),
        ("Order status;Line status", "Open;Cancelled", "cancelled"),
        ("Status;Status text", "90;Closed", "closed"),
    ],
)
def test_the_usual_words_need_no_asking(read, header, cell, meaning):
    found = read(book(header, cell, ""))
    assert (found.inactive.get("L0"), ids(found)) == (meaning, ["L0", "L1"][bool(meaning) :])


@pytest.mark.parametrize("cell", ["Not cancelled", "Shipped (partly)", "Open - to be cancelled"])
def test_a_known_word_among_others_is_not_guessed_at(read, faults, cell):
    assert f"the status {cell!r}?" in faults(read, book("Status", cell))[0]


def test_unknown_statuses_are_one_question_with_two_ways_to_answer(read, faults):
    text = book("Status", "Open", "Z1", "z1", "Z2")
    [fault] = faults(read, text)
    assert "row 3, column Status: what is meant by the status 'Z1', 'Z2'?" in fault
    assert "--status 'Z1=open'" in fault
    assert fault.endswith("--column status=")
    assert ids(read(text, statuses={"Z1": "Held", "z2": "open", "open": "closed"})) == ["L3"]
    assert len(read(text, columns={"status": ""}).ingots) == 4
    assert "must mean open, closed" in faults(read, text, statuses={"Z1": "gone"})[0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ["2027-01-04", "2027-01-05"]),
        ("Status", ["10%", "80 %"]),
        ("Status", ["the drawing is with the customer"]),
        ("Status", [f"bay {n}" for n in range(20)]),
        ("Drawing status", ["Completed"]),
    ],
)
def test_a_column_that_is_no_order_status_only_gets_a_notice(read, header, cells):
    found = read(book(header, *cells))
    assert len(found.ingots) == len(cells)
    assert "only passes through; if it is the lines' status" in found.notices[0]


def test_a_state_of_the_union_is_no_status(read):
    found = read(book("State", "PA", "OH"))
    assert (ids(found), found.notices) == (["L0", "L1"], ())


def test_any_column_can_be_named_as_the_status(read, faults):
    assert ids(read(book("Remark", "", "Cancelled"), columns={"status": "Remark"})) == ["L0"]
    assert "no column is headed 'X'" in faults(read, book("Y", ""), columns={"status": "X"})[0]


def test_a_line_that_is_left_out_needs_no_sound_cells_and_frees_its_id(read):
    found = read(book("Status", "Open") + "L0;20;48;F;1;Cancelled\nL9;;48;F;never;Cancelled\n")
    assert (ids(found), found.inactive) == (["L0"], {"L9": "cancelled"})


def test_a_group_row_gives_its_status_to_the_rows_below(read):
    text = book("Status") + ";;;;;Open\nL0;20;48;F;1;\n;;;;;On hold\nL1;20;48;F;1;\n"
    assert read(text).inactive == {"L1": "held"}


def test_past_orders_are_demand_unless_they_were_cancelled(read):
    text = book("ordered;Status", "0;Shipped", "0;Cancelled", "0;On hold")
    assert ids(read(text, ordered="need")) == ["L0", "L2"]


@pytest.mark.parametrize("kind", SHEETS)
def test_a_hidden_row_is_held(read, kind):
    content = kind([HEADER, *([id_, 20, 48, "F", 1] for id_ in "ABC")], hidden={2})
    found = read(content)
    assert (ids(found), found.inactive) == (["A", "C"], {"B": "held"})
    [notice] = found.notices
    assert "row 3: left out 1 hidden line: 'B'" in notice
    assert ids(read(content, statuses={"hidden": "open"})) == ["A", "B", "C"]


@pytest.mark.parametrize("total", [45, 75])
def test_a_total_may_count_the_hidden_rows_or_not(read, total):
    lines = ([id_, weight, 48, "F", 1] for id_, weight in zip("ABC", (20, 30, 25), strict=True))
    assert ids(read(xlsx([HEADER, *lines, ["Total", total]], hidden={2}))) == ["A", "C"]


def test_a_plan_remembers_each_answer(run):
    Path("1.csv").write_text(book("Status", "Z1", "Z2"))
    Path("2.csv").write_text(book("Status", "Z1", "Z2", "Z3"))
    run("plan 1.csv --method thesis --status Z1=open --status Z2=held --out 1.json")
    assert "the status 'Z3'?" in run("check 2.csv 1.json").err
    notices = []
    assert cpmelt.check("2.csv", "1.json", statuses={"Z3": "closed"}, on_notice=notices.append).ok
    assert "1 held line, marked 'Z2'" in notices[0]


def test_a_new_word_is_asked_about_though_the_book_would_read_without_its_column(write, faults):
    path, before = write("book.csv", book("Flag", "Z1")), {"columns": {"status": "Flag"}}
    [fault] = faults(read_as_before, path, default_shop(), BookOptions(), before)
    assert "the status 'Z1'?" in fault
