"""All that binds a replan, put in a search's terms: promises, pins and the running period."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache, partial

from cpmelt.forecast.outlook import outlook_of
from cpmelt.orders.balance import changed_fields
from cpmelt.orders.matching import Match
from cpmelt.planner.carry_over import still_ordered
from cpmelt.planner.deadlines import fortune, with_deadlines
from cpmelt.planner.kept_periods import KeptPeriods
from cpmelt.planner.replanner import Replanner
from cpmelt.planner.running_period import PouredMelts
from heuristics.frozen import check_frozen
from heuristics.problem import Budget, InputError, NoPlanError, Plan, Problem
from heuristics.problem.period_rules import check_the_rest
from heuristics.problem.pins import pins_of, with_frozen


def promises_of(found: Match) -> dict[str, int]:
    """The promises for open pieces. One that is made for a scrapped piece inherits its promise."""
    promised = found.situation.promises
    heirs = ((ingot.id, found.replaced.get(ingot.id, ingot).id) for ingot in found.ingots)
    return {id_: promised[old] for id_, old in heirs if old in promised}


def promises_on_record(found: Match) -> dict[str, int]:
    """Also for a pour that may yet turn out to have failed, unknown to the book."""
    situation = found.situation
    unsure = situation.facts.assumed | situation.begun | situation.facts.said_poured.keys()
    made = (p.ingot for _, _, p in found.plan.pours() if not p.failed)
    ids = {i.id for i in made if i.id in unsure or i.line in situation.unlisted}
    ids -= {ingot.id for ingot in found.cancelled}
    return {i: period for i, period in situation.promises.items() if i in ids} | promises_of(found)


def replanner_for(found: Match, problem: Problem, old: Plan) -> Replanner:
    """Without the pins. The `problem` may start after the running period."""
    situation, old = found.situation, old.since(problem.first_period)
    promises = {id_: period for id_, period in promises_of(found).items() if id_ in problem.by_id}
    options, poured = situation.options, PouredMelts.of(problem, old, {i.id for i in found.begun})
    fresh = problem.by_id.keys() - old.period_of().keys() | {i.id for i in changed_fields(found)}
    pressed = with_deadlines(problem, promises, fortune(problem, old))
    method, sealed = options.method or "horizon", poured.sealed_problem(pressed)
    outlook = cache(partial(outlook_of, problem, situation.expected(method), problem.first_period))
    return Replanner(sealed, old, method, options.effort, outlook, fresh, promises, (), poured)


def old_plan(found: Match, problem: Problem) -> Plan:
    """Less what the running period missed, and the hand moves that have no heat and plate yet."""
    by_hand, periods = found.situation.moved_by_hand.keys(), []
    for period in found.plan.ahead.periods:
        ids = {ingot.id for ingot in period.ingots}
        gone = {
            p.ingot.id for melt in period.melts for p in melt.pours if p.outcome == "not poured"
        }
        if ids & by_hand and check_the_rest(problem, still_ordered(problem, period)):
            gone |= by_hand
        staying = {ingot.id: ingot for ingot in period.ingots if ingot.id not in gone}
        periods.append(period.restricted(problem.shop, staying) if ids & gone else period)
    return Plan(tuple(periods))


def wanted_pins(found: Match) -> dict[str, int]:
    """Periods by ingot id, today's hand moves first."""
    situation, plan = found.situation, found.plan
    pins = pins_of(replace(plan, pinned=plan.pinned.union(situation.moved_by_hand)))
    still_open = {i.id for i in (*found.ingots, *situation.stock)} - {i.id for i in found.returned}
    lifted = _unpinned(found, pins, situation.options.unpin or ())
    ids = sorted(
        pins.keys() & still_open - lifted, key=lambda i: (i not in situation.moved_by_hand, i)
    )
    return {id_: pins[id_] for id_ in ids}


def _unpinned(found: Match, pins: Mapping[str, int], names: Collection[str]) -> set[str]:
    pieces = [ingot for ingot in found.plan.ingots if ingot.id in found.plan.pinned | pins.keys()]
    known = {"all", *(name for piece in pieces for name in (piece.id, piece.line))}
    if unknown := [name for name in names if name not in known]:
        pinned = ", ".join(piece.id for piece in pieces) or "nothing"
        raise InputError(*(f"{name} is not pinned; the plan pins {pinned}" for name in unknown))
    return {piece.id for piece in pieces if {"all", piece.id, piece.line} & set(names)}


def with_pins(
    free: Replanner, pins: Mapping[str, int], keep: int, budget: Budget
) -> tuple[Replanner, KeptPeriods, dict[str, str]]:
    """With as many of the pins as can hold, and by id why each of the others cannot."""
    by_id, lifted = free.problem.by_id, {}
    for id_, period in pins.items():
        if id_ not in by_id:
            lifted[id_] = "the stock list no longer asks for it"
        elif not free.problem.may_pour(by_id[id_], period):
            lifted[id_] = f"it is {free.problem.bar(by_id[id_])}"
    while True:
        holding = {id_: period for id_, period in pins.items() if id_ not in lifted}
        pinned = replace(free, problem=with_frozen(free.problem, holding), pinned=holding.keys())
        try:
            check_frozen(pinned.problem, "held")
            return pinned, pinned.kept_periods(keep, budget), lifted
        except NoPlanError as error:
            if (culprit := next((id_ for id_ in holding if id_ in error.ingots), None)) is None:
                check_frozen(free.problem)  # it is the book's conflict, and is named as such
                raise
            lifted[culprit] = str(error)
