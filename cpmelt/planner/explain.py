"""Why an order is late, or its melts waste steel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches

from cpmelt.orders.moves import Move, made_later, moves
from cpmelt.orders.situation import Situation
from cpmelt.planner.waste_reasons import waste_reasons
from cpmelt.planner.what_if import WhatIf
from heuristics.frozen import check_frozen
from heuristics.obstacles import Obstacle, obstacle
from heuristics.problem import (
    Budget,
    Ingot,
    InputError,
    Melt,
    NoPlanError,
    Period,
    Plan,
    Problem,
    Rule,
)
from heuristics.problem.figures import melt_waste
from heuristics.problem.words import Words

EXPLAIN_SECONDS = 10.0
_MOST_PERIODS_SHOWN = 6


@dataclass(frozen=True)
class OnTime:
    """What it takes to pour the whole line by `period`, its due period or its first chance.

    `moved` has the fewest changes found to the plan given, `proven` that none has fewer, and
    `extra_cost` what they add. If no such plan was found it is None, `conflict` may prove why,
    and `moved` then makes the line less late, for `partial_cost`. Another plan was found that
    costs `slack` less than the one given, whatever becomes of this line.
    """

    period: int
    extra_cost: Decimal | None
    proven: bool = False
    slack: Decimal = Decimal(0)
    moved: tuple[Move, ...] = ()
    made_later: tuple[Ingot, ...] = ()
    conflict: str | None = None
    own_moves: tuple[Move, ...] = ()
    partial_cost: Decimal | None = None


@dataclass(frozen=True)
class Placed:
    """The pieces of the line that one melt pours, and why that melt wastes steel."""

    pieces: tuple[Ingot, ...]
    period: int
    melt: Melt
    is_history: bool
    waste: Decimal
    waste_reasons: tuple[str, ...]


@dataclass(frozen=True)
class Explanation:
    """`ingot` is the piece asked about, or else the line's last; `period` to `waste` are its own.

    `obstacles` are by period, for the periods that could have poured the line's last piece sooner.
    """

    ingot: Ingot
    period: int | None
    melt: Melt | None
    waste: Decimal
    unavoidable_lateness: str | None
    obstacles: dict[int, Obstacle]
    on_time: OnTime | None
    waste_reasons: tuple[str, ...]
    places: tuple[Placed, ...]
    held: tuple[Ingot, ...]
    interrupted: bool


def explain(situation: Situation, name: str, *, with_remedy: bool = True) -> Explanation:
    """`name` is an order line, or one of its pieces. Only the remedy takes a search."""
    problem, plan = situation.problem, situation.plan
    budget, what_if = (
        situation.options.budget(EXPLAIN_SECONDS),
        WhatIf(situation, problem.first_period),
    )
    pieces = _line(plan, name, situation.words)
    places = _places(problem, plan, pieces[0].line)
    by_id = what_if.problem.by_id
    ahead = [by_id[piece.id] for piece in pieces if piece.id in by_id]
    last, first_period = (ahead or pieces)[-1], what_if.problem.first_period
    ingot = next((piece for piece in pieces if piece.id == name), last)
    place = next((p for p in places if any(ingot.id == piece.id for piece in p.pieces)), None)
    poured = plan.period_of().get(last.id, max(first_period, plan.last_period) + 1)
    first_chance = max(problem.release(last), first_period)
    target = max(first_chance, last.due)
    is_late = bool(ahead) and poured > target
    periods = range(first_chance, min(poured, target + 1))[-_MOST_PERIODS_SHOWN:]
    in_the_way = is_late or last.id not in plan.period_of()
    return Explanation(
        ingot=ingot,
        period=place.period if place else None,
        melt=place.melt if place else None,
        waste=place.waste if place else Decimal(0),
        unavoidable_lateness=_unavoidable(
            last, poured, first_period, last.id in plan.pinned, situation.words
        ),
        obstacles={n: _obstacle(what_if, n, last) for n in periods if in_the_way},
        on_time=_on_time(what_if, ahead, target, budget) if is_late and with_remedy else None,
        waste_reasons=place.waste_reasons if place else (),
        places=places,
        held=tuple(held.ingot for held in plan.held if held.ingot.line == ingot.line),
        interrupted=budget.cancelled,
    )


def _line(plan: Plan, name: str, words: Words) -> list[Ingot]:
    """The line's pieces in the order of pouring."""
    lines = {**{i.line: i.line for i in plan.ingots}, **{i.id: i.line for i in plan.ingots}}
    if name not in lines:
        near = "".join(f"; did you mean {n}?" for n in get_close_matches(name, lines, 1))
        raise InputError(f"the book has no order line or {words.piece} {name}{near}")
    return [ingot for ingot in plan.ingots if ingot.line == lines[name]]


