"""Planning a changed book again, around its history and its kept periods."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.options.option import whole_option
from cpmelt.orders.balance import balance, changed_fields, changes
from cpmelt.orders.changes import Changes, Entry
from cpmelt.orders.history import closed, on_record
from cpmelt.orders.lines import plan_with_ingots
from cpmelt.orders.matching import Match, match
from cpmelt.orders.moves import Move, moves
from cpmelt.orders.naming import Place
from cpmelt.orders.promises import dropped
from cpmelt.orders.situation import Situation
from cpmelt.orders.stock import with_first_stock
from cpmelt.orders.waiting import Waiting
from cpmelt.planner import remarks
from cpmelt.planner.reliefs import Relief, cost_of_pins, reliefs_for
from cpmelt.planner.replanner import Around, Filling, Replanner
from cpmelt.planner.restraints import (
    old_plan,
    promises_on_record,
    replanner_for,
    wanted_pins,
    with_pins,
)
from cpmelt.planner.shut_period import shut_period
from heuristics.problem import Ingot, NoPlanError, Plan, Problem, Result, check, measure
from heuristics.problem.limits import MAX_PERIOD
from heuristics.problem.remainder import after

REPLAN_SECONDS = 8.0
KEEP = 2
# The shares of the time for finding out what the kept periods cost, and the pins.
_PRICING_PERIODS, _PRICING_PINS = 0.35, 0.2
_SLIGHT_OVERRUN = 0.5


@dataclass(frozen=True)
class Replan:
    """The new plan and what changed.

    `open_periods` is the solve of the periods that could change: its objective counts the moves,
    and its bound holds for those periods. `broken_periods` says why a kept period could not stay as
    it was.
    """

    situation: Situation
    open_periods: Result
    moved: tuple[Move, ...]
    new: tuple[Move, ...]
    cancelled: tuple[Move, ...]
    changed: tuple[Ingot, ...]
    broken_periods: Mapping[int, tuple[str, ...]]
    reliefs: tuple[Relief, ...]
    not_made_again: tuple[Ingot, ...]

    @property
    def result(self) -> Result:
        return self.situation.result

    @property
    def dossier(self) -> Situation:
        """The released name."""
        return self.situation

    @property
    def balance(self) -> tuple[Entry, ...]:
        return (self.situation.changes or Changes()).balance


def replan(situation: Situation, first_period: int) -> Replan:
    """Plan today's book from `first_period` on. The plan's earlier periods become history."""
    found = matched(situation, first_period)
    found.situation, found.doubts = found.situation.noting(*found.doubts), []
    return replanned(found, REPLAN_SECONDS)


def matched(situation: Situation, first_period: int, *, is_new_export: bool = False) -> Match:
    """Today's book against the plan, once all that the planner says has been taken in."""
    if not situation.in_folder:  # its book is as new as can be
        situation = situation.knowing(on=None, is_played=False, exports=(), renamed={})
    said = closed(situation, first_period, _may_have_begun(situation, first_period, is_new_export))
    said = dropped(said, situation.options.drop_promise or ())
    return match(said, situation.settled, is_new_export=is_new_export)


def _may_have_begun(situation: Situation, period: int, is_new_export: bool) -> bool:
    """A week's first export, on its first day, comes before any of its pours."""
    if (day := situation.facts.on) is None:
        return bool(situation.begun) and period == situation.running
    opens_a_week = is_new_export and situation.words.period == "week" and period > situation.running
    return not opens_a_week or day > situation.calendar.first_day(period)


