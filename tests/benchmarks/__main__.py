"""Run the benchmarks one after another, on an otherwise idle machine."""

import os
import sys
from argparse import ArgumentParser
from importlib import import_module

SECTIONS = {
    "level2": ("level2", "run"),
    "weekly": ("weekly", "run"),
    "horizon": ("horizon", "run"),
    "first-seconds": ("fresh", "run_first_seconds"),
    "gaps": ("fresh", "run_gaps"),
    "peers": ("fresh", "run_peers"),
    "start-up": ("start_up", "run"),
    "generated": ("horizon", "run_generated"),
    "shops": ("shops", "run"),
    "sweep": ("shops", "run_sweep"),
    "works": ("works", "run"),
    "works-sweep": ("works", "run_sweep"),
    "works-public": ("works", "run_public"),
    "ablation": ("ablation", "run"),
    "release": ("release", "run"),
    "scaling": ("scaling", "run"),
    "limits": ("limits", "run"),
    "public": ("public", "run"),
    "board": ("board", "run"),
    "folder": ("folder", "run"),
    "years": ("folder", "run_years"),
    "update": ("update", "run"),
    "streams": ("streams", "run"),
    "frontier": ("planner", "run_frontier"),
    "replan": ("planner", "run_replan"),
}


def main():
    parser = ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("--full", action="store_true", help="every book, at the targets' limits")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    arguments = parser.parse_args()
    # As the command line does, before numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    common = import_module("tests.benchmarks.common")
    common.OUT.mkdir(parents=True, exist_ok=True)
    card = common.Scorecard(arguments.full)
    if not arguments.full:
        card.note("The quick form takes a sample of the books; only the full one settles a target.")
    for section in arguments.only:
        module, function = SECTIONS[section]
        getattr(import_module(f"tests.benchmarks.{module}"), function)(card)
    card.note(f"Missed: {'; '.join(card.missed) or 'nothing'}.")
    return int(bool(card.missed))


if __name__ == "__main__":
    sys.exit(main())
