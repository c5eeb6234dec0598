from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

from cpmelt.files import BookOptions, json_bytes, plan_csv, plan_document, plan_workbook, read_book
from heuristics.problem import (
    Costs,
    Held,
    Ingot,
    InputError,
    Outage,
    Plan,
    Problem,
    Result,
    default_shop,
)
from heuristics.problem.plan import Charge
from heuristics.problem.plates import pourable_period
from tests.situations import situation_of

WRITERS = {
    "json": lambda situation: json_bytes(plan_document(situation)),
    "csv": plan_csv,
    "xlsx": plan_workbook,
}


@pytest.fixture(scope="session")
def start():
    return date(2027, 1, 4)


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    """Writes text, bytes, or a workbook's rows by sheet, and gives the path."""

    def write(name, content):
        path = tmp_path_factory.mktemp("files") / name
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    def read(content, shop=None, **options):
        return read_book(write("book.csv", content), shop or default_shop(), BookOptions(**options))

    return read


@pytest.fixture(scope="session")
def sample():
    """Reads a book in fixtures/faults. By default, week 1 is calendar week 9."""

    def sample(name, start=date(2027, 3, 1), **options):
        path = Path(__file__).parents[1] / "fixtures" / "faults" / name
        return read_book(path, default_shop(), BookOptions(start, **options))

    return sample


@pytest.fixture(scope="session")
def save(write, start):
    return lambda result, kind: write(f"plan.{kind}", WRITERS[kind](situation_of(result, start)))


@pytest.fixture(scope="session")
def faults():
    """The faults that a call raises."""

    def faults(read, *arguments, **options):
        with pytest.raises(InputError) as caught:
            read(*arguments, **options)
        return caught.value.faults

    return faults


@pytest.fixture(scope="session")
def result():
    """A plan with a combined melt, a substitution, a breach, an outage and a held ingot."""
    ingots = {
        "007": Ingot("007", "190.5", "4340", 1, 110),
        "A2": Ingot("A2", "72.501", "4340", 0, 78, priority="2.5"),
        "R1": Ingot("R1", 30, "1.2714", 1, 44, frozen=1, height=120),
        "F1": Ingot("F1", "88.25", "F01", 2, 80),
        "S1": Ingot("S1", 40, "NA", 3, 60, release=2, alt_grades=("F01", "F02")),
        "H1": Ingot("H1", 20, "F09", 9, 44),
    }
    notes = ["=1+1", "<script>alert(1)</script>", "Müller, Söhne", "00123", "two\nlines", ""]
    for (id_, ingot), note in zip(ingots.items(), notes, strict=True):
        ingots[id_] = replace(ingot, extra={"customer": note, "Week": "theirs"})
    shop = replace(default_shop(), outages=(Outage(2, 4, {"3": 2}),))
    problem = Problem(tuple(ingots.values()), shop, Costs(2, 15), Decimal(15), consolidate=True)
    first = [("4340", [ingots["007"], ingots["A2"]]), ("1.2714", [ingots["R1"]])]
    second = [("F01", [ingots["F1"], ingots["S1"]])]
    first, second = ([Charge(*each) for each in week] for week in (first, second))
    weeks = (pourable_period(shop, 1, first), pourable_period(shop.in_week(2), 2, second))
    plan = Plan(weeks, (Held(ingots["H1"], "no melt of its grade"),), 0, 2)
    return replace(Result.of(problem, plan, "weekly", 0.5), bound=Decimal(200))
