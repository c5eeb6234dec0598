"""The period that can be promised for a new order, and the price of the periods around it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from cpmelt.forecast.outlook import outlook_of
from cpmelt.forecast.waits import waiting_in
from cpmelt.options.option import whole_option
from cpmelt.orders.changes import Changes, change_rows
from cpmelt.orders.lines import plan_with_ingots
from cpmelt.orders.moves import Move, made_later, moves, rearranged
from cpmelt.orders.situation import Situation
from cpmelt.planner.carry_over import ample, familiar
from cpmelt.planner.earliest import NewOrder
from cpmelt.planner.what_if import WhatIf
from heuristics.problem import Budget, Ingot, InputError, Plan, Result
from heuristics.problem.limits import MAX_PERIOD

QUOTE_SECONDS = 20.0
_PERIODS_AROUND, _MOST_OTHER_PERIODS = 2, 12


@dataclass(frozen=True)
class QuotedPeriod:
    """The cheapest plan found that pours the order by `period`. Without one, its cost is None."""

    period: int
    extra_cost: Decimal | None
    made_later: tuple[Ingot, ...] = ()
    moves: int = 0
    expected_cost: Decimal | None = None


@dataclass(frozen=True)
class Quote:
    """By `period` the order can be poured with no other ingot more periods late than planned.

    It is the period `asked` for if that can be met, and else the `earliest` found, of which
    `proven` says that none is earlier. The `situation` has a plan that keeps the promise. Extra
    costs are over the plan given, which another plan was found to beat by `slack` even without the
    order.
    Where more orders are expected, `expected_cost` is the extra cost once they have come.
    `cheapest` is the first period found in which a promise costs least.
    """

    order: tuple[Ingot, ...]
    period: int
    proven: bool
    extra_cost: Decimal
    situation: Situation
    around: tuple[QuotedPeriod, ...]
    earliest: int
    cheapest: QuotedPeriod
    asked: int | None
    asked_is_impossible: bool
    moved: tuple[Move, ...]
    rearranged: tuple[Ingot, ...]
    slack: Decimal
    expected_cost: Decimal | None = None
    ship_by: date | None = None
    """The day that was asked for, where finishing lies between the pour and that."""

    @property
    def ships(self) -> date | None:
        """The day to promise, where finishing takes time."""
        return self.ships_after(self.period)

    def ships_after(self, period: int) -> date | None:
        return _ship_day(self.situation, self.order, period)

    @property
    def result(self) -> Result:
        return self.situation.result

    @property
    def dossier(self) -> Situation:
        """The released name."""
        return self.situation


def _ship_day(situation: Situation, order: Sequence[Ingot], period: int) -> date | None:
    days = (situation.shipping.ships(p, period) for p in order if p.finishing is not None)
    return max(filter(None, days), default=None)


def quote(situation: Situation, order: Sequence[Ingot], now: int, asked: int | None) -> Quote:
    """Quote `order`, whose own due periods are ignored, in period `now`."""
    problem, plan, options = situation.problem, situation.plan, situation.options
    kept = whole_option("keep", options.keep or 0, 0, MAX_PERIOD - now)
    budget, is_filled = options.budget(QUOTE_SECONDS), situation.in_folder and options.fill_kept
    outlook = outlook_of(problem, situation.expected(), now, kept, is_filled)
    _require_quotable(plan, order)
    what_if = WhatIf(situation, now if is_filled else now + kept, range(now, now + kept), outlook)
    new = NewOrder(what_if, order)
    earliest = new.earliest(asked, budget.at_most(0.35 * budget.remaining))
    period = earliest.period if asked is None else max(asked, earliest.period)
    new, known = new.promised_for(period, earliest.plan, budget.at_most(0.2 * budget.remaining))
    slips = list(_slipped_in(new, ample(budget.at_most(0.2 * budget.remaining))))
    promised = _least_changed(new, [known, *slips], budget.at_most(0.4 * budget.remaining))
    improved = what_if.cheapest(
        what_if.problem, {}, what_if.plan, budget.at_most(budget.remaining / 6)
    )
    around = tuple(_prices(new, asked, [promised, *slips], budget))
    ships = _ship_day(situation, order, period)
    dated = tuple(replace(ingot, due=period, due_date=ships) for ingot in new.pieces)
    book = replace(problem, ingots=(*problem.ingots, *dated))
    periods = (*what_if.settled, *plan_with_ingots(promised, book.by_id).periods)
    kept_until = max(plan.kept_until, what_if.problem.first_period - 1, now + kept - 1)
    result = Result.of(
        book, replace(plan, periods=periods, kept_until=kept_until), "quote", budget.elapsed
    )
    slack = what_if.expected_cost(what_if.plan) - what_if.expected_cost(improved or what_if.plan)
    waiting = waiting_in(new.problem, outlook, promised, known) if outlook else None
    moved = tuple(move for move in moves(what_if.plan, promised) if move.before)
    shifted = rearranged(what_if.plan, promised)
    happenings = [("promised", ingot) for ingot in dated]
    happenings += [*(("moved", m.ingot) for m in moved), *(("heat or plate", i) for i in shifted)]
    return Quote(
        order=dated,
        period=period,
        proven=earliest.ruled_out == earliest.period - 1,
        extra_cost=new.cost(promised),
        around=around,
        earliest=earliest.period,
        cheapest=_cheapest(new, promised, slips),
        asked=asked,
        asked_is_impossible=asked is not None and asked <= earliest.ruled_out,
        moved=moved,
        rearranged=shifted,
        slack=max(Decimal(0), slack),
        situation=replace(
            situation.with_result(replace(result, interrupted=budget.cancelled)),
            promises={**situation.promises, **new.by(period)},
            unlisted=situation.unlisted | {ingot.line for ingot in order},
            changes=Changes(
                rows=change_rows(happenings, plan.period_of(), result.plan.period_of())
            ),
            waiting=waiting,
        ),
        expected_cost=new.expected_cost(promised) if outlook else None,
    )


def _require_quotable(plan: Plan, order: Sequence[Ingot]) -> None:
    if not order or plan.held:
        raise InputError("a quote needs an order and a plan of the whole book, with nothing held")
    names = {name for ingot in plan.ingots for name in (ingot.id, ingot.line)}
    if taken := [name for ingot in order for name in (ingot.line, ingot.id) if name in names]:
        raise InputError(f"the plan already has {taken[0]}; give the new order another id")


def _slipped_in(new: NewOrder, budget: Budget) -> Iterator[Plan]:
    """Plans that change nothing else, from each period on in which the order might pour cheaply."""
    what_if, problem, shop = new.what_if, new.problem, new.problem.shop
    grades = {grade for piece in new.pieces for grade in problem.grades_of(piece)}
    kin = ((w.number, m) for w in what_if.plan.periods for m in w.melts if m.grade in grades)
    emptiest = sorted(kin, key=lambda each: each[1].mass - each[1].kind(shop).most)
    last = max(what_if.plan.last_period, new.needed) + 1
    near = range(new.needed, new.needed + _PERIODS_AROUND + 1)
    periods = dict.fromkeys(
        [*near, last, *(period for period, _ in emptiest if period >= new.first)]
    )
    for period in list(periods)[:_MOST_OTHER_PERIODS]:
        if plan := NewOrder(what_if, new.pieces, period).slipped_in(period, budget):
            yield plan


def _least_changed(new: NewOrder, known: Sequence[Plan], budget: Budget) -> Plan:
    """Fewest changes of period, then of heat and plate, then least cost. `known[0]` meets it."""
    what_if, problem, period = new.what_if, new.problem, new.needed
    share = budget.at_most(0.7 * budget.remaining)
    fewest = what_if.fewest_moves(problem, new.by(period), new.deadlines, known[0], share).plan
    plans = filter(new.is_met_by, [familiar(problem, fewest, what_if.plan, budget), *known])
    best = min(
        plans,
        key=lambda p: (what_if.moves(p), len(rearranged(what_if.plan, p)), new.expected_cost(p)),
    )
    return what_if.descended(problem, best, new.deadlines | new.by(period))


def _cheapest(new: NewOrder, promised: Plan, slips: Sequence[Plan]) -> QuotedPeriod:
    what_if = new.what_if
    dated = [(NewOrder(what_if, new.pieces, new.last_pour(plan)), plan) for plan in slips]
    met = [(new, promised), *((order, plan) for order, plan in dated if order.is_met_by(plan))]
    order, plan = min(met, key=lambda each: (each[0].cost(each[1]), each[0].needed))
    expected = order.expected_cost(plan) if what_if.outlook else None
    return QuotedPeriod(order.needed, order.cost(plan), (), what_if.moves(plan), expected)


def _prices(
    new: NewOrder, asked: int | None, known: Sequence[Plan], budget: Budget
) -> Iterator[QuotedPeriod]:
    """Here other orders may be delayed, though none past a promise."""
    what_if, plans = new.what_if, list(known)
    near = range(new.needed - _PERIODS_AROUND, new.needed + _PERIODS_AROUND + 1)
    periods = sorted(period for period in {*near, asked or 0} if period >= new.first)
    orders = [NewOrder(what_if, new.pieces, period) for period in periods]

    def cheapest(order: NewOrder) -> Plan | None:
        in_time = filter(order.is_met_by, plans)
        return min(
            in_time, key=lambda plan: (order.expected_cost(plan), what_if.moves(plan)), default=None
        )

    for index, order in enumerate(orders):
        share, start = budget.at_most(budget.remaining / (len(periods) - index)), cheapest(order)
        wishes = order.by(order.needed)
        plans += filter(None, [what_if.cheapest(order.problem, wishes, start or known[0], share)])
    for order in orders:
        if best := cheapest(order):
            expected = order.expected_cost(best) if what_if.outlook else None
            late = made_later(what_if.problem.ingots, what_if.plan, best)
            yield QuotedPeriod(order.needed, order.cost(best), late, what_if.moves(best), expected)
        else:
            yield QuotedPeriod(order.needed, None)
