"""Every column has a role, is shown to be harmless, or is put to the planner."""

from datetime import date
from pathlib import Path

import pytest

import cpmelt
from cpmelt.files import BookOptions, read_book
from heuristics.problem import Shop
from tests.files.erp import export
from tests.files.erp.judge import ASKED, NAMED, RIGHT, judged

EXPORTS = Path(__file__).parents[1] / "fixtures" / "misread"
START, SHOP = date(2027, 3, 1), Shop(6, 20, 30)
HEADER = "Order,Grade,Unit weight (t),Qty,Due date"
QUANTITIES = 12, 8, 20, 6, 10, 4


def shipped(name, **options):
    return read_book(EXPORTS / f"{name}.csv", SHOP, BookOptions(START, **options))


def text_with(**columns):
    """Six lines of 60 pieces in all, with more columns, whose cells are parted by bars."""
    cells = zip(*(each.split("|") for each in columns.values()), strict=True)
    lines = (
        f"S{n},C45,{n + 1},{quantity},2027-03-{15 + n},{','.join(more)}"
        for n, (quantity, more) in enumerate(zip(QUANTITIES, cells, strict=True))
    )
    return "\n".join([f"{HEADER},{','.join(columns)}", *lines, ""])


@pytest.fixture
def book(read):
    return lambda columns, **options: read(text_with(**columns), SHOP, start=START, **options)


@pytest.mark.parametrize(
    ("name", "pieces", "notice"),
    [
        ("stop-flags", 7, "'Too expensive' under 'Reason for rejection'"),
        ("document-type", 4, "'Return Order' under 'Document Type'"),
        ("false-open-qty", 9, "'Backorder Qty' gives 0 where the other columns give 4"),
        ("cast-qty", 2, "'Order Qty' less 'Cast Qty'"),
        ("produced-qty", 5, "'Produced Qty' shows as made"),
        ("cancelled-qty", 7, "'Qty canceled'"),
        ("delivered-weight", 6, "'Delivered weight (kg)'"),
        ("uom-flip", 12, "row 5"),
        ("pack-units", 31, "read each 'Dozens' as 12 pieces"),
        ("negative-line", 8, "R007"),
        ("schedule-lines", 9, "ends in its 'Schedule Line'"),
        ("weighed-rest", 6, "9.86"),
    ],
)
def test_clear_evidence_is_read_with_a_notice(name, pieces, notice):
    found = shipped(name)
    assert len(found.ingots) == pieces
    assert notice in "\n".join(found.notices)
    assert "passes through" not in "".join(found.notices)


def test_a_flag_that_is_named_as_the_status_leaves_the_status_read():
    options = {"columns": {"status": "Deletion indicator"}, "statuses": {"X": "cancelled"}}
    assert len(shipped("flag-hides-status", **options).ingots) == 7


def test_an_open_weight_counts_pieces_and_does_not_lighten_them():
    assert [i.weight for i in shipped("open-weight").ingots if i.line == "S1-1"] == [5, 5]


def test_a_line_s_own_date_outranks_its_order_s():
    days = {i.line: i.due_date for i in shipped("line-date").ingots}
    assert days == {"S1-1": date(2027, 3, 15), "S1-2": date(2027, 5, 20)}


def test_a_count_in_a_book_without_a_quantity_is_asked_about(faults):
    due = {"due": "Wanted by"}
    [question] = faults(shipped, "ordered", columns=due)
    assert "'Ordered'" in question
    assert "17" in question
    assert len(shipped("ordered", columns=due | {"quantity": "Ordered"}).ingots) == 17


@pytest.mark.parametrize(
    ("cells", "at_stake", "role", "pieces"),
    [
        ("|X||||", "8 pieces in 1 line", "cancelled", 52),
        ("0|0|1|0|0|1", "24 pieces in 2 lines", "held", 36),
        ("|||2026-11-02||", "6 pieces in 1 line", "closed", 54),
        ("||Z3|||", "20 pieces in 1 line", "cancelled", 40),
        ("5|0|20|0|7|0", "42 pieces in 3 lines", "delivered_quantity", 28),
        ("5|0|60|0|35|0", "42 pieces in 3 lines", "made_weight", 28),
    ],
)
def test_a_likely_reading_under_an_unknown_header_is_asked_about(
    book, faults, cells, at_stake, role, pieces
):
    [question] = faults(book, {"ZZFLD07": cells})
    assert "'ZZFLD07'" in question
    assert at_stake in question
    assert f"'ZZFLD07={role}'" in question
    assert "'ZZFLD07=none'" in question
    assert len(book({"ZZFLD07": cells}, roles={"ZZFLD07": role}).ingots) == pieces
    unread = book({"ZZFLD07": cells}, roles={"zzfld07": "none"})
    assert (len(unread.ingots), unread.notices) == (60, ())


