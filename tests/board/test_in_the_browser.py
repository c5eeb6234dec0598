"""A planner's tasks. Controls are found by their labels, and results are read from the folder."""

import os
import re
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

import cpmelt
from tests.board.conftest import HEADER, LINES, START, WEEKS, export, saved, weeks
from tests.browser import drop_on, lift
from tests.parts import conftest as parts

expect = pytest.importorskip("playwright.sync_api").expect
Axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe


def button(page, name):
    """By its label, or by the first of the label's parts."""
    return page.get_by_role(
        "button", name=re.compile(f"^{re.escape(name).replace('/', '.')}($|[,:])")
    )


def press(page, *names):
    for name in names:
        button(page, name).click()


def piece(page, name):
    return button(page.get_by_role("region", name="Plan"), name)


def panel(page):
    return page.get_by_role("region", name="Details")


def is_told(page, text):
    expect(page.locator("#status")).to_contain_text(text)


def take(page):
    press(page, "Take")
    is_told(page, "is now the plan")


def drop_file(page, path):
    script = """([text, name]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    }"""
    expect(button(page, "Load export")).to_be_enabled()
    page.evaluate(script, [path.read_text(encoding="utf-8"), path.name])


def is_accessible(page):
    if shots := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(shots) / f"{len(os.listdir(shots)):02}.png")
    found = Axe().run(page)
    assert found.violations_count == 0, found.generate_report()


def test_start_from_an_empty_folder_and_answer_a_question_about_the_export(visit, tmp_path):
    page = visit(folder := tmp_path / "new")
    shop = page.get_by_label("Shop file")
    expect(shop).to_have_value(re.compile("min_heat = 125"))
    text = shop.input_value()
    shop.fill(text.replace("min_heat = 125", "min_heat = -3"))
    expect(page.locator(".editor .wrong")).to_contain_text(re.compile("min_heat = -3.*min_heat"))
    is_accessible(page)
    shop.fill(text.replace("min_heat = 125", "min_heat = 120"))
    page.get_by_label("First day to plan").fill(str(START))
    press(page, "Start")
    drop_file(page, export(folder, *LINES, header=HEADER.replace("grade", "Zq")))
    expect(page.get_by_role("dialog").get_by_role("cell", name="Müller")).to_be_visible()
    press(page, "Plan")
    page.get_by_role("dialog").get_by_label("Grade column").select_option("Zq")
    is_accessible(page)
    press(page, "Use")
    take(page)
    assert weeks(folder).keys() == WEEKS.keys()
    assert saved(folder).problem.shop.min_heat == 120


def test_take_in_the_next_mondays_export(page, folder):
    drop_file(page, export(folder, *LINES[1:], "F,25,44,G4,4,1,1,West"))
    press(page, "Date and columns")
    page.get_by_label("Day of the export").fill(str(START + timedelta(days=7)))
    press(page, "Plan")
    expect(panel(page).get_by_role("row", name="Poured -2 -260")).to_be_visible()
    expect(piece(page, "F")).to_have_accessible_name(re.compile("new$"))
    is_accessible(page)
    assert weeks(folder) == WEEKS
    take(page)
    assert weeks(folder) == {i: n for i, n in WEEKS.items() if n > 1} | {"F": 4}
    expect(piece(page, "A/1")).to_have_count(0)
    press(page, "Show history")
    expect(piece(page, "A/1")).to_have_accessible_name(re.compile("poured"))


def test_find_a_customer_and_see_why_a_piece_is_late_and_a_melt_is_short(page):
    expect(page.get_by_role("region", name="Totals")).to_contain_text("no plan can cost less")
    is_accessible(page)
    page.get_by_role("searchbox").fill("muller")
    expect(page.locator(".found")).to_have_accessible_name(re.compile("^B, .*1 week late, kept"))
    expect(panel(page)).to_contain_text(re.compile("Why it is late.*released"))
    is_accessible(page)
    press(page, "Week 4, Heat 1")
    expect(panel(page)).to_contain_text(re.compile("Why it is short.*G4"))


def test_drag_a_piece_and_see_each_cost_or_rule_then_undo_and_redo(page, folder):
    cost = saved(folder).objective
    lift(page, piece(page, "C"))
    expect(button(page, "Week 4, heat 1: Other grade")).to_be_visible()
    expect(button(page, "Week 2, new melt: Wrong date")).to_be_visible()
    is_accessible(page)
    drop_on(page, button(page, "Week 4, heat 1"))
    is_told(page, "this melt is G4")
    lift(page, piece(page, "C"))
    drop_on(page, piece(page, "Week 4, new melt: +135"))  # a late week, and one more heat
    is_told(page, "Moved C to week 4")
    assert (weeks(folder)["C"], saved(folder).objective) == (4, cost + 135)
    expect(piece(page, "C")).to_have_accessible_name(re.compile("1 week late, pinned"))
    press(page, "Undo")
    is_told(page, "Took back the move of C")
    assert weeks(folder) == WEEKS
    page.keyboard.press("Control+y")
    is_told(page, "Made again")
    assert weeks(folder)["C"] == 4


