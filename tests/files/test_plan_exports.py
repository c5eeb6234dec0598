import csv
import io
import json
import shutil
import subprocess
from dataclasses import replace
from decimal import Decimal
from zipfile import ZipFile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpmelt import solve
from cpmelt.files import (
    book_csv,
    melts_frame,
    plan_csv,
    plan_document,
    plan_workbook,
    pours_frame,
    read_book,
)
from cpmelt.files.plan.reader import open_plan
from heuristics.problem import Ingot, Plan, Problem, Result, Shop
from heuristics.problem.plan import Charge
from heuristics.problem.plates import pourable_period
from tests.situations import read_plan, situation_of

KINDS = ["json", "csv", "xlsx"]
FOUNDRY = Shop(2, 10, 145)
AWKWARD = ["007", "1-1", "=A1", "'=A1", "'", "@x", "-", "1e5", "TRUE", "NA", "3 Mar", '"', "a;b"]
NAMES = st.sampled_from(AWKWARD) | st.from_regex(r"[!-{É東]{1,6}", fullmatch=True).filter(
    lambda name: not name.startswith("#")
)


@st.composite
def books(draw):
    ids = draw(st.lists(NAMES, min_size=1, max_size=4, unique=True))
    grade = draw(NAMES)
    notes = NAMES | st.sampled_from(["", "a\nb", "a\x1b[0m", "_x000D_", "#N/A"])
    return tuple(
        Ingot(
            id_,
            draw(st.decimals("0.001", 145, places=3)),
            grade,
            draw(st.integers(-100_000, 100_000)),
            priority=draw(st.decimals(0, 10_000, places=3)),
            extra={"note": draw(notes), "Qty": draw(notes)},
        )
        for id_ in ids
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_plan_reads_back_with_all_it_records(result, save, start, kind):
    path, problem = save(result, kind), result.problem
    saved = read_plan(path, problem.ingots)
    assert saved.plan == result.plan
    assert (saved.options.costs, saved.options.max_waste, saved.options.consolidate) == (
        problem.costs,
        15,
        True,
    )
    assert (saved.start, saved.origin.shop, saved.origin.method) == (start, problem.shop, "weekly")
    # 2 x 95 t of waste, 15 x 2.5 for A2's late week, and 0.1 x 40 t substituted.
    assert saved.origin.totals == {"waste": 95, "tardiness": 1, "objective": Decimal("231.5")}
    assert (saved.notes, saved.notices) == ({}, ())


@pytest.mark.parametrize("kind", KINDS)
def test_an_empty_plan_keeps_its_settings(save, kind):
    empty = Result.of(Problem((), max_waste=0), Plan(), "thesis", 0)
    saved = read_plan(save(empty, kind), ())
    assert (saved.plan, saved.options.max_waste) == (Plan(), 0)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(ingots=books())
def test_any_text_and_weight_reads_back(save, kind, ingots):
    weeks = (pourable_period(FOUNDRY, n, [Charge(i.grade, [i])]) for n, i in enumerate(ingots, 1))
    result = Result.of(Problem(ingots, FOUNDRY), Plan(tuple(weeks)), "thesis", 0)
    saved = read_plan(save(result, kind), ingots)
    assert saved.plan == result.plan
    assert saved.origin.totals["objective"] == result.objective


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(ingots=books())
def test_any_book_reads_back(write, ingots):
    assert read_book(write("book.csv", book_csv(ingots)), FOUNDRY).ingots == ingots


def test_a_plain_book_has_only_the_columns_it_uses():
    written = book_csv([Ingot("A", 100, "4340", -1, 48)])
    assert written.splitlines() == [b"id,weight,diameter,grade,due", b"A,100,48,4340,-1"]


def test_the_document_is_plain_json_with_flags(result):
    document = plan_document(situation_of(result))
    assert json.loads(json.dumps(document)) == document
    assert (document["format"], document["bound"], document["status"]) == (1, 200, "feasible")
    assert document["weeks"][0]["melts"][1]["over_allowance"] == "frozen ingot"
    substitute = document["weeks"][1]["melts"][0]["ingots"][1]
    assert (substitute["substituted"], substitute["book_grade"]) == (True, "NA")


def test_a_bound_never_rounds_up(result):
    bound = Decimal("99999999999.999999")
    assert Decimal(repr(float(bound))) > bound
    written = plan_document(situation_of(replace(result, bound=bound)))["bound"]
    assert bound - Decimal("0.001") < Decimal(repr(written)) <= bound


def test_no_export_holds_a_formula(result):
    cells = [
        c for row in csv.reader(io.StringIO(plan_csv(situation_of(result)).decode())) for c in row
    ]
    assert {"'=1+1", "'007", "'3-1"} <= set(cells)
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(situation_of(result))))
    assert book.sheetnames[:4] == ["Summary", "Plan", "Heat sheets", "Plate set-ups"]
    found = [c.data_type for sheet in book for row in sheet for c in row if c.value == "=1+1"]
    assert found == ["s", "s", "s"]


def test_frames(result, start):
    pours = pours_frame(situation_of(result, start)).set_index("id")
    assert pours.loc["A2", ["week", "heats", "weight"]].tolist() == [1, "1+2", 72.501]
    assert pours.loc["007", ["customer", "book: Week"]].tolist() == ["=1+1", "theirs"]
    assert pours.index[pours["substituted"]].tolist() == ["S1"]
    assert pours.index[pours["week"].isna()].tolist() == ["H1"]
    melts = melts_frame(result, start)
    assert melts["load"].tolist() == [263.001, 30, 128.25]
    assert (melts["waste"].sum(), melts["week_start"][0]) == (95, start)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize(
    ("kind", "filters"),
    [
        ("xlsx", ["--convert-to", "xlsx"]),
        # Opened with date detection on, then saved with semicolons.
        (
            "csv",
            [
                "--infilter=CSV:44,34,76,1,,1033,false,true",
                "--convert-to",
                "csv:Text - txt - csv (StarCalc):59,34,76",
            ],
        ),
    ],
)
def test_a_plan_survives_libreoffice(result, save, tmp_path_factory, tmp_path, kind, filters):
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", *filters, "--outdir", tmp_path, save(result, kind)]
    subprocess.run(command, check=True, capture_output=True)
    saved = read_plan(tmp_path / f"plan.{kind}", result.problem.ingots)
    assert (saved.plan, saved.origin.shop, saved.notices) == (result.plan, result.problem.shop, ())


@pytest.mark.parametrize("text", ["_x000D_", "x005F_", "<r>a</r>", "{=A1}", "http://a.example"])
def test_text_that_looks_like_a_workbooks_markup_stays_text(save, text):
    ingot = Ingot("A", 100, "G", 1, extra={"note": text})
    result = solve(Problem((ingot,), FOUNDRY), "thesis")
    saved = open_plan(save(result, "xlsx"))
    assert saved.read_into(saved.heading).plan.ingots[0].extra == {"note": text}


def test_a_workbook_stores_a_repeated_text_once(result):
    with ZipFile(io.BytesIO(plan_workbook(situation_of(result)))) as parts:
        assert sum(parts.read(name).count(b"context=1/") for name in parts.namelist()) == 1
