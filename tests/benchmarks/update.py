"""How long `update` takes on a foundry of 7,000 boxes, and how much a revision stores.

It runs the command line of this tree, or of the source tree that CPMELT_TREE names.
"""

import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from tests.benchmarks.common import shown
from tests.shops import ROOT

START = date(2027, 3, 1)
BOXES, SEARCH_SECONDS = 7_000, 10
MOST_SECONDS, MOST_MB = 15, 3
GRADES = "WCB", "WCB", "WCB", "LCC", "WC6", "8630", "4140", "CF8", "CF8M", "CA6NM", "Mn13"
HEADER = "id,customer,pattern,description,grade,weight,quantity,due,boxes a day,moulding,cooling"
# With no parts list and in tons, so that the first release reads the same files.
SHOP = """\
period = "day"
working_days = ["Mon", "Tue", "Wed", "Thu", "Fri"]
piece_name = "box"
prices = { currency = "EUR", waste = 250, late = 15, early = 2 }
furnaces = [
  { name = "IF-8t", heats = 4, min_heat = 5, max_heat = 8, heat_cost = 500 },
  { name = "IF-4t", heats = 6, min_heat = 2.4, max_heat = 4.4, heat_cost = 300 },
  { name = "IF-1.5t", heats = 6, min_heat = 0.9, max_heat = 1.5, heat_cost = 150 },
]
limits = [
  { name = "patterns", column = "pattern", each = true, max_ingots = "boxes a day" },
  { name = "loop line", column = "moulding", values = ["Loop"], max_ingots = 190 },
  { name = "floor", column = "moulding", values = ["Floor"], max_ingots = 60, busy = "cooling" },
]
"""


def order_lines(seed):
    """Without end, as the rows of an export."""
    draw, patterns = random.Random(seed), []
    for number in range(400):
        is_heavy = draw.random() < 0.25
        tons = round(draw.uniform(0.5, 1.4) if is_heavy else draw.uniform(0.05, 0.4), 3)
        kind = draw.choice(["Bracket", "Impeller", "Valve body", "Liner", "Housing"])
        moulding = (2, "Floor", 2) if is_heavy else (draw.randint(4, 10), "Loop", 1)
        patterns.append(((f"PT-{number}", kind, draw.choice(GRADES), tons), moulding))
    for number in range(26_000, sys.maxsize):
        part, moulding = draw.choice(patterns)
        boxes = draw.randint(1, 2 * moulding[0] + 4)
        due = START + timedelta(draw.randint(4, 70))
        yield f"SO{number}", f"Customer {draw.randint(1, 60)}", *part, boxes, due, *moulding


def write_foundry(path, boxes=BOXES, seed=1):
    """The shop, and two exports of all orders, which do not depend on what was planned."""
    (path / "shop.toml").write_text(SHOP)
    lines, rows = order_lines(seed), []
    for name, size in ("first.csv", boxes), ("later.csv", boxes * 1.05):
        while sum(row[HEADER.split(",").index("quantity")] for row in rows) < size:
            rows.append(next(lines))
        with open(path / name, "w", newline="") as file:
            csv.writer(file).writerows([HEADER.split(","), *rows])


def megabytes(revision):
    return sum(file.stat().st_size for file in revision.iterdir()) / 1e6


def timed(*arguments):
    """Seconds on the clock and of CPU. Windows does not tell the latter."""
    command = [sys.executable, "-m", "cpmelt", *map(str, arguments)]
    tree, started, before = os.environ.get("CPMELT_TREE", ROOT), time.monotonic(), os.times()
    done = subprocess.run(command, cwd=tree, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    after = os.times()
    used = after.children_user + after.children_system
    return time.monotonic() - started, used - before.children_user - before.children_system


def run(card):
    found = {}
    with tempfile.TemporaryDirectory() as name:
        write_foundry(path := Path(name))
        timed("init", folder := path / "folder", "--start", START, "--shop", path / "shop.toml")
        for export, days in ("first", 0), ("later", 3):
            options = "--on", START + timedelta(days), "--book-lists", "all"
            options += "--time-limit", SEARCH_SECONDS
            seconds = timed("update", folder, path / f"{export}.csv", *options)
            found[export] = *seconds, megabytes(max((folder / "revisions").iterdir()))
    rows = [[export, *map(shown, figures)] for export, figures in found.items()]
    title = f"An update of {BOXES:,} boxes, with {SEARCH_SECONDS} s to search"
    card.table(title, ["Export", ">s", ">CPU s", ">MB"], rows)
    seconds, _, size = map(max, zip(*found.values(), strict=True))
    card.target(f"an update in {MOST_SECONDS} s", f"{seconds:.1f} s", seconds <= MOST_SECONDS)
    card.target(f"a revision in {MOST_MB} MB", f"{size:.1f} MB", size <= MOST_MB)
