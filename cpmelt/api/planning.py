"""Making and checking plans."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, Unpack

import pandas as pd

from cpmelt.api.opening import (
    PlanSource,
    as_saved,
    folder_to_change,
    opened,
    plan_file,
    proven,
    ready,
)
from cpmelt.api.public import public
from cpmelt.api.schedule import Schedule
from cpmelt.files import book_frame
from cpmelt.files.situation import (
    BookSource,
    with_forecast,
)
from cpmelt.folder.folder import is_folder
from cpmelt.methods import DEFAULT_SECONDS, solve_period
from cpmelt.options import Keywords, Options
from cpmelt.orders.day import brought_up_to_date
from cpmelt.orders.facts import Facts
from cpmelt.orders.matching import reconciled
from cpmelt.orders.situation import Situation
from cpmelt.planner.afresh import free_problem, planned
from cpmelt.planner.complete import completed, with_moves_pinned
from cpmelt.report_parts.days import about_the_day
from cpmelt.research import generate as synthetic
from heuristics.problem import Level2, Problem, measure
from heuristics.problem.amounts import Number


@public
def plan(
    book: BookSource,
    method: str = "horizon",
    *,
    past_orders: BookSource | None = None,
    expect_more: bool = False,
    **options: Unpack[Keywords],
) -> Schedule:
    """Plan the whole book with `horizon`, `weekly` or `thesis`.

    Short melts may wait for orders like the `past_orders`, or with `expect_more` like the book's.
    """
    given = Options(**options, past_orders=past_orders, expect_more=expect_more)
    situation = opened(book, None, given)
    situation = with_forecast(situation, situation.plan.history_until + 1)
    return Schedule.of(planned(situation, method))


@public
def week(
    book: BookSource,
    level2: Literal["exact", "packer"] | Level2 = "exact",
    reward: Number | None = None,
    **options: Unpack[Keywords],
) -> Schedule:
    """Level II alone, with the whole book as week 1's candidates."""
    situation = opened(book, None, given := Options(**options))
    budget = given.budget(DEFAULT_SECONDS)
    result = solve_period(free_problem(situation), level2, reward, given.effort, budget=budget)
    # Its plan is one period, with no history to tell what is assumed.
    alone = replace(situation, alerts=tuple(about_the_day(situation)), facts=Facts())
    return Schedule.of(alone.with_result(result))


@public
def check(
    book: BookSource,
    plan: PlanSource | None = None,
    *,
    complete: bool = False,
    **options: Unpack[Keywords],
) -> Schedule:
    """Audit a plan and recompute its figures. `ok` and `violations` give the verdict.

    With `complete`, ingots that were moved to another week first get their heats and plates.
    A folder stands for the book and the plan, and then keeps the completed edits of its workbook.
    """
    given = Options(**options)
    if complete and plan is None and is_folder(book):
        with folder_to_change(book) as folder:
            situation = _completed(folder.situation(given))
            if folder.has_edits and situation.result.audit.ok:
                folder.add(situation, "the edits of the workbook")
        return Schedule.of(situation)
    saved = as_saved(
        book, None if plan is None else plan_file(plan, given, completing=complete), given
    )
    if complete:
        return Schedule.of(_completed(saved))
    situation = ready(saved, is_completed=False)
    return Schedule.of(situation.noting(*_outdated_totals(situation)))


def _completed(saved: Situation) -> Situation:
    return with_moves_pinned(proven(completed(reconciled(brought_up_to_date(saved)))))


def _outdated_totals(situation: Situation) -> Iterator[str]:
    result = situation.result
    # Release 0.1 stated totals with history in them.
    totals = result.figures, measure(result.problem, result.plan.periods)
    for name, stated in situation.origin.totals.items():
        actual = [getattr(figures, name.replace("objective", "cost")) for figures in totals]
        is_level2 = name == "objective" and result.method.startswith("week (")
        if stated not in actual and not is_level2:
            yield f"the plan states {name} {stated}, but it is now {actual[0]}"


@public
def read_problem(book: BookSource, **options: Unpack[Keywords]) -> Problem:
    """The book, shop and costs as a `Problem`, for `search` and `solve`."""
    return opened(book, None, Options(**options)).problem


@public
def generate(
    size: int = 100,
    *,
    load: float = 0.75,
    grades: int | None = None,
    arrivals: float = 0.0,
    frozen: float = 0.0,
    mixed: bool = False,
    seed: int = 0,
) -> pd.DataFrame:
    """A synthetic book for the default shop, which fills the share `load` of its furnace.

    `arrivals` and `frozen` are shares of its orders. With `mixed`, rolls and large ingots share
    grades.
    """
    ingots = synthetic.generate(
        size, load=load, grades=grades, arrivals=arrivals, frozen=frozen, mixed=mixed, seed=seed
    )
    return book_frame(ingots)
