"""The experiments' findings as terminal tables and pictures."""

from collections.abc import Iterator

import pandas as pd

from cpmelt.reports.plots import bicriterion_plot, weekly_bars
from cpmelt.reports.tables import Cell, table
from cpmelt.reports.terminal import Report, heading, line
from cpmelt.research.experiments.anova import ALPHA, anova, duncan
from cpmelt.research.experiments.designs import DESIGNS, POLICIES, Findings, varied_factors
from cpmelt.research.experiments.runs import MEASURES
from cpmelt.words.spelling import count

_TITLES = {"screening": "The 2^5 screening design", "factorial": "The 8 × 4 factorial"}


def experiments_report(findings: Findings) -> Report:
    yield line("The thesis's experiments on synthetic books", "bold")
    for design in DESIGNS:
        yield heading(_TITLES[design])
        if findings.is_complete(design):
            yield from _design(findings.tables[design], varied_factors(design))
        else:
            yield line("Some runs failed, and the analysis needs them all. The others are saved.")
    if findings.policies:
        yield heading("Policies: means over the books")
        rows = [{"policy": name, **run.totals} for (_, name), run in findings.policies.items()]
        yield from _means(pd.DataFrame(rows), "policy", MEASURES[:3])
    if findings.failed:
        yield heading(f"{count(len(findings.failed), 'run')} failed")
        yield from (line(f"- {name}: {why}", "red") for name, why in findings.failed.items())


def _design(runs: pd.DataFrame, factors: list[str]) -> Report:
    header = [f">{name}" for name in MEASURES]
    rows: list[list[Cell]] = []
    for factor in factors:
        groups = [duncan(runs, factors, factor, measure) for measure in MEASURES]
        for level in groups[0].index:
            cells = (
                f"{g['mean'][level]:.2f} ({g['std'][level]:.2f}) {g['group'][level]}"
                for g in groups
            )
            rows.append([factor, level, *cells])
    yield line(
        f"Mean (spread) and Duncan's group at {ALPHA}; levels that share a letter do not differ.",
        "dim",
    )
    yield table(["Factor", ">Level", *header], rows)
    yield line("")
    yield line("ANOVA: F (p), with the two books as replicates.", "dim")
    tests = [anova(runs, factors, measure) for measure in MEASURES]
    rows = [
        [
            term,
            int(tests[0]["df"][n]),
            *(f"{test['F'][n]:.2f} ({test['p'][n]:.3f})" for test in tests),
        ]
        for n, term in enumerate(tests[0]["term"])
    ]
    yield table(["Term", ">df", *header], rows)


def _means(runs: pd.DataFrame, by: str, measures: tuple[str, ...]) -> Report:
    means = runs.groupby(by, sort=False)[list(measures)].mean()
    rows = ([str(name), *(f"{value:.2f}" for value in row)] for name, row in means.iterrows())
    yield table([by.capitalize(), *(f">{name}" for name in measures)], rows)


def experiment_pictures(findings: Findings, suffix: str) -> Iterator[tuple[str, bytes]]:
    """Each picture with its file's name."""
    runs = findings.policies
    for policy in POLICIES:
        if by_book := {book: run for (book, name), run in runs.items() if name == policy}:
            stem = "-".join(policy.replace(",", "").split())
            yield f"bicriterion-{stem}{suffix}", bicriterion_plot(policy, by_book, suffix)
    for book in sorted({book for book, _ in runs}):
        by_policy = {name: run for (its_book, name), run in runs.items() if its_book == book}
        yield f"weeks-book-{book}{suffix}", weekly_bars(book, by_policy, suffix)
