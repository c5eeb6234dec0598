"""The `horizon` method: the weekly plan, improved across weeks, with a proven bound."""

from collections.abc import Iterator
from dataclasses import replace

from cpmelt.horizon.bound.simple_bounds import cost_floor, tonnage_waste
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent, News
from cpmelt.horizon.plans.tie_breaking import with_ties_broken
from cpmelt.horizon.search import Assist, improve
from cpmelt.horizon.workers.pool import WorkerPool, spare_workers
from cpmelt.weekly import weekly_plans
from heuristics import SearchSettings
from heuristics.problem import Budget, InputError, Plan, Problem, Progress, Result, check
from heuristics.problem.amounts import from_millionths, from_thousandths
from heuristics.problem.result import OnProgress

_START_SHARE = 0.03


def plan_horizon(
    problem: Problem,
    settings: SearchSettings,
    budget: Budget,
    workers: int | None = None,
    on_progress: OnProgress | None = None,
    start: Plan | None = None,
) -> Result:
    """The best plan found within a finite `budget`, from `start` or else from the weekly plan."""
    if start:
        _check_start(problem, start)
    run = _Run(problem, budget, on_progress)
    with WorkerPool(problem, spare_workers(problem, workers, budget)) as pool:
        weekly = run.starts(settings)
        first = start or next(weekly)
        incumbent = Incumbent(problem, Candidate.of(problem, first.weeks))
        seconds, seed = run.budget.remaining, 1000 * settings.seed
        pool.employ(lambda n: Assist(incumbent.best, seed + n, seconds, n == 1), incumbent.hear)
        incumbent.on_gain = lambda news: run.on_gain(incumbent, pool, news)
        waste = tonnage_waste(problem)
        incumbent.hear(News(bound=cost_floor(problem, waste), waste_bound=waste), tell=False)
        run.on_gain(incumbent, pool, News(bound=incumbent.bound))
        for plan in () if start else weekly:
            incumbent.offer(Candidate.of(problem, plan.weeks))
        if not run.budget.expired:
            improve(incumbent, seed, run.budget, lambda: not pool.size or 1 in pool.lost)
    incumbent.offer(with_ties_broken(problem, incumbent.best))
    return run.result(incumbent)


def _check_start(problem: Problem, start: Plan) -> None:
    faults = [str(fault) for fault in check(problem, Plan(start.weeks)).violations]
    if not problem.consolidate and any(p.ingot.grade != m.grade for _, m, p in start.pours()):
        faults.append("it substitutes grades, which was not asked for")
    if faults:
        raise InputError(*(f"the plan to start from breaks a rule: {fault}" for fault in faults))


class _Run:
    """One call's clock, progress and trace."""

    def __init__(self, problem: Problem, budget: Budget, on_progress: OnProgress | None) -> None:
        self.problem, self.whole, self.on_progress = problem, budget, on_progress
        self.limit, self.started = budget.remaining, budget.elapsed
        # Auditing the plan takes a moment too.
        self.budget = budget.at_most(
            self.limit - min(0.05 * self.limit, 2e-4 * len(problem.ingots))
        )
        self.trace: list[Progress] = []

    def _moment(self, stage: str) -> Progress:
        done = 1 - self.whole.remaining / self.limit if self.limit else 1.0
        return Progress(stage, done, self.whole.elapsed - self.started)

    def starts(self, settings: SearchSettings) -> Iterator[Plan]:
        """The weekly method's plans, its first pass, and more while a share of the time lasts."""
        first, rest = (
            self.budget.at_most(0.5 * self.limit),
            self.budget.at_most(_START_SHARE * self.limit),
        )
        for _, plan in weekly_plans(self.problem, settings, first, rest):
            if plan:
                yield plan
            elif self.on_progress and not self.trace:
                self.on_progress(self._moment("weekly"))

    def on_gain(self, incumbent: Incumbent, pool: WorkerPool, news: News) -> None:
        pool.tell(replace(news, before={}))
        cost, bound = from_millionths(incumbent.best.cost), from_millionths(incumbent.bound)
        self.trace.append(replace(self._moment("horizon"), cost=cost, bound=min(bound, cost)))
        if incumbent.proven:
            self.budget.cancel()
        if self.on_progress:
            self.on_progress(self.trace[-1])

    def result(self, incumbent: Incumbent) -> Result:
        if incumbent.bound > incumbent.best.cost:
            raise RuntimeError(
                f"the bound {incumbent.bound} is above a plan's {incumbent.best.cost}"
            )
        result = Result.of(self.problem, incumbent.best.plan, "horizon", 0.0)
        return replace(
            result,
            seconds=self.whole.elapsed - self.started,
            bound=from_millionths(incumbent.bound),
            unavoidable_waste=from_thousandths(incumbent.waste_bound),
            interrupted=self.whole.cancelled,
            trace=tuple(self.trace),
        )
