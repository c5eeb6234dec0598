"""Making and checking plans."""

from dataclasses import replace
from typing import Literal, Unpack

import pandas as pd

from cpmelt.api.forecasts import Expectation
from cpmelt.api.inputs import BookSource, Inputs, load
from cpmelt.api.keywords import Keywords
from cpmelt.api.options import Options
from cpmelt.api.public import public
from cpmelt.api.saved import Opened, PlanSource, open_plan
from cpmelt.api.schedule import Schedule
from cpmelt.files import book_frame
from cpmelt.methods import DEFAULT_SECONDS, solve_week
from cpmelt.orders.changes import Changes, change_rows
from cpmelt.planner import complete as completing
from cpmelt.planner.moves import rearranged
from cpmelt.research import generate as synthetic
from heuristics.problem import Level2, Plan, measure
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
    expectation = Expectation(past_orders, expect_more)
    inputs = load(book, expectation.applied_to(Options.of(options)))
    return expectation.added_to(inputs, now=1).planned(method)


@public
def week(
    book: BookSource,
    level2: Literal["exact", "packer"] | Level2 = "exact",
    reward: Number | None = None,
    **options: Unpack[Keywords],
) -> Schedule:
    """Level II alone, with the whole book as week 1's candidates."""
    inputs = load(book, Options.of(options))
    budget = inputs.options.budget(DEFAULT_SECONDS)
    return inputs.schedule(
        solve_week(inputs.problem, level2, reward, inputs.options, budget=budget)
    )


@public
def check(
    book: BookSource, plan: PlanSource, *, complete: bool = False, **options: Unpack[Keywords]
) -> Schedule:
    """Audit a plan and recompute its figures. `ok` and `violations` give the verdict.

    With `complete`, ingots that were moved to another week first get their heats and plates.
    """
    opened = open_plan(book, plan, Options.of(options), completing=complete)
    inputs, own = opened.matched()
    if complete:
        return _completed(opened, inputs, own)
    result, saved = opened.audited(inputs, own), opened.saved
    # Release 0.1 stated totals with history in them.
    totals = result.figures, measure(inputs.problem, own.weeks)
    for name, stated in saved.claimed.items():
        actual = [getattr(figures, name.replace("objective", "cost")) for figures in totals]
        is_level2 = name == "objective" and result.method.startswith("week (")
        if stated not in actual and not is_level2:
            inputs.options.on_notice(f"the plan states {name} {stated}, but it is now {actual[0]}")
    return inputs.schedule(result)


def _completed(opened: Opened, inputs: Inputs, given: Plan) -> Schedule:
    done = completing.complete(inputs.problem, given, inputs.options.budget(completing.SECONDS))
    result = opened.audited(inputs, done.plan)
    others = (fault for fault in result.audit.violations if fault.week not in done.refused)
    audit = replace(result.audit, violations=(*done.refused.values(), *others))
    dossier, week_of = inputs.dossier, given.week_of()
    had_heats = {
        pour.ingot.id
        for _, melt, pour in given.pours()
        if melt.heats and (pour.plate or not opened.shop.plates)
    }
    shifted = [("heat or plate", i) for i in rearranged(given, done.plan) if i.id in had_heats]
    if shifted:
        by_hand = dossier.changes.rows if dossier.changes else ()
        rows = (*by_hand, *change_rows(shifted, week_of, week_of))
        dossier = replace(dossier, changes=Changes(rows=rows))
    return inputs.schedule(replace(result, audit=audit), dossier)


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
