"""How full each furnace, plate type and mould is, up to the plan's last pour."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from cpmelt.orders.situation import Situation
from cpmelt.report_parts.sections import Section
from cpmelt.words.spelling import count, number
from heuristics.problem import Plan, Problem
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.mix import Group

_GROUPS_OF_A_LIMIT = 3


class Use(NamedTuple):
    """`full` counts the periods in which nothing of it is left."""

    name: str
    share: float
    amount: str
    full: int


def uses(problem: Problem, plan: Plan) -> list[Use]:
    """Only the periods in which the shop melts count. Of many patterns, it has the fullest."""
    shop = problem.shop
    span = range(problem.first_period, plan.last_period + 1)
    worked = [period for period in span if shop.in_period(period).capacity]
    found = (*_furnaces(problem, plan, worked), *_plates(problem, plan, worked))
    return [*found, *_limits(problem, plan, worked)] if worked else []


def _use(name: str, noun: str, used: Counter[int], there: dict[int, int]) -> Iterator[Use]:
    if total := sum(there.values()):
        full = sum(0 < there.get(period, 0) <= amount for period, amount in used.items())
        yield Use(name, used.total() / total, f"{used.total():,} of {count(total, noun)}", full)


def _furnaces(problem: Problem, plan: Plan, worked: list[int]) -> Iterator[Use]:
    shop = problem.shop
    lit = [Counter[int]() for _ in range(len(shop.furnaces) + 1)]  # the last is for strangers
    for period in plan.periods:
        for melt in period.melts:
            lit[melt.kind(shop).furnace][period.number] += len(melt.heats)
    for position, furnace in enumerate(shop.furnaces):
        there = {period: shop.in_period(period).heats[position] for period in worked}
        yield from _use(f"furnace {furnace.name}".strip(), "heat", lit[position], there)


def _plates(problem: Problem, plan: Plan, worked: list[int]) -> Iterator[Use]:
    shop = problem.shop
    set_up = [(p.number, name.rpartition("-")[0]) for p in plan.periods for name in p.moulds()]
    for position, kind in enumerate(shop.plates):
        there = {period: shop.in_period(period).plates[position].count for period in worked}
        used = Counter(period for period, name in set_up if name == kind.name)
        yield from _use(f"plate type {kind.name}", "set-up", used, there)


def _limits(problem: Problem, plan: Plan, worked: list[int]) -> Iterator[Use]:
    shop, counted = problem.shop, set(worked)
    held: dict[Group, list[tuple[int, int]]] = {}
    for (group, period), amounts in problem.moulds(plan.periods).added.items():
        if period in counted:
            held.setdefault(group, []).append(amounts)
    holds = {h.group: (i, h) for i in plan.ingots for h in shop.holds(i) if h.group in held}
    by_limit: dict[int, list[Use]] = {}
    for group, (ingot, hold) in holds.items():
        pieces, mass = (sum(column) / len(worked) for column in zip(*held[group], strict=True))
        tons, most = from_thousandths(round(mass)), from_thousandths(hold.most_mass)
        shares = {
            f"{pieces:.1f} of {hold.most_ingots:,}": pieces / max(1, hold.most_ingots),
            f"{tons:,.1f} of {number(most)} {shop.weight_unit}": mass / max(1, hold.most_mass),
        }
        amount = max(shares, key=shares.__getitem__)
        full = sum(not hold.bears(n + 1, weight + 1) for n, weight in held[group])
        use = Use(shop.group_title(ingot, hold), shares[amount], f"{amount} on average", full)
        by_limit.setdefault(group[0], []).append(use)
    for _, groups in sorted(by_limit.items()):
        yield from sorted(groups, key=lambda use: -use.share)[:_GROUPS_OF_A_LIMIT]


def fullness(situation: Situation) -> Section:
    rows = (
        (use.name, f"{use.share:.0%}", use.amount, use.full)
        for use in uses(situation.problem, situation.plan.ahead)
    )
    header = ["What", ">In use", "?", f">Full {situation.words.periods}"]
    return Section.of("How full the shop is", header, rows)


def bottleneck(situation: Situation) -> Iterator[str]:
    found = uses(situation.problem, situation.plan.ahead)
    if found[1:] and (use := max(found, key=lambda use: use.share)).full:
        full = count(use.full, situation.words.period)
        yield f"Busiest: {use.name}, {use.share:.0%} in use and full for {full}."
