from pathlib import Path

import pytest

SHOP = """\
period = "day"
working_days = ["Mon", "Tue", "Wed", "Thu", "Fri"]
holidays = [2027-03-04]
piece_name = "casting"

[prices]
waste = 10
late = 7
early = 0.1

[[furnaces]]
name = "Big"
heats = 2
min_heat = 8
max_heat = 10
combine_heats = 2
heat_cost = 5

[[furnaces]]
name = "Small"
heats = 1
min_heat = 2
max_heat = 3
grades = ["B"]

[[limits]]
name = "pits"
column = "pit"
each = true
max_ingots = 1
busy = "cooling"
"""
# The two rolls share a pit for four days each, and the stock fills the block's heat.
BOOK = """\
id,weight,grade,quantity,due,pit,cooling,furnace
ROLL,9,A,2,2027-03-01,deep,4,old
HUB,2.5,B,1,2027-03-02,,,old
BLOCK,6,C,1,2027-03-03,,,old
"""
STOCK = "id,weight,grade,quantity\nBAR,2,C,3\n"
GIVEN = "--shop shop.toml --start 2027-03-01 --stock stock.csv --repeatable"


@pytest.fixture
def works(run):
    """`run`, in a folder with a small daily foundry and its plan."""
    for name, text in {"shop.toml": SHOP, "book.csv": BOOK, "stock.csv": STOCK}.items():
        Path(name).write_text(text)
    outs = "".join(f" --out plan.{kind}" for kind in ("json", "csv", "xlsx", "html"))
    run.first = run(f"plan book.csv {GIVEN}{outs}")
    assert (run.first.status, run.first.err) == (0, "")
    return run
