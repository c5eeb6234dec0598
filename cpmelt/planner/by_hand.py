"""What a planner does to a plan without a search: a move, a pin, or word of a pour."""

from collections.abc import Collection
from dataclasses import replace

from cpmelt.orders.balance import changes
from cpmelt.orders.changes import Changes, change_rows
from cpmelt.orders.history import on_record
from cpmelt.orders.lines import piece_names
from cpmelt.orders.moves import rearranged
from cpmelt.orders.situation import Situation
from cpmelt.planner.places import Hand, Target, happened
from cpmelt.planner.replan import matched
from cpmelt.planner.restraints import promises_on_record
from heuristics.problem import InputError, NoPlanError, Plan, Result, check

MOVE_SECONDS = 5.0


def _with_plan(situation: Situation, plan: Plan, changed: Changes) -> Situation:
    """The orders and prices are the same, so what was proven of all their plans still holds."""
    audit, result = check(situation.problem, plan), situation.result
    if not audit.ok:
        raise NoPlanError(f"that would break a rule: {audit.violations[0]}")
    cost = audit.figures.cost
    bound = result.bound if result.bound is not None and result.bound <= cost else None
    result = replace(result, plan=plan, audit=audit, objective=cost, bound=bound, seconds=0)
    return replace(situation.with_result(result), changes=changed, waiting=None, moved_by_hand={})


def moved(situation: Situation, ids: Collection[str], target: Target) -> Situation:
    """An ordered piece that changes its period is pinned there."""
    hand, budget = Hand(situation, ids), situation.options.budget(MOVE_SECONDS)
    if (offer := hand.offer(target, budget)).poured is None:
        where = f"{situation.words.period} {target.period}"
        rule = f" (rule: {offer.rule})" * bool(offer.rule)
        message = f"{piece_names(hand.pieces)} cannot go to {where}: {offer.reason}{rule}"
        raise NoPlanError(message, sorted(ids), offer.rule or "")
    old, plan = situation.plan, hand.plan_after(offer.poured, budget)
    before, after = old.period_of(), plan.period_of()
    pins = {i.id for i in hand.pieces if before[i.id] != target.period and not i.stock}
    happenings = [
        *(("moved by hand", piece) for piece in hand.pieces),
        *(("heat or plate", piece) for piece in rearranged(old, plan) if piece.id not in ids),
    ]
    plan = replace(plan, pinned=frozenset((old.pinned | pins) & after.keys()))
    return _with_plan(situation, plan, Changes(rows=change_rows(happenings, before, after)))


def pinned(situation: Situation, pin: Collection[str], unpin: Collection[str]) -> Situation:
    plan, period_of = situation.plan, situation.plan.ahead.period_of()
    if refused := [id_ for id_ in pin if id_ in happened(situation) or id_ not in period_of]:
        raise InputError(f"{', '.join(refused[:5])} cannot be pinned: its melt is poured")
    pins = plan.pinned.union(pin).difference(unpin)
    toggled = (piece for piece in plan.ingots if (piece.id in pins) != (piece.id in plan.pinned))
    happenings = [("pinned" if piece.id in pins else "unpinned", piece) for piece in toggled]
    rows = change_rows(happenings, period_of, period_of)
    return _with_plan(situation, replace(plan, pinned=pins), Changes(rows=rows))


def poured(situation: Situation, now: int) -> Situation | None:
    """With the pours that its options tell of, or None if that calls for a new plan."""
    found = matched(situation, now)
    if found.new or found.returned or found.cancelled or found.replaced or found.remade:
        return None
    plan = found.plan.ahead.after(on_record(found.plan.history, situation.shop_of_the_plan, ()))
    plan = replace(plan, pinned=plan.pinned & {ingot.id for ingot in found.ingots})
    if not (audit := check(problem := found.problem, plan)).ok:
        return None
    result = Result(problem, plan, audit, situation.origin.method or "saved", audit.figures.cost, 0)
    return replace(
        found.situation.with_result(result),
        promises=promises_on_record(found),
        changes=Changes(rows=changes(found, plan)),
        moved_by_hand={},
    )
