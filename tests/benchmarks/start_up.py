"""What the command takes besides its search."""

import os
import subprocess
import sys
import time
from statistics import median

from tests.benchmarks.common import OUT
from tests.shops import book_path

LIMIT = 2
# As after an install, modules are compiled only once.
SETTINGS = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


def seconds(*arguments):
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    subprocess.run(command, env=SETTINGS, capture_output=True, check=True)
    return time.perf_counter() - started


def run(card):
    two = OUT / "two.csv"
    two.write_text("".join(book_path("40a").read_text().splitlines(keepends=True)[:3]))
    rounds = [
        (
            seconds("-c", "from ortools.sat.python import cp_model"),
            seconds("-m", "cpmelt", "plan", two),
            seconds("-m", "cpmelt", "plan", book_path("1500a"), "--time-limit", LIMIT) - LIMIT,
        )
        for _ in range(10 if card.full else 4)
    ]
    bare, small, large = map(median, zip(*rounds[1:], strict=True))
    found = f"{small:.2f} s, {small / bare:.2f} times {bare:.2f} s"
    card.target("two ingots in 1.2 times the import of CP-SAT", found, small <= 1.2 * bare)
    found = f"{large:.2f} s, {large / small:.2f} times"
    card.target("forge-1500a outside its limit in 1.5 times that", found, large <= 1.5 * small)
