"""The `horizon` method: the weekly plan, improved across periods, with a proven bound."""

from dataclasses import replace

from cpmelt.horizon import tuning
from cpmelt.horizon.bound.simple_bounds import simple_bound, tonnage_waste
from cpmelt.horizon.local_search.descent import descended
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent, News
from cpmelt.horizon.plans.tie_breaking import with_ties_broken
from cpmelt.horizon.search import Assist, Role, improve, improve_on_two_threads
from cpmelt.horizon.workers.pool import WorkerPool, spare_workers, suits_a_thread
from cpmelt.mishaps import WrongAnswerError, solver_failed
from cpmelt.weekly import first_weekly_plan
from heuristics import SearchSettings
from heuristics.bilevel import SWEEP_SECONDS_PER_INGOT
from heuristics.problem import Budget, InputError, Plan, Problem, Progress, Result, check
from heuristics.problem.amounts import from_millionths, from_thousandths
from heuristics.problem.result import OnProgress

_AUDIT_SHARE = 0.75


def plan_horizon(
    problem: Problem,
    settings: SearchSettings,
    budget: Budget,
    workers: int | None = None,
    on_progress: OnProgress | None = None,
    start: Plan | None = None,
) -> Result:
    """The best plan found within a finite `budget`, from `start` or else from the weekly plan.

    However short the budget, it ends in the final descent.
    """
    if start:
        _check_start(problem, start)
    run = _Run(problem, budget, on_progress)
    has_thread = suits_a_thread(problem, workers, budget)
    with WorkerPool(problem, 0 if has_thread else spare_workers(problem, workers, budget)) as pool:
        first = Candidate.of(problem, (start or run.first_plan(settings)).periods)
        count, seed = pool.size + 1, 1000 * settings.seed
        incumbent = Incumbent(problem, first, count // 2)
        if not start and run.has_time_for_a_sweep:
            swept = first_weekly_plan(problem, settings, Budget(0))
            incumbent.offer(Candidate.of(problem, swept.periods))
        # A worker's plan takes a moment to arrive, and is worth nothing late.
        seconds = run.budget.remaining - run.reserve / 2
        pool.employ(
            lambda n: Assist(incumbent.best, seed + n, seconds, Role(n, count)), incumbent.hear
        )
        incumbent.on_gain = lambda news: run.on_gain(incumbent, pool, news)
        waste = tonnage_waste(problem)
        simple = News(bound=simple_bound(problem, waste), waste_bound=waste)
        incumbent.hear(simple, tell=False)
        run.on_gain(incumbent, pool, News(bound=incumbent.bound))
        if has_thread:
            improve_on_two_threads(incumbent, seed, run.budget)
        else:
            improve(incumbent, seed, run.budget, Role(0, count), lambda: 1 in pool.lost)
    if not (closing := run.budget_for_ties()).expired:
        incumbent.offer(with_ties_broken(problem, incumbent.best, closing))
    if incumbent.bound != incumbent.best.cost or problem.stock:
        incumbent.offer(descended(incumbent.instance, incumbent.best).closed_up(problem))
    if incumbent.bound > incumbent.best.cost:
        run.disown_the_proof(incumbent, simple)
    return run.result(incumbent)


def _check_start(problem: Problem, start: Plan) -> None:
    faults = [str(fault) for fault in check(problem, Plan(start.periods)).violations]
    if not problem.consolidate and any(p.ingot.grade != m.grade for _, m, p in start.pours()):
        faults.append("it substitutes grades, which was not asked for")
    if faults:
        raise InputError(*(f"the plan to start from breaks a rule: {fault}" for fault in faults))


class _Run:
    """One call's clock, progress and trace."""

    def __init__(self, problem: Problem, budget: Budget, on_progress: OnProgress | None) -> None:
        self.problem, self.whole, self.on_progress = problem, budget, on_progress
        self.limit, self.started = budget.remaining, budget.elapsed
        self.reserve = min(0.4 * self.limit, tuning.RESERVE_SECONDS_AN_INGOT * len(problem.ingots))
        self.budget = budget.at_most(self.limit - self.reserve)
        self._start_seconds = min(tuning.START_SHARE * self.limit, tuning.MOST_START_SECONDS)
        self.trace: list[Progress] = []

    def _moment(self, stage: str) -> Progress:
        done = 1 - self.whole.remaining / self.limit if self.limit else 1.0
        return Progress(stage, done, self.whole.elapsed - self.started)

    @property
    def has_time_for_a_sweep(self) -> bool:
        """Else the first plan was one. On a large book, it beats periods that were hurried."""
        was_searched = self._start_seconds > SWEEP_SECONDS_PER_INGOT * len(self.problem.ingots)
        return was_searched and self.whole.remaining > self.limit / 2

    def first_plan(self, settings: SearchSettings) -> Plan:
        """One pass of the knapsack and the exact Level II."""
        return first_weekly_plan(self.problem, settings, self.budget.at_most(self._start_seconds))

    def budget_for_ties(self) -> Budget:
        """What the descent and the audit leave. A small plan always has time for its ties."""
        spare = self.whole.remaining - _AUDIT_SHARE * self.reserve
        is_small = len(self.problem.ingots) <= tuning.MANY_INGOTS
        return Budget(max(0.0, spare) + 0.2 * is_small, repeatable=self.whole.repeatable)

    def on_gain(self, incumbent: Incumbent, pool: WorkerPool, news: News) -> None:
        pool.tell(replace(news, before={}))
        cost, bound = from_millionths(incumbent.best.cost), from_millionths(incumbent.bound)
        bound = min(bound, cost)
        if not self.trace or (cost, bound) != (self.trace[-1].cost, self.trace[-1].bound):
            self.trace.append(replace(self._moment("horizon"), cost=cost, bound=bound))
        if incumbent.proven:
            self.budget.cancel()
        if self.on_progress:
            self.on_progress(self.trace[-1])

    def disown_the_proof(self, incumbent: Incumbent, simple: News) -> None:
        """A plan has refuted it. The `simple` bounds rest on no solver, so they must hold."""
        if simple.bound > incumbent.best.cost:
            raise RuntimeError(f"the bound {simple.bound} is above a plan's {incumbent.best.cost}")
        solver_failed("the proof", WrongAnswerError("its bound is above a plan"))
        incumbent.bound, incumbent.waste_bound = simple.bound, simple.waste_bound
        self.trace = [replace(each, bound=from_millionths(simple.bound)) for each in self.trace]

    def result(self, incumbent: Incumbent) -> Result:
        result = Result.of(self.problem, incumbent.best.plan, "horizon", 0.0)
        return replace(
            result,
            seconds=self.whole.elapsed - self.started,
            bound=from_millionths(incumbent.bound),
            unavoidable_waste=from_thousandths(incumbent.waste_bound),
            interrupted=self.whole.cancelled,
            trace=tuple(self.trace),
        )
