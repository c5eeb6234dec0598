"""Grades that differ only in case, spaces or the kind of dash are one grade."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from cpmelt.files.findings import Findings, quoted
from heuristics.problem import Ingot
from heuristics.problem.grades import grade_key


def spellings(ingots: Iterable[Ingot]) -> dict[str, list[str]]:
    """Each grade's spellings, the most used first, whatever the order of the rows."""
    uses: Counter[str] = Counter()
    for ingot in ingots:
        uses.update({ingot.grade: 1, **dict.fromkeys(ingot.alt_grades, 0)})
    by_key = defaultdict(list)
    for grade in sorted(uses, key=lambda grade: (-uses[grade], grade.count(" "), grade)):
        by_key[grade_key(grade)].append(grade)
    return by_key


def merge_grades(ingots: Sequence[Ingot], findings: Findings) -> tuple[Ingot, ...]:
    usual: dict[str, str] = {}
    for first, *others in spellings(ingots).values():
        if others:
            usual |= dict.fromkeys(others, first)
            findings.notice("", f"read {', '.join(map(quoted, others))} as grade {quoted(first)}")

    def respelt(ingot: Ingot) -> Ingot:
        grades = (ingot.grade, *ingot.alt_grades)
        if usual.keys().isdisjoint(grades):
            return ingot
        own, *alternatives = (usual.get(grade, grade) for grade in grades)
        return replace(ingot, grade=own, alt_grades=tuple(alternatives))

    return tuple(map(respelt, ingots))
