"""The whole book's lower bound, and the plans that turn up on the way to it."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from cpmelt.horizon.bound.simple_bounds import cost_floor, packing_waste
from cpmelt.horizon.column_generation.master import Solution
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.periods import Period, all_periods
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.formulation.plate_inequalities import PlateInequalities
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.integer.diving import Dive
from cpmelt.horizon.integer.reduced_cost_fixing import Shortlist
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent, News
from heuristics.problem import Budget

_CUT_ROUNDS = 60
_VARIETY = 0.001
_MOST_REFINEMENTS = 3
_MOST_LOT_WEEKS = 600_000
_MOST_COLUMN_ENTRIES = 20_000_000


@dataclass(eq=False)
class _Case:
    """The plans whose closing weeks start at `closing`; without an allowance, all plans."""

    closing: int | None
    bound: int
    relaxation: Relaxation | None = None
    solution: Solution | None = None
    columns: int = 1_500
    seconds: float = 1.0
    reach: float = 1.0
    exhausted: bool = False


class Prover:
    def __init__(
        self, incumbent: Incumbent, inequalities: PlateInequalities, seed: int, budget: Budget
    ) -> None:
        self.incumbent, self.inequalities, self.budget = incumbent, inequalities, budget
        self.problem = incumbent.problem
        self.random = Random(seed)

    def steps(self) -> Iterator[bool]:
        """Work in steps while anything is left to try. Each says if the next needs a good plan."""
        problem, incumbent, budget = self.problem, self.incumbent, self.budget
        tractable = len(problem.ingots) * len(incumbent.best.weeks) <= _MOST_LOT_WEEKS
        attempts = self._attempts() if tractable else iter(())
        needs_good_plan = next(attempts, False)
        share = budget.at_most(budget.remaining / 30)
        waste = packing_waste(problem, self.inequalities, incumbent.best, share)
        incumbent.hear(News(bound=cost_floor(problem, waste), waste_bound=waste))
        yield needs_good_plan
        yield from attempts

    def _attempts(self) -> Iterator[bool]:
        """Always work on the case with the lowest bound, which is the bound of all."""
        incumbent = self.incumbent
        for refinement in range(_MOST_REFINEMENTS + 1):
            periods = all_periods(self.problem, incumbent.best.weeks, refinement)
            cases = [_Case(None, incumbent.bound)]
            self._relax(cases[0], cases, periods)
            if self.problem.allowance is not None:
                cases = [_Case(period.weeks[0], incumbent.bound) for period in periods]
            while not (case := min(cases, key=self._urgency)).exhausted:
                yield case.relaxation is not None
                if case.relaxation is None:
                    self._relax(case, cases, periods)
                else:
                    self._close_gap(case, cases)
            if case.solution is None:
                return

    def _urgency(self, case: _Case) -> tuple[int, int]:
        return case.bound, abs((case.closing or 0) - max(self.incumbent.best.weeks) + 1)

    def _raise(self, case: _Case, cases: list[_Case], bound: int) -> None:
        case.bound = max(case.bound, bound)
        self.incumbent.hear(News(bound=min(each.bound for each in cases)))

    def _offer(self, placement: Placement | None) -> None:
        if placement:
            self.incumbent.offer(Candidate.of(self.problem, placement.weeks.values()))

    def _relax(self, case: _Case, cases: list[_Case], periods: list[Period]) -> None:
        problem, best, budget = self.problem, self.incumbent.best, self.budget
        region = Region(problem, self.inequalities, problem.ingots, periods, closing=case.closing)
        relaxation = case.relaxation = Relaxation(
            region,
            budget.at_most(0.7 * budget.remaining),
            lambda bound: self._raise(case, cases, region.proven(bound)),
        )
        relaxation.master.add_columns(relaxation.columns_of(best.weeks.values()))
        started = budget.used
        case.solution = relaxation.tighten(region.ceiling(best.cost), _CUT_ROUNDS)
        case.exhausted = case.solution is None
        relaxation.budget = budget
        # A dive takes about as long as the LP did, and is worth nothing unfinished.
        in_time = 3 * (budget.used - started) < budget.remaining
        ordered = case.closing is not None or problem.allowance is None
        if case.solution and in_time and ordered and case.bound < self.incumbent.best.cost:
            dive = Dive(relaxation, self.random, budget.at_most(0.5 * budget.remaining))
            self._offer(dive.run(region.ceiling(self.incumbent.best.cost)))

    def _close_gap(self, case: _Case, cases: list[_Case]) -> None:
        """Choose among the columns that a cheaper plan could use, more of them each time.

        If that takes too long, aim only part of the way up from the bound: a low ceiling prunes
        hard, and either finds a much better plan or lifts the bound to it.
        """
        assert case.relaxation is not None
        assert case.solution is not None
        region, best = case.relaxation.region, self.incumbent.best
        target = min(best.cost, case.bound + 1 + int(case.reach * (best.cost - case.bound)))
        choice = Shortlist(case.columns, _VARIETY).choose(
            case.relaxation,
            case.solution,
            best.weeks.values(),
            region.ceiling(target),
            self.budget.at_most(case.seconds),
            self.random.getrandbits(30),
        )
        self._offer(choice.placement)
        self._raise(case, cases, min(best.cost, region.proven(choice.bound)))
        if not choice.finished:
            case.seconds *= 1.5
            case.reach /= 1 if choice.placement else 3
        elif case.bound >= target and target < best.cost:
            case.reach = min(1.0, 3 * case.reach)
        else:
            case.seconds *= 2
            case.columns *= 4
            too_many = case.columns * len(region.lots) > _MOST_COLUMN_ENTRIES
            case.exhausted = choice.complete or too_many
