"""Making and checking plans."""

from typing import Any, Literal

import pandas as pd

from cpmelt.api.inputs import BookSource, Inputs, PlanSource, load, load_with_plan
from cpmelt.api.options import Options
from cpmelt.api.schedule import Schedule
from cpmelt.files import SavedPlan, book_frame
from cpmelt.methods import DEFAULT_SECONDS, solve_week
from cpmelt.research import generate as synthetic
from heuristics import problem as rules
from heuristics.problem import Level2, Result
from heuristics.problem.amounts import Number


def plan(book: BookSource, method: str = "horizon", **options: Any) -> Schedule:
    """Plan the whole book with `horizon`, `weekly` or `thesis`."""
    inputs = load(book, Options(**options))
    return inputs.schedule(inputs.solve(method))


def week(
    book: BookSource,
    level2: Literal["exact", "packer"] | Level2 = "exact",
    reward: Number | None = None,
    **options: Any,
) -> Schedule:
    """Level II alone, with the whole book as week 1's candidates."""
    inputs = load(book, Options(**options))
    budget = inputs.options.budget(DEFAULT_SECONDS)
    return inputs.schedule(
        solve_week(inputs.problem, level2, reward, inputs.options, budget=budget)
    )


def check(book: BookSource, plan: PlanSource, **options: Any) -> Schedule:
    """Audit a plan and recompute its figures. `ok` and `violations` give the verdict."""
    inputs, saved = load_with_plan(book, plan, Options(**options))
    result = audited(inputs, saved)
    figures = result.figures
    actual = {"waste": figures.waste, "tardiness": figures.tardiness, "objective": figures.cost}
    for name, stated in saved.claimed.items():
        if stated != actual[name] and not (
            name == "objective" and (saved.method or "").startswith("week (")
        ):
            inputs.options.on_notice(
                f"the plan states {name} {stated}, but it is now {actual[name]}"
            )
    return inputs.schedule(result)


def audited(inputs: Inputs, saved: SavedPlan) -> Result:
    """A saved plan with its audit. What the file says is proven is not taken on trust."""
    audit = rules.check(inputs.problem, saved.plan)
    return Result(
        inputs.problem, saved.plan, audit, saved.method or "saved", audit.figures.cost, 0.0
    )


def generate(size: int = 100, **options: Any) -> pd.DataFrame:
    """A synthetic book. The options are `load`, `grades`, `arrivals`, `frozen`, `mixed`, `seed`."""
    return book_frame(synthetic.generate(size, **options))
