"""python -m tests.days --operations 100000 --seed 0 --workers 2

Each seed is a works of its own, from the first on. `--show` tells the story of one.
"""

import os
import sys
import time
import traceback
from argparse import ArgumentParser
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from cpmelt.orders.lines import piece_names
from tests.days.planner import Planner

OPERATIONS_A_SEED, _SEEDS_A_LINE = 50, 200
_RAM_DISK = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def played(seed):
    """The planner, and the failure if there is one."""
    with TemporaryDirectory(dir=_RAM_DISK) as place:
        planner = Planner(seed, Path(place) / "f")
        try:
            planner.run(OPERATIONS_A_SEED)
        except Exception:
            return planner, traceback.format_exc()
    return planner, ""


def counted(seed):
    started = time.process_time()
    planner, failure = played(seed)
    return seed, planner.counts, failure, time.process_time() - started


def show(seed):
    planner, failure = played(seed)
    works = planner.works
    print(works.shop, f"{works.lists=}, {works.lag=}, {planner.is_quiet=}")
    for day, kind, note, situation in planner.log:
        print(f"{day:%a %F}, {works.unit} {works.period_of(day)}: {kind} {note}")
        for period, melt in ((p, melt) for p in situation.plan.periods for melt in p.melts):
            said = [pour.outcome for pour in melt.pours if pour.outcome]
            print("   ", period.number, *melt.place, piece_names(melt.ingots), *said)
        for remark in (*situation.alerts[1:], *getattr(situation.changes, "remarks", ())):
            print("    -", remark)
    print(*works.rows, works.heats, works.scrapped, failure, sep="\n")
    return int(bool(failure))


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=1_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--show", action="store_true")
    asked = parser.parse_args()
    if asked.show:
        return show(asked.seed)
    seeds = range(asked.seed, asked.seed - (-asked.operations // OPERATIONS_A_SEED))
    counts, failures, seconds, started = Counter(), 0, 0.0, time.monotonic()
    with ProcessPoolExecutor(asked.workers) as pool:
        for seed, own, failure, used in pool.map(counted, seeds):
            counts, failures, seconds = counts + own, failures + bool(failure), seconds + used
            if failure:
                print(f"seed {seed} failed: {failure.splitlines()[-1]}", flush=True)
            if (seed + 1 - seeds.start) % _SEEDS_A_LINE == 0:
                print(f"{seed + 1 - seeds.start:,} of {len(seeds):,} seeds", flush=True)
    for name, number in sorted(counts.items(), key=lambda pair: (pair[0][0] == "(", -pair[1])):
        print(f"{number:>9,}  {name}")
    done = sum(number for name, number in counts.items() if name[0] != "(")
    rate = f"{1000 * seconds / done:.1f} ms of CPU each, {time.monotonic() - started:.0f} s in all"
    print(f"{done:,} operations on {len(seeds):,} seeds, of which {failures} failed; {rate}")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