@pytest.mark.parametrize(
    "columns", [{"Off the floor": "-|4|-|-|2|-"}, {"Cust Rev Date": "|2027-05-24||||"}]
)
def test_a_harmless_word_does_not_hide_what_the_cells_suggest(book, columns):
    assert f"the column {next(iter(columns))!r}" in book(columns).notices[0]


def test_harmless_columns_are_quiet(book):
    columns = {
        "Customer": "Ames|Bolt|Ames||Bolt|Cole",
        "Price": "3|2|5|1|4|4",
        "Drawing No": "D-1001||D-1002|||",
        "Rev": "1|2|0|1|0|3",
        "Rush": "X|||||",
        "Order date": "2027-01-05|2027-01-06|2027-01-06|2027-01-08|2027-02-01|2027-02-02",
        "ZZREF": "4500012|4500013||4500019||",
    }
    found = book(columns)
    assert (len(found.ingots), found.notices) == (60, ())
    assert [each.role for each in found.columns[5:]] == ["none"] * len(columns)


def test_doubtful_columns_share_one_notice(book):
    found = book({"Bidozi": "10|15|10|35|10|15", "Mesaso": "|Doppione||||"})
    [notice] = found.notices
    assert "'Bidozi'" in notice
    assert "'Mesaso'" in notice
    assert "'Doppione'" in notice


@pytest.mark.parametrize("cells", ["K|K|E|K|K|K", "E|E|H|E|E|E", "Y|Y|N|Y|Y|Y", "1|1|0|1|1|1"])
def test_a_no_is_known_by_the_yes_beside_it(book, cells):
    assert len(book({"F1": cells}, roles={"F1": "open"}).ingots) == 40


def test_two_unknown_words_in_a_flag_are_asked_about(book, faults):
    columns, roles = {"F1": "nem|nem|igen|nem|nem|nem"}, {"F1": "closed"}
    [question] = faults(book, columns, roles=roles)
    assert "'igen'" in question
    assert "'nem'" in question
    statuses = {"igen": "closed", "nem": "open"}
    assert len(book(columns, roles=roles, statuses=statuses).ingots) == 40


@pytest.mark.parametrize("header", ["UOM", "Per"])
def test_an_unknown_unit_is_asked_about(book, faults, header):
    columns = {header: "pcs|pcs|pcs|pcs|pcs|Set"}
    [question] = faults(book, columns)
    assert "how many pieces is one 'Set'?" in question
    assert len(book(columns, units={"set": 3}).ingots) == 68


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"roles": {"F1": "canceld"}}, "did you mean cancelled"),
        ({"roles": {"F2": "none"}}, "no column is headed 'F2'"),
        ({"units": {"set": "0"}}, "'set' must be 1 to"),
    ],
)
def test_a_bad_answer_is_refused(book, faults, options, cause):
    assert cause in "\n".join(faults(book, {"F1": "|||||"}, **options))


def test_a_small_stock_list_may_match_a_product_by_chance(read):
    text = "id,grade,weight,quantity,Rack\nK1,C45,6,2,3\nK2,C45,4,1,4\n"
    assert [i.weight for i in read(text, SHOP, is_stock=True).ingots] == [6, 6, 4]


def test_the_reading_is_shown_with_its_questions(run):
    Path("a.csv").write_text(text_with(Deleted="X|||||", ZZFLD07="|X||||", Price="1|2|3|4|5|6"))
    shop = EXPORTS / "shop.toml"
    reading = cpmelt.columns("a.csv", shop=shop)
    assert [*reading.table.role] == [
        "id",
        "grade",
        "weight",
        "quantity",
        "due",
        "cancelled",
        "?",
        "none",
    ]
    assert reading.table["values"][5] == "'X'"
    assert len(reading.questions) == 1
    done = run(f"columns a.csv --shop {shop}")
    assert "--role 'ZZFLD07=cancelled'" in " ".join(done.out.split())


