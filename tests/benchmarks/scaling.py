"""How time to a first plan and memory grow with the book."""

import json
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from cpmelt import Effort, solve
from tests.benchmarks.common import best_thesis, shown, thesis
from tests.shops import ROOT, forge_book


def measured(name, seconds):
    """One solve in a new process, and the most memory that it and its workers held at once."""
    command = [sys.executable, "-m", __name__, name, str(seconds)]
    with psutil.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
        peak = 0
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children())))
            time.sleep(0.1)
        return {**json.load(process.stdout), "megabytes": peak / 1e6}


def run(card):
    limits = {"150a": 10, "300a": 20, "1500a": 120} if card.full else {"150a": 3, "1500a": 20}
    runs = {name: measured(name, seconds) for name, seconds in limits.items()}
    base, large = runs["150a"], runs["1500a"]
    rows = [
        [
            name,
            limits[name],
            *(shown(x) for key in ("first", "megabytes") for x in (run[key], run[key] / base[key])),
            run["cost"],
            run["bound"],
        ]
        for name, run in runs.items()
    ]
    card.table(
        "Scaling",
        ["Book", ">Limit", ">First plan (s)", ">× 150", ">MB", ">× 150", ">Cost", ">Bound"],
        rows,
    )
    baseline = float((best_thesis("1500a") if card.full else thesis("1500a", None)).objective)
    saving = 1 - large["cost"] / baseline
    card.target("1,500 ingots 40% under thesis", f"{saving:.1%} under {baseline:,}", saving >= 0.4)
    card.target(
        "1,500 ingots under 2 GB", f"{large['megabytes']:,.0f} MB", large["megabytes"] < 2000
    )


if __name__ == "__main__":
    result = solve(forge_book(sys.argv[1]), "horizon", Effort(float(sys.argv[2])))
    print(
        json.dumps(
            {
                "first": result.trace[0].seconds,
                "cost": float(result.objective),
                "bound": float(result.bound),
            }
        )
    )
