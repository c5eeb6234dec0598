"""Analysis of variance and Duncan's groups for a full factorial design with replicates."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from string import ascii_uppercase

import pandas as pd
from scipy import stats

ALPHA = 0.05


def error_term(runs: pd.DataFrame, factors: Sequence[str], measure: str) -> tuple[float, int]:
    """The mean square between replicates, and its degrees of freedom."""
    cells = runs.groupby(list(factors))[measure]
    freedom = len(runs) - cells.ngroups
    return float(((runs[measure] - cells.transform("mean")) ** 2).sum()) / freedom, freedom


def anova(runs: pd.DataFrame, factors: Sequence[str], measure: str) -> pd.DataFrame:
    """F and p for each factor and each pair of factors. The design must be balanced."""
    error, error_freedom = error_term(runs, factors, measure)
    squares: dict[tuple[str, ...], float] = {}
    rows = []
    for term in (*combinations(factors, 1), *combinations(factors, 2)):
        means = runs.groupby(list(term))[measure].transform("mean")
        between = float(((means - runs[measure].mean()) ** 2).sum())
        squares[term] = max(0.0, between - sum(squares.get((name,), 0.0) for name in term))
        freedom = math.prod(runs[name].nunique() - 1 for name in term)
        ratio = squares[term] / freedom / error if error else math.inf if squares[term] else 0.0
        rows.append((" × ".join(term), freedom, ratio, stats.f.sf(ratio, freedom, error_freedom)))
    return pd.DataFrame(rows, columns=["term", "df", "F", "p"])


@cache
def significant_range(means_spanned: int, freedom: int) -> float:
    """Duncan's least significant studentized range."""
    return float(
        stats.studentized_range.ppf((1 - ALPHA) ** (means_spanned - 1), means_spanned, freedom)
    )


def duncan(runs: pd.DataFrame, factors: Sequence[str], factor: str, measure: str) -> pd.DataFrame:
    """Each level's mean, spread and letters. Levels that share a letter do not differ."""
    error, freedom = error_term(runs, factors, measure)
    levels = runs.groupby(factor)[measure].agg(["mean", "std"])
    ranked = levels["mean"].sort_values(ascending=False, kind="stable")
    means, unit = ranked.tolist(), math.sqrt(error * len(levels) / len(runs))
    letters, names, covered = [""] * len(means), iter(ascii_uppercase), -1
    for first in range(len(means)):
        last = len(means) - 1
        while last > first and means[first] - means[last] > unit * significant_range(
            last - first + 1, freedom
        ):
            last -= 1
        if last > covered:
            letter, covered = next(names), last
            letters[first : last + 1] = [old + letter for old in letters[first : last + 1]]
    return levels.assign(group=pd.Series(letters, index=ranked.index))
