"""Pictures, as PNG or SVG bytes. They need the `plot` extra."""

from collections.abc import Mapping
from io import BytesIO
from typing import Any

import pandas as pd

from cpmelt.extras import require
from cpmelt.research.experiments.runs import PolicyRun
from heuristics.problem import Shop

PLOT_FORMATS = (".png", ".svg")
BLUE, ORANGE, GREY = "#1f5f99", "#d9480f", "#9aa3ad"


def new_figure(rows: int, columns: int, width: float, height: float) -> tuple[Any, Any]:
    """A figure and its grid of axes, made without pyplot so that no window system is needed."""
    figure = require("matplotlib.figure", "plot").Figure((width, height), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, grid


def picture(figure: Any, suffix: str) -> bytes:
    data = BytesIO()
    figure.savefig(data, format=suffix.removeprefix("."), dpi=110)
    return data.getvalue()


def frontier_plot(options: pd.DataFrame, shop: Shop, suffix: str) -> bytes:
    figure, [[axes]] = new_figure(1, 1, 8, 5)
    best, others = options[options["option"].notna()], options[options["option"].isna()]
    axes.step(
        best["waste"], best["lateness"], "o-", where="post", color=BLUE, label="Efficient options"
    )
    for option, waste, lateness in zip(
        best["option"], best["waste"], best["lateness"], strict=True
    ):
        axes.annotate(
            option, (waste, lateness), xytext=(4, 5), textcoords="offset points", fontsize=8
        )
    if len(others):
        axes.scatter(
            others["waste"],
            others["lateness"],
            marker="x",
            color=ORANGE,
            zorder=3,
            label="Problem-space search",
        )
        axes.legend()
    remaining = " with remaining tardiness" * ("remaining_tardiness" in options)
    axes.set_xlabel(f"Waste ({shop.weight_unit})")
    axes.set_ylabel(f"Tardiness{remaining} ({shop.words.periods} × priority)")
    axes.set_title("Waste against tardiness")
    return picture(figure, suffix)


def bicriterion_plot(policy: str, runs: Mapping[int, PolicyRun], suffix: str) -> bytes:
    """Like Figures 8 to 10: a column per book, and a row per plotted period."""
    periods = sorted({period for run in runs.values() for period in run.schedules}) or [0]
    figure, grid = new_figure(len(periods), len(runs), 11, 3.2 * len(periods))
    for column, (book, run) in zip(grid.T, runs.items(), strict=True):
        for axes, period in zip(column, periods, strict=True):
            for allowed, colour, label in (
                (False, GREY, "Over the allowance"),
                (True, BLUE, "Allowed"),
            ):
                if points := [s for s in run.schedules.get(period, ()) if s.allowed == allowed]:
                    axes.scatter(
                        [s.waste for s in points],
                        [s.tardiness for s in points],
                        s=18,
                        color=colour,
                        label=label,
                    )
            axes.set(
                title=f"Book {book}, week {period}",
                xlabel="Waste (t)",
                ylabel="Mean tardiness, with remaining",
            )
    if len(handles := grid[0, 0].get_legend_handles_labels()[0]) > 1:
        figure.legend(handles=handles, loc="outside lower center", ncols=2)
    figure.suptitle(f"Schedules that the search meets: {policy} (synthetic books)")
    return picture(figure, suffix)


def weekly_bars(book: int, runs: Mapping[str, PolicyRun], suffix: str) -> bytes:
    """Like Figures 11 to 13: a row per policy, on shared scales."""
    figure, grid = new_figure(len(runs), 2, 11, 2.5 * len(runs))
    for (left, right), (policy, run) in zip(grid, runs.items(), strict=True):
        left.bar(list(run.waste), list(run.waste.values()), color=ORANGE)
        right.bar(list(run.tardiness), list(run.tardiness.values()), color=BLUE)
        left.set(title=policy.capitalize(), ylabel="Waste (t)", xlabel="Week")
        right.set(title=policy.capitalize(), ylabel="Mean tardiness (weeks)", xlabel="Week")
    for column in grid.T:
        right_edge, top = max(a.get_xlim()[1] for a in column), max(a.get_ylim()[1] for a in column)
        for axes in column:
            axes.set(xlim=(0.3, right_edge), ylim=(0, top))
            axes.xaxis.get_major_locator().set_params(integer=True)
    figure.suptitle(f"Week by week, synthetic book {book}")
    return picture(figure, suffix)
