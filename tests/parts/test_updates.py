"""A line of 90 HUB has 10 spares, in 25 boxes. It is overdue, so each day pours 20 castings."""

from pathlib import Path

import openpyxl
import pytest

import cpmelt
from tests.parts.conftest import HEADER, PARTS
from tests.parts.test_reading import workbook


def hubs(quantity):
    return f"A,HUB,{quantity},2027-03-12"


@pytest.fixture
def begun(foundry):
    def begun(book_lists="open"):
        foundry.init(f"--book-lists {book_lists}")
        foundry.update(0, hubs(90))
        assert foundry.balance == {"New": (90, 10, 25), "Open now": (90, 10, 25)}
        return foundry

    return begun


@pytest.mark.parametrize(
    ("book_lists", "quantities"), [("open", (70, 50)), ("unshipped", (90, 70)), ("all", (90, 90))]
)
def test_spares_are_given_once(begun, book_lists, quantities):
    foundry = begun(book_lists)
    for day, quantity in enumerate(quantities, 1):
        foundry.update(day, hubs(quantity))
        foundry.update(day, hubs(quantity))
        left = 90 - 20 * day, 10, 25 - 5 * day
        assert foundry.balance == {"Open before": left, "Open now": left}
    assert foundry.run("check f").status == 0


@pytest.mark.parametrize(
    ("book_lists", "quantity"), [("open", 57), ("open", 50), ("unshipped", 90), ("all", 90)]
)
def test_scrap_is_first_set_against_the_spares(begun, book_lists, quantity):
    """Whether or not the export knows of it."""
    foundry = begun(book_lists)
    said = foundry.update(2, hubs(quantity), flags="--scrapped A=7").said
    assert (foundry.balance["Scrapped"], foundry.balance["Open now"]) == ((7, -7, 0), (57, 3, 15))
    assert "7 castings scrapped, within the spares" in said
    foundry.do("mark f --scrapped A=8 --on 2027-03-03")
    assert (foundry.balance["Scrapped"], foundry.balance["Open now"]) == ((8, 0, 2), (65, 3, 17))
    lost = (
        4 if box.get("outcome") else box.get("scrapped", 0) for box in foundry.boxes(ahead=False)
    )
    assert sum(lost) == 15


def test_a_scrapped_box_within_the_spares_is_not_made_again(begun):
    foundry = begun("unshipped")
    said = foundry.update(1, hubs(90), flags="--scrapped A/2").said
    assert foundry.balance["Open now"] == (74, 6, 20)
    assert "Nothing is planned in place" not in said


def test_scrap_may_be_typed_into_the_workbook(begun):
    foundry = begun("unshipped")
    foundry.update(1, hubs(90))
    book = openpyxl.load_workbook("f/plan.xlsx")
    rows = list(book["Plan"].iter_rows())
    column = {cell.value: n for n, cell in enumerate(rows[0])}
    next(row for row in rows if row[column["id"]].value == "A/1")[column["scrapped"]].value = 3
    book.save("f/plan.xlsx")
    for day in (2, 3):
        foundry.update(day, hubs(90))
        assert foundry.balance["Open now"][:2] == (93 - 20 * day, 7)


def test_more_cannot_be_scrapped_than_was_poured(begun):
    done = begun().run("mark f --scrapped A=21 --on 2027-03-01")
    assert done.status == 2
    assert "20 good castings of it had been poured" in done.err


def test_an_open_list_that_shows_scrap_uses_the_spares(begun):
    foundry = begun()
    foundry.update(2, hubs(56))
    assert foundry.balance["Open now"] == (56, 4, 15)


def test_an_open_list_that_has_not_moved_denies_the_pours(begun):
    foundry = begun()
    assert "still listed as open" in foundry.update(1, hubs(90)).said
    assert foundry.balance["Open now"] == (90, 10, 25)
    foundry.update(1, hubs(90), flags="--poured A/1-5")
    assert foundry.balance["Open now"] == (70, 10, 20)


@pytest.mark.parametrize(
    ("quantity", "row", "now"), [(88, "New", (88, 12, 25)), (52, "Cancelled", (52, 8, 15))]
)
def test_a_changed_order_moves_its_spares(begun, quantity, row, now):
    """It is 108 or 72 in all."""
    foundry = begun("all")
    foundry.update(1, hubs(quantity + 20))
    assert (foundry.balance[row][0], foundry.balance["Open now"]) == (quantity - 70, now)


