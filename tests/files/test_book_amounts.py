"""Quantities and weights: used, checked or asked about, and never misread in silence."""

import pytest


def book(headers, *rows):
    lines = (f"L{n},48,F,1,{row}" for n, row in enumerate(rows))
    return "\n".join([f"id,diameter,grade,due,{headers}", *lines]) + "\n"


def weights(read_book):
    return [float(ingot.weight) for ingot in read_book.ingots]


@pytest.mark.parametrize(
    "header",
    [
        *("Qty", "Order Qty", "QTY_ORDERED", "OrderQuantity", "Qty.", "Pcs", "No. of pieces"),
        *("Required Qty", "Menge", "Bestellmenge", "Stückzahl", "Quantity (pcs)", "Open Qty"),
        *("Outstanding Quantity", "Qty Remaining", "Balance Qty", "Number of ingots"),
        *("No. off", "Qté", "Aantal", "Qty Backordered"),
    ],
)
def test_a_quantity_in_its_usual_spellings(read, header):
    assert weights(read(book(f"weight,{header}", "20,2", "25,1"))) == [20, 20, 25]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Qty,Open Qty", "5,2"),
        ("Qty Remaining,Order Qty", "2,5"),
        ("Order Qty,Delivered Qty", "5,3"),
        ("Ordered,Shipped,Open", "5,3,2"),
        ("Bestellmenge,Offene Menge", "5,2"),
        ("Qty,To pour", "5,2"),
        ("Qty,Bal Due", "5,2"),
        ("Quantity,Qty to be delivered", "5,2"),
    ],
)
def test_what_is_open_comes_before_what_was_ordered(read, headers, cells):
    text = book(f"weight,{headers}", f"20,{cells}")
    assert weights(read(text)) == [20, 20]
    assert "the pieces to pour are" in read(text).notices[0]
    assert weights(read(text, book_lists="all")) == [20] * 5
    past = book(f"weight,Order date,{headers}", f"20,0,{cells}")
    assert weights(read(past, ordered="need", book_lists="open")) == [20] * 5


def test_a_line_of_none_is_skipped_whatever_else_it_lacks(read):
    found = read(book("weight,Open Qty", "20,1") + "DONE,,,,,0\n")
    assert weights(found) == [20]
    assert "row 3: skipped 'DONE'" in found.notices[-1]


@pytest.mark.parametrize("header", ["Lot size", "Confirmed qty", "Amount", "Number", "Ordered"])
def test_a_column_that_may_be_the_quantity_is_asked_about(read, faults, header):
    text = book(f"weight,{header}", "20,3", "25,2")
    assert f"--column 'quantity={header}'" in faults(read, text)[0]
    assert len(read(text, columns={"quantity": header}).ingots) == 5
    assert len(read(text, columns={"quantity": ""}).ingots) == 2


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Qty,Unit weight,Total weight", "3,20,60"),
        ("Qty,Weight,Weight each", "3,60,20"),
        ("Qty,Line weight", "3,60"),
        ("Qty,Extended Wt (kg)", "3,60000"),
        ("Qty,kg/pc", "3,20000"),
        ("Menge,Stückgewicht,Gesamtgewicht", "3,20,60"),
        ("Qty (t),Piece weight", "60,20"),
        ("Qty,UoM,Unit weight", "60,TO,20"),
        ("Qty,Weight", "60 t,20"),
        ("Order Qty,Open Qty,Open weight", "5,3,60"),
        ("Order Qty,Open Qty,Total weight", "5,3,100"),
    ],
)
def test_three_pieces_of_twenty_tons(read, headers, cells):
    assert weights(read(book(headers, cells))) == [20, 20, 20]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (book("Qty,Unit weight,Total weight", "3,20,80"), "3 × 20 in 'Unit weight' is not 80"),
        (book("Qty (t),Piece weight", "50,20"), "no whole number of pieces of 20 t"),
        (book("Qty,Weight", "1,20", "1,25") + "Total,,,,2,70\n", "the rows add up to 45"),
        (book("Qty,Weight", "1,20", "1,25") + "Total,,,,3,45\n", "the rows add up to 2"),
        (book("Qty,Weight", "2,20", "1,25") + "Total,,,,3,45\n", "without the quantities"),
        (book("Qty,Weight", "1,6", "2,12.2", "3,18", "4,25"), "grows with the quantity"),
        (book("Qty,Weight,Blank", "2,40,20", "1,25,25"), "is the quantity times 'Blank'"),
        (book("Qty,Tonnage", "2,40"), "a piece's weight or the line's"),
        (book("Order Qty,Open Qty,Weight", "2,,20"), "the open quantity is empty"),
    ],
    ids=lambda value: value[-24:],
)
def test_reading_stops_where_the_files_own_figures_disagree(read, faults, text, cause):
    assert cause in faults(read, text)[0]


@pytest.mark.parametrize(
    ("header", "cells"), [("Number", "23"), ("Ordered", "01"), ("ordered", "32")]
)
def test_a_row_number_or_an_order_week_is_no_quantity(read, header, cells):
    assert len(read(book(f"weight,{header}", *(f"20,{cell}" for cell in cells))).ingots) == 2


def test_ordered_is_the_week_where_that_is_needed(read):
    text = book("weight,Ordered", "20,3", "25,2")
    assert [ingot.ordered for ingot in read(text, ordered="need").ingots] == [3, 2]


def test_the_user_settles_whose_weight_it_is(read):
    text = book("Qty,Weight", "2,40", "1,25") + "Total,,,,3,65\n"
    assert weights(read(text, columns={"line_weight": "Weight"})) == [20, 20, 25]
    assert weights(read(text, columns={"weight": "Weight"})) == [40, 40, 25]


def test_a_total_of_quantity_times_weight_confirms_a_pieces_weight(read):
    assert weights(read(book("Qty,Weight", "2,20", "1,25") + "Total,,,,3,65\n")) == [20, 20, 25]
