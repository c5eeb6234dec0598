"""Several policies in the same world, period by period, and the plan that hindsight gives."""

import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

from cpmelt.effort import Effort
from cpmelt.executors import sweep
from cpmelt.methods import solve
from cpmelt.options import Options
from cpmelt.simulation.policies import PERIOD_SECONDS, Policy, Update, usual_policies
from cpmelt.simulation.world import Play, World
from heuristics.problem import NoPlanError, Plan, Progress, Result, check
from heuristics.problem.result import OnProgress

HINDSIGHT = "hindsight"
_PERIODS_FOR_HINDSIGHT = 10


AnyPolicy = Update | Policy


@dataclass(frozen=True)
class Played:
    """What a policy poured. `moves` is how many ingots changed period on a mean Monday."""

    result: Result
    keep: int
    moves: float
    allowance: Decimal | None = None


@dataclass(frozen=True)
class Standings:
    """Each policy by name, and why any other could not go on.

    The thesis's method is at the best of its allowances. `keep` is for the policies that have no
    kept periods of their own.
    """

    world: World
    keep: int
    played: Mapping[str, Played]
    failed: Mapping[str, str]

    @property
    def results(self) -> dict[str, Result]:
        return {name: each.result for name, each in self.played.items()}

    @property
    def thesis_allowance(self) -> Decimal | None:
        return self.played["thesis"].allowance if "thesis" in self.played else None


def play(
    world: World,
    policies: Sequence[AnyPolicy],
    effort: Effort,
    executor: Executor,
    on_period: Callable[[int], None] = lambda period: None,
) -> tuple[dict[AnyPolicy, Played], dict[AnyPolicy, str]]:
    """The results, and the failures. A policy's job is given its Monday and nothing else."""
    plays = {policy: Play(world) for policy in policies}
    failed: dict[AnyPolicy, str] = {}
    started = time.monotonic()
    for period in world.periods:
        on_period(period)
        jobs = {p: partial(p.decide, each.monday(period), effort) for p, each in plays.items()}
        decisions, faults = _run(jobs, executor)
        for policy, decision in decisions.items():
            plays[policy].follow(decision, period)
        when = f"{world.problem.shop.words.during} {period}"
        failed |= {policy: f"{when}, {fault}" for policy, fault in faults.items()}
        plays = {policy: plays[policy] for policy in decisions}
    seconds = time.monotonic() - started
    return {
        p: Played(each.result(p.name, seconds), p.keep, each.moves / world.last_period, p.allowance)
        for p, each in plays.items()
    }, failed


def _run(
    jobs: Mapping[Any, Callable[[], object]], executor: Executor
) -> tuple[dict[Any, Any], dict[Any, str]]:
    outcome = sweep(jobs, executor)
    if outcome.interrupted:  # policies that have got to different periods cannot be compared
        raise KeyboardInterrupt
    return outcome.done, outcome.failed


def hindsight(world: World, known: Sequence[Plan], effort: Effort) -> Result:
    """One plan that knows every order. It starts from the first of `known` that keeps the rules."""
    start = next((plan for plan in known if check(world.problem, plan).ok), None)
    seconds = PERIOD_SECONDS if effort.time_limit is None else effort.time_limit
    longer = replace(effort, time_limit=seconds * min(world.last_period, _PERIODS_FOR_HINDSIGHT))
    return replace(solve(world.problem, "horizon", longer, start=start), method=HINDSIGHT)


def contest(
    world: World,
    keep: int,
    choices: Options,
    effort: Effort,
    executor: Executor,
    on_progress: OnProgress | None,
) -> Standings:
    """`update` with the shop's `choices`, the three methods, the forecast, and hindsight."""
    started, steps = (
        time.monotonic(),
        len(world.periods) + min(world.last_period, _PERIODS_FOR_HINDSIGHT),
    )

    def tell(step: int) -> None:
        stages = {world.last_period + 1: "the last orders", world.last_period + 2: HINDSIGHT}
        stage = stages.get(step, f"{world.problem.shop.period} {step} of {world.last_period}")
        if on_progress:
            on_progress(Progress(stage, (step - 1) / steps, time.monotonic() - started))

    policies = usual_policies(world.problem, keep, choices)
    played, faults = play(world, policies, effort, executor, tell)
    if not played:
        raise NoPlanError(next(iter(faults.values())))
    by_cost = sorted(played, key=lambda policy: played[policy].result.objective)
    best = {policy.name: played[policy] for policy in reversed(by_cost)}
    tell(len(world.periods) + 1)
    job = partial(hindsight, world, [played[policy].result.plan for policy in by_cost], effort)
    known, unknown = _run({HINDSIGHT: job}, executor)
    ranked = {policy.name: best[policy.name] for policy in played}
    lost = {policy.name: fault for policy, fault in faults.items() if policy.name not in best}
    ranked |= {name: Played(result, 0, 0.0) for name, result in known.items()}
    return Standings(world, keep, ranked, lost | unknown)
