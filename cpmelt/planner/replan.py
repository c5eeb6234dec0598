"""Planning a changed book again, around its history and its kept weeks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from cpmelt.options.option import whole_option
from cpmelt.orders.balance import balance, changed_fields, changes
from cpmelt.orders.changes import Changes, Entry
from cpmelt.orders.history import closed, on_record
from cpmelt.orders.lines import plan_with_ingots
from cpmelt.orders.matching import Match, match
from cpmelt.orders.moves import Move, moves
from cpmelt.orders.promises import dropped
from cpmelt.orders.situation import Situation
from cpmelt.planner import remarks
from cpmelt.planner.reliefs import Relief, cost_of_pins, reliefs_for
from cpmelt.planner.replanner import Around, Filling
from cpmelt.planner.restraints import promises_of, replanner_for, wanted_pins, with_pins
from cpmelt.planner.running_week import can_go_on, ended
from heuristics.problem import Ingot, NoPlanError, Plan, Problem, Result, check, measure
from heuristics.problem.limits import MAX_WEEK

REPLAN_SECONDS = 8.0
KEEP = 2
# The shares of the time for finding out what the kept weeks cost, and the pins.
_PRICING_WEEKS, _PRICING_PINS = 0.35, 0.2


@dataclass(frozen=True)
class Replan:
    """The new plan and what changed.

    `open_weeks` is the solve of the weeks that could change: its objective counts the moves, and
    its bound holds for those weeks. `broken_weeks` says why a kept week could not stay as it was.
    """

    situation: Situation
    open_weeks: Result
    moved: tuple[Move, ...]
    new: tuple[Move, ...]
    cancelled: tuple[Move, ...]
    changed: tuple[Ingot, ...]
    broken_weeks: Mapping[int, tuple[str, ...]]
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


def replan(situation: Situation, first_week: int) -> Replan:
    """Plan today's book from `first_week` on. The plan's earlier weeks become history."""
    found = matched(situation, first_week)
    found.situation, found.doubts = found.situation.noting(*found.doubts), []
    return replanned(found, REPLAN_SECONDS)


def matched(situation: Situation, first_week: int, *, is_midweek: bool = False) -> Match:
    """Today's book against the plan, once all that the planner says has been taken in."""
    has_begun = bool(situation.begun) and first_week == situation.plan.history_until + 1
    said = closed(situation, first_week, is_midweek or has_begun)
    said = dropped(said, situation.options.drop_promise or ())
    found = match(said, situation.settled, is_midweek=is_midweek)
    if can_go_on(found):
        return found
    doubt = f"what week {first_week} has poured does not fit today's shop, so that week is over"
    again = match(ended(found.situation), found.settled)
    again.doubts = [*found.doubts, doubt]
    return again


