import json
from collections import Counter
from pathlib import Path

import pytest

HEADER = "id,weight,diameter,grade,due,quantity,priority"


@pytest.fixture
def book(run):
    """Writes a book of lines such as `SHELL,130,100,A508,2027-03-12,4`, and gives its name."""

    def book(name, *lines, header=HEADER):
        Path(name).write_text("\n".join([header, *lines, ""]))
        return name

    return book


@pytest.fixture
def pours(run):
    """A JSON plan's ingots by id, each with its week and heats."""

    def pours(name):
        return {
            ingot["id"]: {**ingot, "week": week["week"], "heats": melt["heats"]}
            for week in json.loads(Path(name).read_text())["weeks"]
            for melt in week["melts"]
            for ingot in melt["ingots"]
        }

    return pours


@pytest.fixture
def planned(pours):
    """How many pieces of each order line a JSON plan pours from a week on."""
    return lambda name, week: Counter(p["order"] for p in pours(name).values() if p["week"] >= week)


@pytest.fixture
def shells(run, book):
    """Four shells, of which the two tanks pour two in week 1 and two in week 2."""
    book("1.csv", "SHELL,130,100,A508,2027-03-12,4")
    run("plan 1.csv --start 2027-03-01 --out 1.json --out 1.xlsx")


@pytest.fixture
def three(run, book):
    """A and B are poured in week 1, and C in week 2."""
    lines = "A,130,100,G1,2027-03-05", "B,130,100,G2,2027-03-05", "C,130,100,G3,2027-03-12"
    run(f"plan {book('1.csv', *lines)} --start 2027-03-01 --out 1.json --out 1.xlsx")
    return lines