def _places(problem: Problem, plan: Plan, line: str) -> tuple[Placed, ...]:
    places = []
    for period in plan.periods:
        for melt in period.melts:
            if pieces := tuple(ingot for ingot in melt.ingots if ingot.line == line):
                past, waste = plan.is_history(period.number), melt_waste(problem.shop, melt)
                reasons = () if past else tuple(waste_reasons(problem, plan, period, melt))
                places.append(Placed(pieces, period.number, melt, past, waste, reasons))
    return tuple(places)


def _obstacle(what_if: WhatIf, number: int, ingot: Ingot) -> Obstacle:
    period = next(
        (period for period in what_if.plan.periods if period.number == number), Period(number)
    )
    partners = [
        i for i in what_if.problem.ingots if what_if.period_of.get(i.id, number + 1) > number
    ]
    others = [each.without(what_if.problem.shop, {ingot.id}) for each in what_if.plan.periods]
    return obstacle(what_if.problem, period, ingot, partners, others)


def _unavoidable(
    ingot: Ingot, poured: int, first_period: int, is_pinned: bool, words: Words
) -> str | None:
    if poured <= ingot.due:
        return None
    if poured < first_period:
        return f"{words.period} {poured} is history, or has begun"
    if ingot.frozen:
        return f"it is {'pinned' if is_pinned else 'frozen'} to {words.period} {ingot.frozen}"
    if ingot.release > max(ingot.due, first_period):
        return f"it is not released until {words.period} {ingot.release}"
    if ingot.due < first_period:
        return f"it was overdue before {words.period} {first_period}, the first open {words.period}"
    return None


def _on_time(what_if: WhatIf, pieces: Sequence[Ingot], period: int, budget: Budget) -> OnTime:
    problem, line, given = what_if.problem, pieces[0].line, what_if.plan
    if conflict := _frozen_in_the_way(problem, pieces[-1], period):
        return OnTime(period, None, proven=True, conflict=conflict)
    if any(ingot.id not in what_if.period_of for ingot in problem.ingots):
        # A plan that holds ingots back is first made whole.
        given = what_if.cheapest(problem, {}, given, budget.at_most(budget.remaining / 4)) or given
    wishes = {p.id: min(period, what_if.promises.get(p.id, period)) for p in pieces if not p.frozen}
    share = budget.at_most(0.85 * budget.remaining)
    fewest = what_if.fewest_moves(problem, wishes, what_if.promises, given, share)
    improved = what_if.cheapest(problem, {}, given, budget) or given
    extra = what_if.cost(fewest.plan) - what_if.cost(given)
    is_met = all(fewest.plan.period_of()[id_] <= last for id_, last in wishes.items())
    changes = [
        move for move in moves(what_if.plan, fewest.plan) if move.before or move.ingot.line == line
    ]
    promises = " while the plan's promises hold" * bool(what_if.promises)
    return OnTime(
        period=period,
        extra_cost=extra if is_met else None,
        proven=fewest.proven,
        slack=max(Decimal(0), what_if.cost(given) - what_if.cost(improved)),
        moved=tuple(move for move in changes if move.ingot.line != line),
        made_later=made_later(problem.ingots, given, fewest.plan),
        conflict=f"the shop cannot pour all of it by then{promises}" if fewest.impossible else None,
        own_moves=tuple(move for move in changes if move.ingot.line == line),
        partial_cost=extra if changes and not is_met else None,
    )


def _frozen_in_the_way(problem: Problem, ingot: Ingot, last: int) -> str | None:
    """The conflict in the last period, if frozen ingots or outages keep it out of every period."""
    message, words = None, problem.shop.words
    for period in range(max(problem.release(ingot), problem.first_period), last + 1):
        frozen = [other for other in problem.ingots if other.frozen == period]
        try:
            check_frozen(replace(problem, ingots=(replace(ingot, frozen=period), *frozen)))
        except NoPlanError as error:
            others = ", ".join(id_ for id_ in error.ingots if id_ != ingot.id)
            alone = "while its moulds are taken" if error.rule == Rule.MIX else "during the outage"
            alone = alone if problem.shop.works_on(period) else "since it is no working day"
            beside = f"beside the frozen {words.pieces} {others}" if others else alone
            message = f"{words.period} {period} cannot pour it {beside} (rule: {error.rule})"
        else:
            return None
    return message
