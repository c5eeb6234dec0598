"""This checkout beside an earlier one, run for run, on books that neither was tuned on.

`CPMELT_RELEASE` names a checkout of the earlier one in which the kernel is built.
"""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from tests.shops import ROOT

FIRST_SEED = 3_000


class Run(NamedTuple):
    cost: float
    bound: float

    @property
    def gap(self):
        return 1 - self.bound / self.cost if self.cost else 0.0


def books(count, *kind):
    return [(*kind, FIRST_SEED + n) for n in range(count)]


FORGE = {size: books(3, "forge", size) for size in (100, 200, 300, 600)}
WORKS = books(20, "works")
SMALL = [b for name in ("mill", "foundry", "jobbing", "two-arcs") for b in books(2, "like", name)]


def solver(stack, tree):
    command = [sys.executable, str(Path(__file__).with_name("solving.py"))]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = stack.enter_context(subprocess.Popen(command, cwd=tree, **pipes))

    def solved(*job):
        print(json.dumps(job), file=process.stdin, flush=True)
        return Run(*json.loads(process.stdout.readline()))

    return solved


def run(card):
    if not (release := os.environ.get("CPMELT_RELEASE")):
        card.note("Skipped the comparison with a release: CPMELT_RELEASE is not set.")
        return
    with ExitStack() as stack:
        solvers = [solver(stack, tree) for tree in (release, ROOT)]

        @cache
        def both(book, seconds, seed=0):
            runs = [solved(book, seconds, seed) for solved in solvers]
            print(str(book)[:40], seconds, seed, *runs[0], *runs[1], file=sys.stderr, flush=True)
            return runs

        def sample(own):
            return own if card.full else own[:1]

        for compare in (pits, short_runs, gaps, long_runs):
            compare(card, both, sample)


def change(pairs):
    return mean(new.cost / old.cost - 1 if old.cost else new.cost for old, new in pairs)


def short_runs(card, both, sample):
    families = {"forge": [*FORGE[100], *FORGE[200], *FORGE[300]], "works": WORKS, "small": SMALL}
    changes = {}
    for name, own in families.items():
        seeds = (0,) if own is WORKS else (0, 1)
        changes[name] = change(both(book, 3, seed) for book in sample(own) for seed in seeds)
        card.target(f"{name} no dearer at 3 s", f"{changes[name]:+.2%}", changes[name] <= 0)
    overall = mean(changes.values())
    card.target("the mean 1% cheaper at 3 s", f"{overall:+.2%}", overall <= -0.01)
    for seconds, target in ((1, 0.15), (3, 0.05)):
        worst = [0.0, 0.0]
        for book in sample(SMALL):
            runs = {(limit, seed): both(book, limit, seed) for limit in (1, 3) for seed in (0, 1)}
            best = min(each.cost for pair in (*runs.values(), both(book, 15)) for each in pair)
            for pair in (pair for (limit, _), pair in runs.items() if limit == seconds):
                worst = [max(w, each.cost / best - 1) for w, each in zip(worst, pair, strict=True)]
        name = f"small pieces within {target:.0%} of the best at {seconds} s"
        card.target(name, f"{worst[1]:.1%}; the release {worst[0]:.1%}", worst[1] <= target)


def judge(card, name, pairs, summary, target):
    old, new = (summary(each.gap for each in side) for side in zip(*pairs, strict=True))
    card.target(f"{name} at most {target:.0%}", f"{new:.1%}; the release {old:.1%}", new <= target)


def gaps(card, both, sample):
    works = [both(book, 15) for book in sample(WORKS)]
    judge(card, "works' median gap in 15 s", works, median, 0.04)
    judge(card, "works' widest gap in 15 s", works, max, 0.1)
    for size, target in ((300, 0.03), (600, 0.05)):
        pairs = [both(book, 30) for book in sample(FORGE[size])]
        judge(card, f"the widest gap of {size} ingots in 30 s", pairs, max, target)
    families = {
        "forge at 30 s": [both(book, 30) for size in (300, 600) for book in sample(FORGE[size])],
        "works at 15 s": works,
        "small at 15 s": [both(book, 15) for book in sample(SMALL)],
    }
    for name, pairs in families.items():
        card.target(f"{name} no dearer", f"{change(pairs):+.2%}", change(pairs) <= 0)


def pits(card, both, sample):
    pairs = [both(book, 15) for book in sample(books(3, "pit"))]
    judge(card, "the widest gap of one pit in 15 s", pairs, max, 0.03)


def long_runs(card, both, sample):
    if card.full:
        pairs = [both(book, 120) for book in books(2, "forge", 1500)]
        judge(card, "the widest gap of 1,500 ingots in 120 s", pairs, max, 0.1)