def replanned(found: Match, default_seconds: float) -> Replan:
    situation, problem = found.situation, found.problem
    options, budget = situation.options, situation.options.budget(default_seconds)
    keep = KEEP if options.keep is None else options.keep
    whole_option("keep", keep, 0, MAX_WEEK - problem.first_week)
    filling: Filling = (
        "none" if not options.fill_kept else "any" if situation.in_folder else "fresh"
    )
    free, pins = replanner_for(found, problem), wanted_pins(found)
    replanner, kept, lifted = with_pins(free, pins, keep, budget)
    if situation.in_folder and (refused := sorted(lifted.keys() & situation.moved_by_hand)):
        raise NoPlanError("\n".join(remarks.of_refused_moves(refused, pins, lifted)), refused)
    pricing = _PRICING_WEEKS * bool(keep and free.old.weeks) + _PRICING_PINS * bool(pins)
    share = budget.at_most((1 - pricing) * budget.remaining)
    around = replanner.plan(kept, filling, share, on_progress=options.on_progress)
    ahead = plan_with_ingots(replanner.poured.unsealed(around.plan), problem.by_id)
    ahead = replace(ahead, pinned=frozenset(replanner.pinned))
    open_weeks = _open_weeks(around, problem, ahead)
    closed_plan = replanner.poured.unsealed(around.solved.closed)
    waiting = replace(around.solved, closed=closed_plan).waiting(
        open_weeks.problem, open_weeks.plan
    )
    said = [
        *found.doubts,
        *remarks.of_lost_pieces(found.not_made_again),
        *remarks.of_lifted_pins(pins, lifted),
        *remarks.of_broken_weeks(around.broken),
    ]
    pins_cost = None
    if replanner.pinned and not budget.cancelled:
        share = budget.at_most(budget.remaining * _PRICING_PINS / pricing)
        pins_cost = cost_of_pins(problem, replanner, free, around.plan, filling, share)
    said[:0] = remarks.of_pins(pins_cost, situation.money)
    waits = {id_ for wait in (waiting.melts if waiting else ()) for id_ in wait.ingots}
    reliefs = tuple(reliefs_for(problem, replanner, around.plan, filling, waits, budget))
    plan = ahead.after(_history(found))
    said += remarks.of_reliefs(plan, reliefs, situation.money)
    result = Result.of(problem, plan, f"replan ({replanner.method})", budget.elapsed)
    result = replace(result, interrupted=budget.cancelled)
    verdict = remarks.verdict(plan, open_weeks, bool(waiting), situation.money)
    if not (found.plan.ahead.weeks or pins) and open_weeks.problem.first_week == problem.first_week:
        result, verdict = replace(result, bound=open_weeks.bound), ""  # nothing bound the search
    changed = Changes(balance(found, plan), changes(found, plan), tuple(said), verdict)
    before, now = found.plan.week_of(), ahead.week_of()
    return Replan(
        situation=replace(_carried_on(found, result), changes=changed, waiting=waiting),
        open_weeks=open_weeks,
        moved=tuple(m for m in moves(found.plan, ahead) if m.before and m.after),
        new=tuple(Move(i, None, now[i.id]) for i in found.new),
        cancelled=tuple(Move(i, before.get(i.id), None) for i in found.cancelled),
        changed=tuple(changed_fields(found)),
        broken_weeks=around.broken,
        reliefs=reliefs,
        not_made_again=tuple(found.not_made_again),
    )


def _history(found: Match) -> Plan:
    shop_then = found.situation.origin.shop or found.situation.shop
    return on_record(found.plan.history, shop_then, {ingot.id for ingot in found.returned})


def _open_weeks(around: Around, problem: Problem, ahead: Plan) -> Result:
    """At true prices and in their final form. The bound stays if it left nothing out."""
    solved = around.solved.result
    searched, first = solved.problem, solved.problem.first_week
    ingots = tuple(problem.by_id[ingot.id] for ingot in searched.ingots)
    true = replace(searched, ingots=ingots, costs=problem.costs)
    plan = replace(ahead, weeks=tuple(week for week in ahead.weeks if week.number >= first))
    audit = check(true, plan)
    result = replace(solved, problem=true, plan=plan, audit=audit, objective=audit.figures.cost)
    pressed = plan_with_ingots(around.plan, searched.by_id).weeks[-len(plan.weeks) :]
    is_alike = searched.costs == problem.costs and (
        not plan.weeks or measure(searched, pressed).cost == result.objective
    )
    return result if is_alike else replace(result, bound=None)


def _carried_on(found: Match, result: Result) -> Situation:
    situation, plan = found.situation, result.plan
    ids, still_open = {ingot.id for ingot in plan.ingots}, {ingot.id for ingot in found.ingots}
    failed = (pour.ingot for _, _, pour in plan.pours() if pour.failed)
    denied = set(found.still_listed)
    places = {
        p.ingot.id: (w.number, *m.heats) for w, m, p in found.plan.pours() if p.ingot in denied
    }
    return replace(
        situation.with_result(result),
        promises=promises_of(found),
        written_off=frozenset(ingot.id for ingot in (*failed, *found.unlike)),
        begun=frozenset(ingot.id for ingot in found.begun),
        returned={i: at for i, at in {**situation.returned, **places}.items() if i in still_open},
        notes={id_: notes for id_, notes in situation.notes.items() if id_ in ids},
        moved_by_hand={},
    )