def test_drag_one_piece_of_a_line_then_the_line_then_a_melt(page, folder):
    for key, what, week, expected in [
        ("Control", "E/1", 1, {"E/2": 1}),
        ("Shift", "E/1", 2, {"E/1": 2, "E/2": 2}),
        ("CapsLock", "Week 2, Heat 2", 5, {"E/1": 5, "E/2": 5}),
    ]:
        page.keyboard.down(key)
        lift(page, piece(page, what))
        page.keyboard.up(key)
        drop_on(page, piece(page, f"Week {week}, new melt"))
        is_told(page, f"to week {week}")
        assert weeks(folder) == WEEKS | expected


def test_move_with_the_keyboard_alone(page, folder):
    expect(piece(page, "D")).to_be_visible()
    page.get_by_role("searchbox").focus()
    for key in "Tab", "End", "m":
        page.keyboard.press(key)
    expect(piece(page, "Week 5, best place")).to_be_focused()
    page.keyboard.press("Escape")
    expect(piece(page, "D")).to_be_focused()
    page.keyboard.press("m")
    expect(piece(page, "Week 5, best place")).to_be_focused()
    for key in "ArrowDown", "ArrowUp", "ArrowRight", "Enter":
        page.keyboard.press(key)
    is_told(page, "Moved D to week 5")
    expect(piece(page, "D")).to_be_focused()
    page.keyboard.press("m")
    page.get_by_label("Or type a date").fill(str(START + timedelta(days=38)))
    page.keyboard.press("Enter")
    is_told(page, "Moved D to week 6")
    assert weeks(folder)["D"] == 6


def test_improve_around_a_pin_and_then_without_it(visit, folder):
    cpmelt.move(folder, "D", 6)
    press(page := visit(folder), "Improve", "Close")
    is_told(page, "Nothing has been changed")
    piece(page, "D").click()
    press(page, "Unpin", "Improve")
    expect(piece(page, "D")).to_have_accessible_name(re.compile("moved from week 6"))
    is_accessible(page)
    take(page)
    assert weeks(folder) == WEEKS


def test_stop_a_search_in_a_foundry_and_quote_by_pattern(visit, tmp_path):
    page = visit(folder := tmp_path / "new")
    page.get_by_role("radio", name=re.compile("^Foundry")).check()
    press(page, "Try it with invented orders")
    expect(panel(page)).to_contain_text(re.compile(r"Lowest cost so far\s*\d"))
    press(page, "Stop")
    take(page)
    expect(page.get_by_role("region", name="Totals")).to_contain_text("Late castings")
    assert "week" not in page.locator("body").inner_text().lower()
    assert saved(folder).audit.ok
    press(page, "Quote")
    page.get_by_role("dialog").get_by_label("Pattern").fill("P-112")
    expect(page.get_by_role("dialog").get_by_label("Weight")).to_have_value("0.4")


def test_try_an_outage_and_leave_it_then_take_other_prices(page, folder):
    shop = (folder / "shop.toml").read_text()
    press(page, "Outage")
    page.get_by_label("From").fill(str(START + timedelta(days=21)))
    is_accessible(page)
    press(page, "Try it")
    expect(piece(page, "D")).to_have_accessible_name(re.compile("moved from week 4"))
    press(page, "Leave", "Prices")
    assert (weeks(folder), (folder / "shop.toml").read_text()) == (WEEKS, shop)
    page.get_by_label("Waste, per t").fill("2")
    press(page, "Try it")
    take(page)
    assert saved(folder).objective == 2 * 25 + 10
    press(page, "Undo")
    is_told(page, "Took back")
    assert (folder / "shop.toml").read_text() == shop


def test_choose_among_the_trade_offs(visit, folder):
    cpmelt.update(folder, export(folder, *LINES, "F,25,44,G4,6,1,6,West"), on=START)
    press(page := visit(folder), "Trade-offs")
    panel(page).get_by_role("button", name=re.compile("^0 t of waste")).click()
    expect(piece(page, "D")).to_have_accessible_name(re.compile("2 weeks late"))
    is_accessible(page)
    take(page)
    assert (weeks(folder)["D"], saved(folder).figures.waste) == (6, 0)


def test_quote_a_date_and_promise_the_cheapest(page, folder):
    press(page, "Quote")
    for label, text in {"Grade": "G4", "Weight": "25", "Diameter": "44", "Order num": "N7"}.items():
        page.get_by_role("dialog").get_by_label(label).fill(text)
    is_accessible(page)
    press(page, "Find dates")
    expect(button(page, "Earliest")).to_contain_text("week 1")
    is_accessible(page)
    button(page.get_by_role("listitem").filter(has_text="Cheapest: week 4"), "Promise").click()
    expect(piece(page, "N7")).to_have_accessible_name(re.compile("promised for week 4$"))
    is_told(page, "Promised")
    assert weeks(folder) == WEEKS | {"N7": 4}


