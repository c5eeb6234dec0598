"""The solver-free audit that every plan passes before a user sees it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from heuristics.problem.allowance import Breach, breaches
from heuristics.problem.figures import Figures, measure, melt_waste
from heuristics.problem.ingot import Ingot, some_ids, total_mass
from heuristics.problem.mix import Group, Hold
from heuristics.problem.period_rules import check_the_rest, poured_ids
from heuristics.problem.pins import pins_of, with_frozen
from heuristics.problem.plan import Plan
from heuristics.problem.problem import Problem
from heuristics.problem.violation import Rule, Violation


@dataclass(frozen=True)
class Audit:
    """The broken rules, the recomputed figures, and the melts over the allowance."""

    violations: tuple[Violation, ...]
    figures: Figures
    breaches: tuple[Breach, ...]

    @property
    def ok(self) -> bool:
        return not self.violations


def check(problem: Problem, plan: Plan) -> Audit:
    """Name every rule that the plan breaks, and recompute the figures of what lies ahead."""
    ahead, shop = plan.ahead, problem.shop
    over = tuple(_breaches(problem, ahead))
    poured = {id_ for period in ahead.periods[:1] for id_ in poured_ids(problem, period)}
    across_periods = (
        *_moulds_stay_taken(problem, plan),
        *_only_the_book(problem, ahead),
        *(_unexcused(problem, breach) for breach in over if breach.excuse is None),
    )
    violations = (
        *_each_period_once(plan, shop.period),
        *(v for p in ahead.periods for v in check_the_rest(problem, p, shop.in_period(p.number))),
        *_each_ingot_once(problem, plan),
        *(v for v in across_periods if not (poured and poured.issuperset(v.ingots))),
        *_frozen_not_held(plan, shop.period),
    )
    violations = tuple(replace(violation, words=shop.words) for violation in violations)
    return Audit(violations, measure(problem, ahead.periods), over)


def _breaches(problem: Problem, plan: Plan) -> Iterator[Breach]:
    if problem.allowance is None or not (pins := pins_of(plan)):
        return breaches(problem, plan)
    problem = with_frozen(problem, pins)
    periods = (period.restricted(problem.shop, problem.by_id) for period in plan.periods)
    return breaches(problem, replace(plan, periods=tuple(periods)))


def _each_period_once(plan: Plan, unit: str) -> Iterator[Violation]:
    for number, times in Counter(period.number for period in plan.periods).items():
        if times > 1:
            yield Violation(Rule.TIME, f"the {unit} is listed {times} times", number)


def _each_ingot_once(problem: Problem, plan: Plan) -> Iterator[Violation]:
    seen: dict[str, list[str]] = defaultdict(list)
    for period, melt, pour in plan.pours():
        if pour.failed and plan.is_history(period.number):
            continue
        where = f"{period.number} {melt.furnace} heat {'+'.join(map(str, melt.heats))}"
        seen[pour.ingot.id].append(f"poured {problem.shop.words.during} {' '.join(where.split())}")
    for held in plan.held:
        seen[held.ingot.id].append("held")
    for id_, places in seen.items():
        if len(places) > 1:
            yield Violation(Rule.TIME, f"listed more than once: {', '.join(places)}", ingots=(id_,))
    for ingot in problem.ingots:
        if ingot.id not in seen:
            yield Violation(Rule.BOOK, "missing: neither poured nor held", ingots=(ingot.id,))


def _moulds_stay_taken(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """An ingot counts in its groups for as long as they are busy, history included."""
    shop, words = problem.shop, problem.shop.words
    if not any(limit.lasts for limit in shop.limits):
        return
    poured = {**problem.elsewhere, **plan.moulded}
    earlier: dict[Group, list[tuple[Ingot, int]]] = defaultdict(list)
    for number in sorted(poured):
        now: dict[Group, list[tuple[Ingot, Hold]]] = defaultdict(list)
        for ingot in poured[number]:
            for hold in shop.holds(ingot):
                now[hold.group].append((ingot, hold))
        for group, own in now.items():
            cooling = [(ingot, free) for ingot, free in earlier[group] if free > number]
            earlier[group] = [*cooling, *((ingot, number + hold.busy) for ingot, hold in own)]
            holders, (first, hold) = [ingot for ingot, _ in earlier[group]], own[0]
            is_planned = number >= problem.first_period and not plan.is_history(number)
            if cooling and is_planned and not hold.bears(len(holders), total_mass(holders)):
                message = (
                    f"over the limit {shop.group_title(first, hold)}, beside the earlier "
                    f"{some_ids([ingot for ingot, _ in cooling], 5)}; the first comes free "
                    f"{words.during} {shop.calendar().dated(min(free for _, free in cooling))}"
                )
                yield Violation(Rule.MIX, message, number, (), tuple(i.id for i, _ in own))


def _only_the_book(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """A plan pours the book's ingots as the book has them."""
    for period, melt, pour in plan.pours():
        ordered = problem.by_id.get(pour.ingot.id)
        if ordered != pour.ingot:
            source = "stock list" if pour.ingot.stock else "book"
            message = f"differs from the {source}" if ordered else f"not in the {source}"
            ids = (pour.ingot.id,)
            yield Violation(Rule.BOOK, message, period.number, melt.heats, ids, melt.furnace)
    for held in plan.held:
        if held.ingot.id not in problem.by_id:
            yield Violation(Rule.BOOK, "held but not in the book", ingots=(held.ingot.id,))


def _frozen_not_held(plan: Plan, unit: str) -> Iterator[Violation]:
    covered = max((period.number for period in plan.periods), default=1)
    for held in plan.held:
        frozen = held.ingot.frozen
        if frozen is not None and frozen <= covered:
            yield Violation(
                Rule.TIME, f"held but frozen to this {unit}", frozen, (), (held.ingot.id,)
            )


def _unexcused(problem: Problem, breach: Breach) -> Violation:
    melt, unit = breach.melt, problem.shop.weight_unit
    message = (
        f"wastes {melt_waste(problem.shop, melt)} {unit}, "
        f"over the allowance of {problem.max_waste} {unit} a heat"
    )
    if breach.undecided:
        message += ", and it could not be proven that no melt within it was left to make"
    ids = tuple(ingot.id for ingot in melt.ingots)
    return Violation(Rule.ALLOWANCE, message, breach.period, melt.heats, ids, melt.furnace)