def test_a_fall_beyond_what_was_poured_is_cancelled(begun):
    foundry = begun("unshipped")
    foundry.update(1, hubs(52))
    assert (foundry.balance["Cancelled"][0], foundry.balance["Open now"]) == (-18, (52, 8, 15))


def test_unshipped_ingots_are_not_poured_again(run):
    Path("e.csv").write_text("id,weight,diameter,grade,due,quantity\nA,130,100,G,1,5\n")
    cpmelt.init("f", start="2027-03-01", book_lists="unshipped")
    left = []
    for day, quantity in (("01", 5), ("08", 5), ("08", 3), ("08", 2)):
        Path("e.csv").write_text(
            f"id,weight,diameter,grade,due,quantity\nA,130,100,G,1,{quantity}\n"
        )
        left.append(
            cpmelt.update("f", "e.csv", on=f"2027-03-{day}", time_limit=0.3).balance["pieces"][
                "open now"
            ]
        )
    assert left == [5, 3, 3, 2]


@pytest.mark.parametrize("export", ["orders.csv", ""])
def test_a_changed_parts_list_is_reported_and_leaves_history_alone(begun, export):
    foundry = begun("unshipped")
    foundry.update(2, hubs(90))
    history = foundry.boxes(ahead=False)
    Path("f/parts.csv").write_text(PARTS.replace("5,50%,4,10%", "8,50%,2,30%"))
    said = foundry.do(f"update f {export} --on 2027-03-03").said
    assert "HUB (weight 8, not 5; castings in a box 2, not 4" in said
    assert foundry.boxes(ahead=False) == history
    assert foundry.balance["Open now"] == (50, 10, 30)
    assert "have changed" not in foundry.update(2, hubs(90)).said


@pytest.mark.parametrize("in_workbook", [False, True])
def test_a_quote_needs_only_a_part_and_a_quantity(foundry, in_workbook):
    workbook("both.xlsx", Orders=f"{HEADER}\n{hubs(18)}", Parts=PARTS)
    foundry.write(orders=f"{HEADER}\n{hubs(18)}")
    foundry.run("init f --start 2027-03-01 --shop shop.toml")
    foundry.do(
        f"update f {'both.xlsx' if in_workbook else 'orders.csv --parts parts.csv'} --on 2027-03-01"
    )
    assert "Promise to ship on 2027-03-05" in foundry.do("quote f --part CAP --quantity 2").said
    assert (
        "No: it cannot be shipped by 2027-03-04"
        in foundry.do("quote f --part CAP --due 2027-03-04").said
    )
    foundry.do("quote f --part CAP --quantity 2 --due 2027-03-14 --promise")
    assert foundry.plan["promises"] == {"NEW/1": 9, "NEW/2": 9}
    assert "must be 1 or more" in foundry.run("quote f --part CAP --quantity 0").err
    assert "lacks 'ODD'" in foundry.run("quote f --part ODD").err


def test_the_sheets_give_castings_finished_weight_and_the_day_to_ship(begun):
    begun()
    book = openpyxl.load_workbook("f/plan.xlsx")
    rows = [row[:6] for row in book["Heat sheets"].iter_rows(values_only=True)]
    assert ("A/1", None, "HUB", "4 × 5", 40, "2027-03-15") in rows
    header, line = book["Orders"].iter_rows(values_only=True)
    told = dict(zip(header, line, strict=True))
    names = "Castings", "Spares", "Boxes", "Finished (kg)", "Poured (kg)", "Ship by", "Ships"
    assert [told[name] for name in names] == [90, 10, 25, 500, 1000, "2027-03-12", "2027-03-19"]


def test_another_parts_list_is_said_to_hold_for_one_update(begun):
    foundry = begun("unshipped")
    assert "stays the folder's" not in foundry.update(1, hubs(90), flags="--parts parts.csv").said
    foundry.write(parts=PARTS.replace("HUB,WCB,5", "HUB,WCB,6"))
    assert "stays the folder's" in foundry.update(1, hubs(90), flags="--parts parts.csv").said
    assert Path("f/parts.csv").read_text() == PARTS
