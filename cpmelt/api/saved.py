"""Reading a call's plan beside its book. What the plan records fills in for what is not given."""

from dataclasses import dataclass, replace

import pandas as pd

from cpmelt.api.inputs import BookSource, Inputs, given_shop, paths_among, problem_of, read_orders
from cpmelt.api.options import FilePath, Options
from cpmelt.api.schedule import Schedule
from cpmelt.files import Book, SavedPlan, read_plan
from cpmelt.files.plan.fingerprints import Proof
from cpmelt.files.plan.records import details
from cpmelt.files.shop.record import shop_differences
from cpmelt.orders.lines import plan_with_ingots
from cpmelt.orders.matching import Match, match
from heuristics.problem import InputError, Plan, Result, Shop, check, default_shop
from heuristics.problem.ingot import some_ids

PlanSource = FilePath | Schedule | pd.DataFrame


@dataclass(frozen=True)
class Opened:
    """A book, a plan as it was saved, and the shop and options that hold today."""

    book: Book
    saved: SavedPlan
    shop: Shop
    options: Options
    sources: tuple[object, ...]

    def inputs(self, found: Match) -> Inputs:
        for notice in found.notices:
            self.options.on_notice(notice)
        first_week = found.plan.history_until + 1
        problem = problem_of(self.book, found.ingots, self.shop, self.options, first_week)
        paths = paths_among(*self.sources)
        return Inputs(
            problem, self.options, paths, found.dossier, self.book.ingots, found.plan.history
        )

    def matched(self) -> tuple[Inputs, Plan]:
        """The open orders, and the plan with the book's details for the ingots ahead."""
        found = match(self.book.ingots, self.saved.plan, self.saved.dossier)
        inputs, ahead = self.inputs(found), found.plan.ahead
        ordered = inputs.problem.by_id
        if stale := [i for i in ahead.ingots if details(ordered.get(i.id, i)) != details(i)]:
            names = some_ids(stale, 5)
            self.options.on_notice(
                f"the plan's details of {names} differ from the book's, which hold"
            )
        if gone := found.dossier.promises.keys() - {ingot.id for ingot in found.plan.ingots}:
            self.options.on_notice(
                f"promised, but no longer in the plan: {', '.join(sorted(gone))}"
            )
        ahead = plan_with_ingots(ahead, ordered)
        return inputs, replace(
            found.plan, weeks=inputs.history.weeks + ahead.weeks, held=ahead.held
        )

    def audited(self, inputs: Inputs, plan: Plan) -> Result:
        """What a file says is proven holds only while all that it was proven for is unchanged."""
        audit, saved = check(inputs.problem, plan), self.saved
        result = Result(
            inputs.problem, plan, audit, saved.method or "saved", audit.figures.cost, 0.0
        )
        return saved.proof.restored(result) if saved.proof else result


def recorded(
    plan: PlanSource, options: Options, option: int | None = None, completing: bool = False
) -> SavedPlan:
    """The plan on its own, with no book to match."""
    if not isinstance(plan, Schedule):
        return read_plan(plan, (), options.reading, option, completing=completing)
    result, problem = plan.result, plan.result.problem
    settings = problem.shop, problem.costs, problem.max_waste, problem.consolidate
    saved = SavedPlan(result.plan, plan.dossier, *settings, result.method)
    return replace(saved, proof=Proof.of(result), max_early=problem.max_early)


def open_plan(
    book: BookSource,
    plan: PlanSource,
    options: Options,
    option: int | None = None,
    *,
    completing: bool = False,
    history_until: int = 0,
) -> Opened:
    """`history_until` is the last week that is about to become history."""
    saved = recorded(plan, options, option, completing)
    name = "".join(f"{path}: " for path in paths_among(plan))
    history_until = max(history_until, saved.plan.history_until)
    _compare_starts(name, saved, options, history_until)
    options = replace(options.inheriting(saved), now=history_until + 1, keeps_ids=True)
    shop = _shop(name, saved, options)
    read = read_orders(book, shop, options, saved.dossier.reading)
    if not isinstance(plan, Schedule):
        saved = read_plan(plan, read.ingots, options.reading, option, completing=completing)
    for notice in saved.notices:
        options.on_notice(notice)
    if saved.dossier.book_lists not in (None, options.kind_of_book):
        options.on_notice(f"{name}its books listed {saved.dossier.book_lists} orders until now")
    dossier = replace(
        saved.dossier,
        start=options.first_day,
        book_lists=options.kind_of_book,
        reading=read.reading or saved.dossier.reading,
        waiting=None,
        intake=read.intake(shop),
    )
    return Opened(read, replace(saved, dossier=dossier), shop, options, (book, plan, options.shop))


def _compare_starts(name: str, saved: SavedPlan, options: Options, history_until: int) -> None:
    was, now = saved.dossier.start, options.first_day
    if was and now and was != now:
        fact = f"{name}the plan's week 1 starts on {was}, not on {now}"
        if history_until:
            raise InputError(
                f"{fact}, and what was poured keeps its dates. Leave out --start; "
                "--from-week takes the first day to plan"
            )
        options.on_notice(f"{fact}; all its weeks get new dates")


def _shop(name: str, saved: SavedPlan, options: Options) -> Shop:
    shop = given_shop(options)
    if shop and saved.shop and (differences := list(shop_differences(saved.shop, shop))):
        if shop.weight_unit != saved.shop.weight_unit:
            units = f"{saved.shop.weight_unit}, and this shop in {shop.weight_unit}"
            raise InputError(f"{name}the plan weighs in {units}")
        options.on_notice(f"{name}this shop differs from the plan's: {'; '.join(differences)}")
    return shop or saved.shop or default_shop()
