"""The solver-free audit that every plan passes before a user sees it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from heuristics.problem.allowance import Breach, breaches
from heuristics.problem.figures import Figures, measure, melt_waste
from heuristics.problem.period_rules import check_period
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
    ahead = plan.ahead
    over = tuple(_breaches(problem, ahead))
    violations = (
        *_each_period_once(plan),
        *(violation for period in ahead.periods for violation in check_period(problem, period)),
        *_each_ingot_once(problem, plan),
        *_only_the_book(problem, ahead),
        *_frozen_not_held(plan),
        *(_unexcused(problem, breach) for breach in over if breach.excuse is None),
    )
    return Audit(violations, measure(problem, ahead.periods), over)


def _breaches(problem: Problem, plan: Plan) -> Iterator[Breach]:
    if problem.allowance is None or not (pins := pins_of(plan)):
        return breaches(problem, plan)
    problem = with_frozen(problem, pins)
    periods = (period.restricted(problem.shop, problem.by_id) for period in plan.periods)
    return breaches(problem, replace(plan, periods=tuple(periods)))


def _each_period_once(plan: Plan) -> Iterator[Violation]:
    for number, times in Counter(period.number for period in plan.periods).items():
        if times > 1:
            yield Violation(Rule.TIME, f"the week is listed {times} times", number)


def _each_ingot_once(problem: Problem, plan: Plan) -> Iterator[Violation]:
    seen: dict[str, list[str]] = defaultdict(list)
    for period, melt, pour in plan.pours():
        if pour.failed and plan.is_history(period.number):
            continue
        where = f"week {period.number} heat {'+'.join(map(str, melt.heats))}"
        seen[pour.ingot.id].append(f"poured in {where}")
    for held in plan.held:
        seen[held.ingot.id].append("held")
    for id_, places in seen.items():
        if len(places) > 1:
            yield Violation(Rule.TIME, f"listed more than once: {', '.join(places)}", ingots=(id_,))
    for ingot in problem.ingots:
        if ingot.id not in seen:
            yield Violation(Rule.BOOK, "missing: neither poured nor held", ingots=(ingot.id,))


def _only_the_book(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """A plan pours the book's ingots as the book has them."""
    for period, melt, pour in plan.pours():
        ordered = problem.by_id.get(pour.ingot.id)
        if ordered != pour.ingot:
            message = "differs from the book" if ordered else "not in the book"
            yield Violation(Rule.BOOK, message, period.number, melt.heats, (pour.ingot.id,))
    for held in plan.held:
        if held.ingot.id not in problem.by_id:
            yield Violation(Rule.BOOK, "held but not in the book", ingots=(held.ingot.id,))


def _frozen_not_held(plan: Plan) -> Iterator[Violation]:
    covered = max((period.number for period in plan.periods), default=1)
    for held in plan.held:
        frozen = held.ingot.frozen
        if frozen is not None and frozen <= covered:
            yield Violation(Rule.TIME, "held but frozen to this week", frozen, (), (held.ingot.id,))


def _unexcused(problem: Problem, breach: Breach) -> Violation:
    melt, unit = breach.melt, problem.shop.weight_unit
    message = (
        f"wastes {melt_waste(problem.shop, melt)} {unit}, "
        f"over the allowance of {problem.max_waste} {unit} a heat"
    )
    if breach.undecided:
        message += ", and it could not be proven that no melt within it was left to make"
    ids = tuple(ingot.id for ingot in melt.ingots)
    return Violation(Rule.ALLOWANCE, message, breach.period, melt.heats, ids)
