"""Holding CP-SAT's answers against the model that it was given."""

import math
from collections.abc import Sequence
from itertools import pairwise
from operator import mul
from typing import Any

from ortools.sat.python.cp_model import CpModel

from cpmelt.mishaps import WrongAnswerError


def verify_solution(model: CpModel, values: Sequence[int]) -> None:
    if not _solves(model.proto, values):
        raise WrongAnswerError("its solution breaks the model")


def verify_infeasible(model: CpModel) -> None:
    if (hint := _whole_hint(model.proto)) and _solves(model.proto, hint):
        raise WrongAnswerError("it rules out a solution that is in hand")


def verify_bound(
    model: CpModel, bound: float, values: Sequence[int] | None, *, is_optimal: bool
) -> None:
    """It is not above CP-SAT's own solution, nor the hint, nor the objective's cutoff."""
    proto, slack = model.proto, 0.5 + 1e-12 * abs(bound)
    goal, hint = proto.objective, _whole_hint(proto)
    known = [goal.offset + top + 1 for top in _list(goal.domain)[-1:]]
    known += [_value(goal, values)] if values else []
    if hint and _value(goal, hint) < bound - slack and _solves(proto, hint):
        known.append(_value(goal, hint))
    if not math.isfinite(bound) or min(known, default=bound) < bound - slack:
        raise WrongAnswerError("its bound is too high")
    if is_optimal and values and _value(goal, values) > bound + slack:
        raise WrongAnswerError("its optimum is above its own bound")


def _whole_hint(proto: Any) -> list[int] | None:
    if len((hint := proto.solution_hint).vars) != len(proto.variables):
        return None
    return [value for _, value in sorted(zip(_list(hint.vars), _list(hint.values), strict=True))]


def _solves(proto: Any, values: Sequence[int]) -> bool:
    variables, constraints = _list(proto.variables), _list(proto.constraints)

    def truths(literals: Any) -> list[int]:
        return [values[n] if n >= 0 else 1 - values[~n] for n in _list(literals)]

    def is_enforced(constraint: Any) -> bool:
        return all(truths(constraint.enforcement_literal))

    def holds(constraint: Any) -> bool:
        if constraint.has_linear():
            return _is_in(constraint.linear.domain, _sum(constraint.linear, values))
        if constraint.has_bool_or():
            return any(truths(constraint.bool_or.literals))
        if constraint.has_bool_and():
            return all(truths(constraint.bool_and.literals))
        if constraint.has_at_most_one():
            return sum(truths(constraint.at_most_one.literals)) <= 1
        if constraint.has_no_overlap():
            own = (constraints[n] for n in _list(constraint.no_overlap.intervals))
            present = (each.interval for each in own if is_enforced(each))
            spans = sorted((_value(i.start, values), _value(i.end, values)) for i in present)
            return all(first[1] <= then[0] for first, then in pairwise(spans))
        if constraint.has_interval():  # each has a fixed size
            return True
        raise NotImplementedError(f"there is no check for {constraint}")

    cutoff = proto.objective.domain
    return (
        len(values) == len(variables)
        and all(map(_is_in, (variable.domain for variable in variables), values))
        and all(map(holds, filter(is_enforced, constraints)))
        and (not len(cutoff) or _is_in(cutoff, _sum(proto.objective, values)))
    )


def _list(repeated: Any) -> list[Any]:
    """To iterate over one ends in a C++ exception, which is slow."""
    return list(map(repeated.__getitem__, range(len(repeated))))


def _sum(terms: Any, values: Sequence[int]) -> int:
    return int(sum(map(mul, _list(terms.coeffs), map(values.__getitem__, _list(terms.vars)))))


def _value(expression: Any, values: Sequence[int]) -> float:
    return float(expression.offset + _sum(expression, values))


def _is_in(domain: Any, value: int) -> bool:
    return any(domain[n] <= value <= domain[n + 1] for n in range(0, len(domain), 2))
