import re
from collections import Counter
from dataclasses import replace
from datetime import date

import openpyxl
import pytest

import cpmelt
from cpmelt.report_parts.heat_sheets import ROWS_A_PAGE, heat_sheets
from tests.shops import FOUNDRY, ROOT, lot

EXPORTS = sorted((ROOT / "instances" / "mondays").glob("export-*.xlsx"))
QUICK = {"time_limit": 1, "repeatable": True, "on_notice": print}


@pytest.fixture(scope="module")
def replanned():
    first = cpmelt.plan(EXPORTS[0], start="2027-03-01", book_lists="open", **QUICK)
    return cpmelt.replan(EXPORTS[1], first, 2, **QUICK)


@pytest.fixture(scope="module")
def workbook(replanned, tmp_path_factory):
    replanned.schedule.save(path := tmp_path_factory.mktemp("out") / "p.xlsx")
    return openpyxl.load_workbook(path)


def words(sheets):
    return " ".join(str(cell) for sheet in sheets for row in sheet.values for cell in row if cell)


def test_all_three_reports_tell_the_same(replanned, workbook, tmp_path):
    replanned.schedule.save(tmp_path / "p.html")
    page = re.sub("<[^>]*>", " ", (tmp_path / "p.html").read_text())
    printouts = words(sheet for sheet in workbook if sheet.title != "Plan")
    for text in (str(replanned), page, printouts):
        text = " ".join(text.split())
        assert "74 ingots, 4,180.2 t" in text
        assert "new SO-4131/1–10 Customer E" in text
        assert re.search(r"SO-4110 Customer E (roll )?100Cr6 8 190.4 2027-03-26", text)
        assert text.index("Open before") < text.index("Poured up to week 1")
        assert "Week 1 (" not in text


def test_the_summarys_figures_add_up(replanned, workbook):
    rows = {row[0]: row[1:] for row in workbook["Summary"].values}
    waste, late = rows["Waste (t)"], rows["Late weeks × priority"]
    assert waste[0] * waste[1] + late[0] * late[1] == pytest.approx(replanned.schedule.cost)
    weeks = [row for name, row in rows.items() if re.match(r"\d+ \(", str(name))]
    assert [sum(column) for column in zip(*weeks, strict=True)] == pytest.approx(rows["Total"])
    *lines, total = [row[-1] for row in workbook["Late"].values][1:]
    assert sum(lines) == total == late[2]


def test_the_crew_gets_a_page_a_week(replanned, workbook):
    sheet, weeks = workbook["Heat sheets"], replanned.details.result.plan.ahead.weeks
    titles = [cell.row for cell in sheet["A"] if str(cell.value).startswith("Week")]
    assert [page.id + 1 for page in sheet.row_breaks.brk] == titles[1:]
    assert (len(titles), sheet["A2"].value) == (len(weeks), f"Issued {date.today()}")
    assert (sheet["F3"].value, sheet["F5"].value, sheet["A5"].font.size) == ("Actual (t)", None, 14)


def test_a_long_week_goes_on_to_more_sheets_and_loses_no_ingot():
    schedule = cpmelt.plan(lot("n", 150, 3), "thesis", shop=FOUNDRY, iterations=1)
    pages = list(heat_sheets(schedule.situation))
    assert max(page.size for page in pages) <= ROWS_A_PAGE
    assert len({row[0] for page in pages for block in page.blocks for row in block.rows}) == 150


@pytest.mark.parametrize("pieces", [3, 150])
def test_a_heat_sheet_has_a_box_for_each_heat_number_and_each_weight(pieces, tmp_path):
    book = [replace(each, id=f"n/{n + 1}", order="n") for n, each in enumerate(lot("n", pieces, 3))]
    schedule = cpmelt.plan(book, "thesis", shop=FOUNDRY, iterations=1)
    schedule.save(tmp_path / "p.xlsx")
    boxes = Counter(
        (str(row[0].value).startswith("Heat "), cell is row[-1])
        for row in openpyxl.load_workbook(tmp_path / "p.xlsx")["Heat sheets"].rows
        for cell in row[5:]
        if cell.border.left and cell.border.left.style and row[0].value != "Ingot"
    )
    blocks = sum(len(page.blocks) for page in heat_sheets(schedule.situation))
    assert boxes == {(True, True): blocks, (True, False): blocks, (False, False): pieces}


def test_reports_stay_readable_at_50_columns(run, replanned, monkeypatch):
    replanned.schedule.save("p.json")
    monkeypatch.setenv("COLUMNS", "50")
    files, quick = f"{EXPORTS[1]} p.json", "--time-limit 0.5 --repeatable"
    for command in (
        f"replan {files} --from-week 2",
        f"explain {files} SO-4103",
        f"quote {files} --weight 60 --diameter 69 --grade H13",
        f"compare {files} weekly",
        f"frontier {EXPORTS[1]} --plan p.json",
    ):
        report = run(f"{command} {quick}").out
        assert 30 < max(map(len, report.splitlines())) <= 50
        # No id or date is folded in two.
        assert not re.search(r"SO-\d{0,3}\s|2027-[\d-]{0,4}\s", report), report