def test_record_a_poured_heat_and_a_scrapped_piece(page, folder):
    press(page, "Week 1, Heat 1+2", "Poured")
    is_told(page, "Recorded the pour")
    piece(page, "A/1").click()
    expect(button(page, "Move")).to_have_count(0)
    page.get_by_role("checkbox", name="A/2").uncheck()
    press(page, "Scrapped")
    take(page)
    outcomes = [p.outcome or "" for _, _, p in saved(folder).plan.pours() if p.ingot.line == "A"]
    assert sorted(outcomes) == ["", "poured", "scrapped"]


def test_on_a_later_day_what_is_assumed_is_in_sight_and_can_be_corrected(visit, folder):
    page = visit(folder, on=START + timedelta(days=10))
    plan = page.get_by_role("region", name="Plan")
    expect(plan).to_contain_text("2 ingots of week 1 are assumed to be poured")
    press(page, "Week 1, Heat 1+2", "Missed")
    take(page)
    expect(plan).to_contain_text("Missed")
    assert (weeks(folder)["B"], weeks(folder)["A/1"] > 2) == (2, True)
    piece(page, "D").click()
    press(page, "Poured")
    expect(panel(page)).to_contain_text("Was it poured out of turn?")
    assert "D" in weeks(folder)
    is_accessible(page)
    take(page)
    expect(piece(page, "D")).to_be_visible()
    assert "D" not in weeks(folder)


def test_print_heat_sheets_and_download_the_workbook(page):
    with page.expect_download() as download:
        press(page, "Workbook")
    with open(download.value.path(), "rb") as file:
        assert openpyxl.load_workbook(file)["Plan"].max_row == 1 + len(WEEKS)
    page.evaluate("() => { window.print = () => { document.title = 'printed' } }")
    press(page, "Heat sheets")
    page.get_by_role("dialog").get_by_label("To").select_option("2")
    press(page, "Print")
    expect(page).to_have_title("printed")
    page.emulate_media(media="print")
    expect(page.get_by_role("heading")).to_have_text([re.compile("^Week 1"), re.compile("^Week 2")])
    expect(page.get_by_role("cell", name="Müller")).to_be_visible()


def test_see_a_change_from_the_command_line_and_never_overwrite_it(page, folder):
    press(page, "Shop")
    expect(page.get_by_text("The shop is in order")).to_be_visible()
    cpmelt.move(folder, "D", 5)
    is_told(page, "changed elsewhere")
    press(page, "Try it")
    expect(page.get_by_role("dialog")).to_contain_text("it has changed since")


def test_mend_a_shop_file_that_cannot_be_read(visit, folder):
    shop = (folder / "shop.toml").read_text()
    (folder / "shop.toml").write_text("heats_per_week = many\n")
    press(page := visit(folder), "Edit the shop")
    page.get_by_label("Shop file").fill(shop)
    press(page, "Save")
    expect(piece(page, "D")).to_be_visible()


def test_markup_in_a_book_stays_text(visit, folder):
    bold = "<b onclick=x>'&amp;]"
    cpmelt.update(folder, export(folder, *LINES, f"{bold},130,72,{bold},3,1,3,{bold}"), on=START)
    piece(page := visit(folder), bold).click()
    expect(panel(page).get_by_role("heading", name=bold)).to_be_visible()
    lift(page, piece(page, bold))
    drop_on(page, piece(page, "Week 5, new melt"))
    is_told(page, f"Moved {bold} to")
    expect(page.locator("b")).to_have_count(0)


def test_give_a_parts_list_answer_for_a_flag_and_a_unit_and_quote_a_part(visit, tmp_path):
    (shop := tmp_path / "shop.toml").write_text(parts.SHOP)
    (listed := tmp_path / "parts.csv").write_text(parts.PARTS)
    cpmelt.init(folder := tmp_path / "f", start=START, shop=shop)
    page, due = visit(folder), START + timedelta(days=21)
    lines = f"A,HUB,6,{due},Set,", f"B,CAP,2,{due},pcs,X", f"C,CAP,3,{due},pcs,"
    drop_file(page, export(folder, *lines, header=f"{parts.HEADER},UoM,F7"))
    with page.expect_file_chooser() as chooser:
        press(page, "Add a parts list")
    chooser.value.set_files(listed)
    is_told(page, "The parts list is saved")
    press(page, "Plan")
    page.get_by_label("Pieces in one Set").fill("3")
    is_accessible(page)
    press(page, "Use")
    expect(button(page, "Take back")).to_be_visible()
    press(page, "F7: cancelled")
    take(page)
    assert cpmelt.check(folder).pours.groupby("order_line")["castings"].sum().to_dict() == {
        "A": 20,
        "C": 3,
    }
    page.get_by_text("How the export was read").click()
    expect(panel(page).get_by_role("row", name="F7 cancelled you said so")).to_be_visible()
    is_accessible(page)
    press(page, "Quote")
    page.get_by_label("Part").fill("CAP")
    press(page, "Find dates")
    expect(panel(page)).to_contain_text(re.compile(r"Earliest.*ships \d{4}"))
