"""Several policies in the same world, week by week, and the plan that hindsight gives."""

import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

from cpmelt.effort import Effort
from cpmelt.executors import sweep
from cpmelt.methods import METHODS, solve
from cpmelt.simulation.policies import WEEK_SECONDS, Policy, usual_policies
from cpmelt.simulation.world import Play, World
from heuristics.problem import NoPlanError, Plan, Progress, Result, check
from heuristics.problem.result import OnProgress

HINDSIGHT = "hindsight"
_WEEKS_FOR_HINDSIGHT = 10


@dataclass(frozen=True)
class Standings:
    """What was poured under each policy, by name, and why any other could not go on.

    `thesis` is at the best of its allowances, `thesis_allowance`.
    """

    world: World
    keep: int
    results: Mapping[str, Result]
    thesis_allowance: Decimal | None
    failed: Mapping[str, str]


def play(
    world: World,
    policies: Sequence[Policy],
    keep: int,
    effort: Effort,
    executor: Executor,
    on_week: Callable[[int], None] = lambda week: None,
) -> tuple[dict[Policy, Result], dict[Policy, str]]:
    """The results, and the failures. A policy's job is given its Monday and nothing else."""
    plays = {policy: Play(world, keep) for policy in policies}
    failed: dict[Policy, str] = {}
    started = time.monotonic()
    for week in world.weeks:
        on_week(week)
        jobs = {p: partial(p.plan, each.monday(week), effort) for p, each in plays.items()}
        plans, faults = _run(jobs, executor)
        for policy, plan in plans.items():
            plays[policy].follow(plan, week)
        failed |= {policy: f"in week {week}, {fault}" for policy, fault in faults.items()}
        plays = {policy: plays[policy] for policy in plans}
    seconds = time.monotonic() - started
    return {p: each.result(p.name, seconds) for p, each in plays.items()}, failed


def _run(
    jobs: Mapping[Any, Callable[[], object]], executor: Executor
) -> tuple[dict[Any, Any], dict[Any, str]]:
    outcome = sweep(jobs, executor)
    if outcome.interrupted:  # policies that have got to different weeks cannot be compared
        raise KeyboardInterrupt
    return outcome.done, outcome.failed


def hindsight(world: World, known: Sequence[Plan], effort: Effort) -> Result:
    """One plan that knows every order. It starts from the first of `known` that keeps the rules."""
    start = next((plan for plan in known if check(world.problem, plan).ok), None)
    seconds = WEEK_SECONDS if effort.time_limit is None else effort.time_limit
    longer = replace(effort, time_limit=seconds * min(world.last_week, _WEEKS_FOR_HINDSIGHT))
    return replace(solve(world.problem, "horizon", longer, start=start), method=HINDSIGHT)


def contest(
    world: World, keep: int, effort: Effort, executor: Executor, on_progress: OnProgress | None
) -> Standings:
    """The three methods, `horizon` with past orders, and hindsight."""
    started, steps = time.monotonic(), len(world.weeks) + min(world.last_week, _WEEKS_FOR_HINDSIGHT)

    def tell(step: int) -> None:
        stages = {world.last_week + 1: "the last orders", world.last_week + 2: HINDSIGHT}
        stage = stages.get(step, f"week {step} of {world.last_week}")
        if on_progress:
            on_progress(Progress(stage, (step - 1) / steps, time.monotonic() - started))

    played, faults = play(world, usual_policies(world.problem), keep, effort, executor, tell)
    if not played:
        raise NoPlanError(next(iter(faults.values())))
    by_cost = sorted(played, key=lambda policy: played[policy].objective)
    best = {policy.name: policy for policy in reversed(by_cost)}
    ranked = sorted(best.values(), key=lambda p: (METHODS.index(p.method), bool(p.expects)))
    tell(len(world.weeks) + 1)
    job = partial(hindsight, world, [played[policy].plan for policy in by_cost], effort)
    known, unknown = _run({HINDSIGHT: job}, executor)
    return Standings(
        world,
        keep,
        {policy.name: played[policy] for policy in ranked} | known,
        best["thesis"].allowance if "thesis" in best else None,
        {policy.name: fault for policy, fault in faults.items() if policy.name not in best}
        | unknown,
    )
