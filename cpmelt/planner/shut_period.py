"""A running period that no search may touch, since it could put work into heats that have gone.

Such a period keeps what it has poured, and as much of the rest as still fits beside that.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta

from cpmelt.level2.nearest import filled
from cpmelt.orders.lines import piece_names, typed_names, with_ingots
from cpmelt.orders.matching import Match
from cpmelt.orders.situation import Situation
from cpmelt.planner.carry_over import ample, most_of, still_ordered
from cpmelt.planner.running_period import PouredMelts
from cpmelt.words.messages import option
from heuristics.problem import Budget, Ingot, Melt, Period, Plan, Problem
from heuristics.problem.period_rules import check_period, check_the_rest

_SATURDAY = 5


@dataclass(frozen=True)
class Shut:
    """The period as it stays. `found` no longer freezes anything else to it."""

    period: Period
    found: Match
    remarks: tuple[str, ...]


def shut_period(
    found: Match, problem: Problem, old: Plan, pins: Mapping[str, int], budget: Budget
) -> Shut | None:
    """None where the searches can be trusted with the running period."""
    situation, number, unit = found.situation, problem.first_period, found.situation.words.period
    given = next((period for period in old.periods if period.number == number), Period(number))
    poured, rest = poured_and_rest(problem, given, {ingot.id for ingot in found.begun})
    is_misfit = not fits_the_shop(problem, poured)
    is_dark = situation.melts_in_the_dark or _has_no_weekday_left(situation)
    if not (is_misfit or is_dark or situation.missed_now):
        return None
    period = _as_much_as_fits(situation, problem, poured, rest)
    if not (is_misfit or situation.missed_now):
        wished = [i for i in problem.ingots if number in (i.frozen, pins.get(i.id))]
        period = _with_wishes(problem, period, wished, budget)
    staying = {ingot.id for ingot in period.ingots}
    remarks = []
    if is_misfit:
        remarks.append(f"What {unit} {number} has poured does not fit today's shop, and stands.")
    if evicted := [ingot for ingot in rest.ingots if ingot.id not in staying]:
        remarks.append(
            f"{piece_names(evicted)} no longer fits {unit} {number}, and is planned again. If it "
            "is poured already, give " + option("poured", typed_names(evicted))
        )
    found = _unfrozen(
        found, [i for i in found.ingots if i.frozen == number and i.id not in staying]
    )
    return Shut(period, found, tuple(remarks))


def poured_and_rest(
    problem: Problem, period: Period, begun: Collection[str]
) -> tuple[Period, Period]:
    """The poured melts as they were poured, and the others for today's book."""
    melts = []
    for melt in (m for m in period.melts if any(ingot.id in begun for ingot in m.ingots)):
        pours = (p for p in melt.pours if p.ingot.id in begun or p.ingot.id in problem.by_id)
        melts.append(replace(melt, pours=tuple(pours)))
    others = (m for m in period.melts if not any(ingot.id in begun for ingot in m.ingots))
    return (
        with_ingots(Period(period.number, tuple(melts)), problem.by_id),
        still_ordered(problem, Period(period.number, tuple(others))),
    )


def fits_the_shop(problem: Problem, poured: Period) -> bool:
    is_known = all(ingot.id in problem.by_id for ingot in poured.ingots)
    return is_known and not (poured.melts and check_period(problem, poured))


def _has_no_weekday_left(situation: Situation) -> bool:
    if not (situation.is_past_first_day and (day := situation.facts.on)):
        return False
    days_left = (situation.calendar.first_day(situation.running + 1) - day).days
    return all((day + timedelta(n)).weekday() >= _SATURDAY for n in range(days_left))


def _as_much_as_fits(
    situation: Situation, problem: Problem, poured: Period, rest: Period
) -> Period:
    def beside_the_poured(others: Period) -> Period:
        melts = sorted((*poured.melts, *others.melts), key=lambda melt: melt.place)
        return Period(poured.number, tuple(melts))

    rest = Period(rest.number, tuple(m for m in rest.melts if not _is_missed(situation, m)))
    if not check_the_rest(problem, whole := beside_the_poured(rest)):
        return whole
    fitting: dict[str, Ingot] = {}
    for ingot in sorted(
        rest.ingots, key=lambda i: (i.id not in situation.promises, i.stock, i.due)
    ):
        more = fitting | {ingot.id: ingot}
        if not check_the_rest(problem, beside_the_poured(rest.restricted(problem.shop, more))):
            fitting = more
    return beside_the_poured(still_ordered(problem, rest.restricted(problem.shop, fitting)))


def _with_wishes(problem: Problem, period: Period, wished: list[Ingot], budget: Budget) -> Period:
    """What is frozen or moved there by hand takes spare room."""
    if not (ids := {ingot.id for ingot in wished} - {ingot.id for ingot in period.ingots}):
        return period
    begun = {ingot.id for melt in period.melts if melt.is_poured for ingot in melt.ingots}
    poured = PouredMelts.of(problem, Plan((period,)), begun)
    sealed = poured.sealed_problem(problem)
    task = most_of(sealed, period.number, [i for i in wished if i.id in ids], False, ample(budget))
    return poured.unsealed(Plan((filled(task, poured.sealed_period(sealed, period)),))).periods[0]


def _unfrozen(found: Match, lifted: list[Ingot]) -> Match:
    if not lifted:
        return found
    situation = found.situation
    notice = f"no longer frozen, since its {situation.words.period} has no room left: "
    return replace(
        found,
        situation=situation.with_running_shut().noting(notice + piece_names(lifted)),
        ingots=[replace(i, frozen=None) if i in lifted else i for i in found.ingots],
    )


def _is_missed(situation: Situation, melt: Melt) -> bool:
    return not _missed_heats(situation, melt.furnace).isdisjoint(melt.heats)


def _missed_heats(situation: Situation, furnace: str) -> set[int]:
    return {heat for at in situation.missed_now if at.furnace == furnace for heat in at.heats}


def clear_of_missed_heats(situation: Situation, period: Period) -> Period | None:
    """A melt in one takes later heats that are free. None if there are none."""
    if period.number != situation.running:
        return period
    melts = list(period.melts)
    for index, melt in enumerate(melts):
        if _is_missed(situation, melt):
            if not (heats := next(_free_heats(situation, melts, melt), None)):
                return None
            melts[index] = replace(melt, heats=heats)
    if melts == list(period.melts):
        return period
    cleared = Period(period.number, tuple(sorted(melts, key=lambda melt: melt.place)))
    return None if check_period(situation.problem, cleared) else cleared


def _free_heats(situation: Situation, melts: list[Melt], own: Melt) -> Iterator[tuple[int, ...]]:
    shop = situation.shop.in_period(situation.running)
    lit = {heat for m in melts if m is not own and m.furnace == own.furnace for heat in m.heats}
    last, size = shop.heats[shop.furnace_positions[own.furnace]], len(own.heats)
    for first in range(max(_missed_heats(situation, own.furnace)) + 1, last - size + 2):
        if lit.isdisjoint(heats := tuple(range(first, first + size))):
            yield heats