def replanned(found: Match, default_seconds: float) -> Replan:
    whole, pins = found.problem, wanted_pins(found)
    budget, old = found.situation.options.budget(default_seconds), old_plan(found, whole)
    problem, staying, lifted = whole, Plan(), dict[str, str]()
    if shut := shut_period(found, whole, old, pins, budget):
        found, whole = shut.found, shut.found.problem
        problem = after(whole, [shut.period])
        staying = Plan((shut.period,) * bool(shut.period.melts))
        left = {i for i, n in pins.items() if n == whole.first_period} - staying.period_of().keys()
        lifted = dict.fromkeys(sorted(left), "it is under way, and takes nothing more")
    situation, filling, words = found.situation, _filling(found.situation), found.situation.words
    free = replanner_for(found, problem, old)
    later_pins = {id_: n for id_, n in pins.items() if not shut or n != whole.first_period}
    keep = max(0, _keep(situation) - bool(shut))
    replanner, kept, more = with_pins(free, later_pins, keep, budget)
    lifted |= more
    if situation.in_folder and (refused := sorted(lifted.keys() & situation.moved_by_hand)):
        raise NoPlanError(
            "\n".join(remarks.of_refused_moves(refused, pins, lifted, words)), refused
        )
    pricing = _PRICING_PERIODS * bool(kept.count and free.old.periods) + _PRICING_PINS * bool(pins)
    share = budget.at_most((1 - pricing) * budget.remaining)
    ends = budget.used + share.remaining
    around = replanner.plan(kept, filling, share, on_progress=situation.options.on_progress)
    ahead = plan_with_ingots(replanner.poured.unsealed(around.plan), problem.by_id)
    ahead = with_first_stock(ahead, problem, {**free.old.period_of(), **pins})
    waiting = _waiting(around, replanner, problem, ahead)

    # What a plan takes beyond its share, the next one will take too.
    overrun = max(0.0, budget.used - ends)
    spare, pins_cost = budget.at_most(max(0.0, budget.remaining - overrun)), None
    if replanner.pinned and not budget.cancelled:
        share = spare.at_most(spare.remaining * _PRICING_PINS / pricing)
        pins_cost = cost_of_pins(problem, replanner, free, around.plan, filling, share)
    waits = {id_ for wait in (waiting.melts if waiting else ()) for id_ in wait.ingots}
    reliefs: tuple[Relief, ...] = ()
    if spare.remaining or overrun < _SLIGHT_OVERRUN:
        reliefs = tuple(reliefs_for(problem, replanner, around.plan, filling, waits, spare))

    open_periods = _open_periods(
        around, problem, replace(ahead, pinned=frozenset(replanner.pinned))
    )
    pinned = frozenset(pins.keys() - lifted.keys())
    ahead = replace(ahead, periods=staying.periods + ahead.periods, pinned=pinned)
    plan = ahead.after(_history(found))
    result = Result.of(whole, plan, f"replan ({replanner.method})", budget.elapsed)
    verdict = remarks.verdict(plan, open_periods, bool(waiting), situation.money)
    if not (found.plan.ahead.periods or pins) and around.first_open == whole.first_period:
        result, verdict = replace(result, bound=open_periods.bound), ""  # nothing bound the search
    said = (
        *remarks.of_pins(pins_cost, situation.money),
        *found.doubts,
        *(shut.remarks if shut else ()),
        *remarks.of_lost_pieces(found.not_made_again),
        *remarks.of_lifted_pins(pins, lifted, words),
        *remarks.of_broken_periods(around.broken, words),
        *remarks.of_reliefs(plan, reliefs, situation.money, words),
    )
    changed = Changes(balance(found, plan), changes(found, plan), said, verdict)
    carried = _carried_on(found, replace(result, interrupted=budget.cancelled))
    before, now = found.plan.period_of(), ahead.period_of()
    return Replan(
        situation=replace(carried, changes=changed, waiting=waiting),
        open_periods=open_periods,
        moved=tuple(m for m in moves(found.plan, ahead) if m.before and m.after),
        new=tuple(Move(i, None, now[i.id]) for i in found.new),
        cancelled=tuple(Move(i, before.get(i.id), None) for i in found.cancelled),
        changed=tuple(changed_fields(found)),
        broken_periods=around.broken,
        reliefs=reliefs,
        not_made_again=tuple(found.not_made_again),
    )


def _keep(situation: Situation) -> int:
    keep = KEEP if situation.options.keep is None else situation.options.keep
    return whole_option("keep", keep, 0, MAX_PERIOD - situation.plan.history_until - 1)


def _filling(situation: Situation) -> Filling:
    if not situation.options.fill_kept:
        return "none"
    return "any" if situation.in_folder else "fresh"


def _history(found: Match) -> Plan:
    missed = (
        p.ingot for _, _, p in found.plan.pours() if p.ingot.stock and p.outcome == "not poured"
    )
    shop_then = found.situation.shop_of_the_plan
    return on_record(
        found.plan.history, shop_then, {ingot.id for ingot in (*found.returned, *missed)}
    )


def _at_true_prices(searched: Problem, problem: Problem, plan: Plan) -> Problem:
    """What was searched of the plan's periods, without the prices and freezes that bound it."""
    ids = plan.period_of()
    ingots = tuple(ingot for ingot in problem.ingots if ingot.id in ids)
    return replace(searched, ingots=ingots, stock=problem.stock, costs=problem.costs)


def _waiting(around: Around, replanner: Replanner, problem: Problem, ahead: Plan) -> Waiting | None:
    solved = replace(around.solved, closed=replanner.poured.unsealed(around.solved.closed))
    plan = ahead.since(solved.result.problem.first_period)
    return solved.waiting(_at_true_prices(solved.result.problem, problem, plan), plan)


def _open_periods(around: Around, problem: Problem, ahead: Plan) -> Result:
    """In their final form. The bound stays if the price that held the promises added nothing."""
    solved, first = around.solved.result, around.first_open
    searched, plan = solved.problem, ahead.since(first)
    true = replace(_at_true_prices(searched, problem, plan), first_period=first)
    audit = check(true, plan)
    pressed = plan_with_ingots(around.plan, searched.by_id)
    whole, own = (
        measure(searched, pressed.since(n).periods).cost for n in (searched.first_period, first)
    )
    is_alike = searched.costs == problem.costs and own == audit.figures.cost
    # Whatever the bound counts for the periods before, it is no more than they cost.
    bound = (
        max(Decimal(0), solved.bound - (whole - own))
        if is_alike and solved.bound is not None
        else None
    )
    return replace(
        solved, problem=true, plan=plan, audit=audit, objective=audit.figures.cost, bound=bound
    )


def _carried_on(found: Match, result: Result) -> Situation:
    situation, plan = found.situation, result.plan
    ids, still_open = {ingot.id for ingot in plan.ingots}, {ingot.id for ingot in found.ingots}
    failed = (pour.ingot for _, _, pour in plan.pours() if pour.failed)
    denied = set(found.still_listed)
    places = {p.ingot.id: Place.of(w, m) for w, m, p in found.plan.pours() if p.ingot in denied}
    return replace(
        situation.with_result(result),
        promises=promises_on_record(found),
        notes={id_: notes for id_, notes in situation.notes.items() if id_ in ids},
        moved_by_hand={},
    ).knowing(
        written_off=frozenset(ingot.id for ingot in (*failed, *found.unlike)),
        begun=frozenset(ingot.id for ingot in found.begun),
        returned={
            i: at for i, at in {**situation.facts.returned, **places}.items() if i in still_open
        },
    )
