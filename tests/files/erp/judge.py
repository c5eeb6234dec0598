"""Reads synthetic exports as a planner would, who answers each question truthfully.

python -m tests.files.erp.judge FIRST_SEED COUNT
"""

import sys
from collections import Counter
from datetime import date
from typing import NamedTuple

from cpmelt.files import BookOptions, read_book
from cpmelt.files.source import Loaded
from cpmelt.words.messages import Message
from heuristics.problem import InputError, Shop
from tests.files.erp import export

START, SHOP = date(2027, 3, 1), Shop(6, 20, 30)
RIGHT, ASKED, NAMED, SILENT = "right", "right after questions", "wrong, but named", "silently wrong"
STUCK = "no answer helps"
MOST_ROUNDS = 5


class Outcome(NamedTuple):
    verdict: str
    questions: list
    notices: tuple = ()


def answered(options, own, faults):
    """With the truth about whatever the questions name, and about nothing else."""
    options = {name: dict(pairs) for name, pairs in options.items()}
    for fault in faults:
        for name, value in fault.settings if isinstance(fault, Message) else ():
            [(key, item)] = value.items() if isinstance(value, dict) else [("", "")]
            header = key if name == "roles" else item if name == "columns" else None
            if name in ("statuses", "units"):
                options[name] = getattr(own, name)
            elif key == "id" and "+" in item and item.rpartition("+")[2] in own.roles:
                options.setdefault("columns", {})["id"] = item
            elif header in own.roles and own.roles[header] != "id":
                options.setdefault("roles", {})[header] = own.roles[header]
            elif header in own.roles:
                options.setdefault("roles", {})[header] = "none"
            elif item == "HEADER":
                truth = {h: role for h, role in own.roles.items() if repr(h) in fault}
                options.setdefault("roles", {}).update(truth)
    return options


def judged(own):
    options, questions = own.options, []
    for _ in range(MOST_ROUNDS):
        try:
            book = read_book(Loaded("export.csv", own.data), SHOP, BookOptions(START, **options))
        except InputError as error:
            questions += error.faults
            options = answered(options, own, error.faults)
            continue
        if Counter((i.grade, i.weight, i.due_date) for i in book.ingots) == own.truth:
            return Outcome(ASKED if questions else RIGHT, questions, book.notices)
        # Only a column that was not read as it should be counts, and only where a doubt names it.
        misread = [c.header for c in book.columns if c.role != own.roles.get(c.header)]
        doubts = "".join(notice for notice in book.notices if "only passes through" in notice)
        is_named = any(repr(header) in doubts for header in misread if header in own.traps)
        return Outcome(NAMED if is_named else SILENT, questions, book.notices)
    return Outcome(STUCK, questions)


def main(first, count):
    seeds = range(first, first + count)
    trapped = {seed: judged(export(seed)) for seed in seeds}
    for verdict in (RIGHT, ASKED, NAMED, SILENT, STUCK):
        found = [seed for seed, outcome in trapped.items() if outcome.verdict == verdict]
        print(f"{verdict}: {len(found)}", *found[:30] * (verdict not in (RIGHT, ASKED)))
    clean = {seed: judged(export(seed, clean=True)) for seed in seeds}
    asked = [seed for seed, outcome in clean.items() if outcome.questions]
    doubted = [s for s, each in clean.items() if "passes through" in "".join(each.notices)]
    print(f"clean and right: {sum(each.verdict in (RIGHT, ASKED) for each in clean.values())}")
    print(f"needless questions: {sum(len(each.questions) for each in clean.values())}", *asked[:30])
    print(f"clean, with a notice of doubt: {len(doubted)}", *doubted[:30])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