def test_a_folder_asks_once_and_again_only_of_a_new_or_renamed_column(run):
    def update(flags="", **columns):
        Path("a.csv").write_text(text_with(**columns))
        return run(f"update f a.csv --on {START} --repeatable --time-limit 0.2 {flags}")

    def roles():
        return dict(cpmelt.columns("f").table[["column", "role"]].to_numpy()[5:])

    assert run(f"init f --start {START} --shop {EXPORTS / 'shop.toml'}").status == 0
    assert "'F1'" in update(F1="|X||||", F2="X|||||").err
    assert update("--role F1=held --role F2=none", F1="|X||||", F2="X|||||").status == 0
    assert update(F2="||X|||", F1="|||X||").status == 0
    assert roles() == {"F2": "none", "F1": "held"}

    asked = update(F1="|||X||", F2="||X|||", F3="X|||||")
    assert asked.status == 2
    assert "'F3'" in asked.err
    assert "'F1'" not in asked.err
    asked = update(Stufe="|||Zurück an Vertrieb||", F2="||X|||")
    assert asked.status == 2
    assert "what was headed 'F1'" in " ".join(asked.err.split())
    assert update("--role Stufe=held", Stufe="|||Zurück an Vertrieb||", F2="||X|||").status == 0
    assert roles() == {"Stufe": "held", "F2": "none"}


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_no_synthetic_export_is_silently_wrong(first):
    for seed in range(first, first + 30):
        assert judged(export(seed)).verdict in (RIGHT, ASKED, NAMED), seed
        assert judged(export(seed, clean=True)).verdict in (RIGHT, ASKED), seed


@pytest.mark.parametrize(
    ("header", "cells", "role", "pieces"),
    [
        ("Heat No", "H7731|H7735||||", "closed", 40),
        ("% Delivered", "0|50|25|100|0|0", "delivered_percent", 45),
        ("Remarks", "|ring first|CANCELLED by mail of 2 March||hold at 900 C|", "remarks", 40),
        (
            "Comments",
            "cust. cancelled 2/12|DO NOT POUR - new dwg|do not pour with 4140|||",
            "remarks",
            40,
        ),
        ("per_delivered", "0|50|25|100|0|0", "delivered_percent", 45),
        ("Rj", "||10|||", "cancelled", 40),
    ],
)
def test_a_question_offers_the_answer_that_is_right(book, faults, header, cells, role, pieces):
    [question] = faults(book, {header: cells})
    assert f"'{header}={role}'" in question
    assert len(book({header: cells}, roles={header: role}).ingots) == pieces


def test_codes_that_look_like_a_no_are_a_status(book, faults):
    [question] = faults(book, {"stat": "O|O|C|P|O|F"})
    assert "'stat=status'" in question


@pytest.mark.parametrize(
    ("columns", "pieces"),
    [
        ({"Job shipped qty": "2|0|5|0|0|0", "Stock shipped qty": "0|1|5|0|0|0"}, 47),
        ({"Dispatched qty": "2|1|5|0|0|0", "Delivered qty": "0|1|5|0|0|0"}, 52),
        ({"Shipped qty": "2|0|5|0|0|0", "Invoiced qty": "0|1|5|0|0|0"}, 52),
    ],
)
def test_two_columns_of_one_stage_add_up_only_if_neither_follows_the_other(book, columns, pieces):
    assert len(book(columns).ingots) == pieces


def test_a_new_date_holds_where_it_is_given(book):
    columns = {"Rescheduled to": "|2027-04-26||||"}
    assert "'Rescheduled to=new_due'" in book(columns).notices[0]
    days = {i.line: i.due_date for i in book(columns, roles={"Rescheduled to": "new_due"}).ingots}
    assert (days["S0"], days["S1"]) == (date(2027, 3, 15), date(2027, 4, 26))


def test_deliveries_that_repeat_their_line_s_quantity_pour_it_once(read):
    lines = "A,C45,5,7,2027-03-15,1,3", "A,C45,5,7,2027-04-15,2,4", "B,C45,5,2,2027-03-15,1,2"
    text = "\n".join([f"{HEADER},Sched. line,Sched. qty", *lines])
    assert len(read(text, SHOP, start=START).ingots) == 9


def test_a_quantity_in_the_base_unit_counts_pieces(read):
    text = HEADER.replace("Qty", "Quantity (Base)") + "\nA,C45,5,7,2027-03-15"
    assert len(read(text, SHOP, start=START).ingots) == 7


def test_a_broken_quantity_is_a_weight_only_where_it_holds_pieces(read, faults):
    text = f"{HEADER},F2\nA,C45,1.2,2.4,2027-03-15,t\nB,C45,2,6,2027-03-15,t"
    assert len(read(text, SHOP, start=START).ingots) == 5
    light = text.replace(",t", ",kg")
    assert "whole number" in faults(read, light, SHOP, start=START)[0]


def test_an_empty_backorder_is_none(book):
    columns = {"Shipped qty": "2|||||", "Backorder qty": "10|||||"}
    assert len(book(columns).ingots) == 58


def test_an_open_weight_with_a_weighed_remainder_is_asked_about(book, faults):
    [question] = faults(book, {"ZZFLD07": "12|16|31.6|24|50|0.7"})
    assert "'ZZFLD07=open_weight'" in question


def test_a_backorder_of_none_that_nothing_explains_is_asked_about(book, faults):
    [question] = faults(book, {"Backorder qty": "7|0|20|6|10|4"})
    assert "'Backorder qty=open_quantity'" in question
