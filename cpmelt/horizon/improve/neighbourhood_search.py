"""Large-neighbourhood search: form part of the plan again, as well as it can be formed."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.formulation.plate_inequalities import PlateInequalities
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.improve.bandit import Arm
from cpmelt.horizon.improve.neighbourhoods import Chooser, Placed, region_of
from cpmelt.horizon.integer.diving import Dive
from cpmelt.horizon.integer.reduced_cost_fixing import Shortlist
from cpmelt.horizon.plans.candidate import Candidate
from heuristics.problem import Budget, Problem, Week
from heuristics.problem.amounts import millionths
from heuristics.problem.figures import total_cost

_SIDEWAYS_SHARE = 0.3
_HASTY_SHARE = 0.4


@dataclass(frozen=True)
class _Depth:
    """How much one neighbourhood gets. With no `columns`, a dive replaces the exact choice."""

    melts: float
    columns: int
    seconds: float
    cut_rounds: int
    time_share: float


_DEPTHS = (
    _Depth(melts=8, columns=250, seconds=0.15, cut_rounds=3, time_share=2),
    _Depth(melts=20, columns=0, seconds=0.3, cut_rounds=6, time_share=1),
    _Depth(melts=22, columns=600, seconds=0.6, cut_rounds=6, time_share=1),
)


@dataclass
class _Way:
    """A way of choosing at one depth. It grows while solved in vain, and shrinks when too hard."""

    choose: Callable[[Chooser, int], list[Placed]]
    depth: _Depth
    size: float
    arm: Arm


class NeighbourhoodSearch:
    """`failures` counts steps since a gain, and `whole_solves` those that took in every melt."""

    def __init__(self, problem: Problem, inequalities: PlateInequalities, seed: int) -> None:
        self.problem, self.inequalities = problem, inequalities
        self.random = Random(seed)
        ways = Chooser.weeks, Chooser.grades, Chooser.block
        self.ways = [
            _Way(way, depth, depth.melts, Arm(depth.time_share))
            for depth in _DEPTHS
            for way in ways
        ]
        self.failures = 0
        self.whole_solves = 0

    def step(
        self,
        candidate: Candidate,
        budget: Budget,
        most_tardiness: int | None = None,
        slack: int = 0,
    ) -> Candidate | None:
        """Look in one neighbourhood for a plan that costs less than the candidate plus `slack`.

        What it returns may also cost the same or a little more; the caller decides.
        """
        problem, random, started = self.problem, self.random, budget.used
        way, chooser = (
            min(self.ways, key=lambda way: way.arm.spent),
            Chooser(problem, candidate, random),
        )
        chosen = way.choose(chooser, round(way.size))
        shift = 0 if problem.allowance is None else random.choice((0, 0, 0, 0, 0, -1, -1, 1))
        region, freed = region_of(
            problem, self.inequalities, candidate, chosen, shift, most_tardiness
        )
        budget.spend(2e-5 * len(problem.ingots))
        ceiling = region.ceiling(total_cost(problem, freed) + slack + self._leeway(region, freed))
        relaxation = Relaxation(region, budget.at_most(1 + 2 * way.depth.seconds))
        placement, finished = self._solve(relaxation, freed, ceiling, way.depth, budget)
        found = None
        if placement:
            weeks = {n: w for n, w in placement.weeks.items() if w is not candidate.weeks.get(n)}
            found = candidate.changed(problem, weeks)
        better = found is not None and found.cost < candidate.cost + slack
        gain, arms = max(0, candidate.cost - found.cost) if found else 0, [w.arm for w in self.ways]
        way.arm.charge(budget.used - started, gain, arms, tuning.NEIGHBOURHOOD_MEMORY_SECONDS)
        self.failures = 0 if better else self.failures + 1
        self.whole_solves += finished and len(chosen) == len(chooser.melts)
        if not finished:
            way.size = max(3.0, way.size * 0.85)
        elif not better:
            way.size = min(way.size * (1.02 + way.depth.seconds / 20), len(chooser.melts) + 1.0)
        return found

    def _leeway(self, region: Region, freed: list[Week]) -> int:
        """After some failures, let the search move along a plateau of equal costs.

        Haste gives the plateau a slope: steel poured earlier leaves room that later weeks can use.
        """
        draw = self.random.random()
        if self.failures < 2 or draw > _HASTY_SHARE + _SIDEWAYS_SHARE:
            return 0
        if draw > _HASTY_SHARE:
            return 1
        return region.hasten(
            self.random.choice((0.3, 1)) * millionths(self.problem.costs.late), freed
        )

    def _solve(
        self,
        relaxation: Relaxation,
        freed: list[Week],
        ceiling: float,
        depth: _Depth,
        budget: Budget,
    ) -> tuple[Placement | None, bool]:
        """The best placement found under the ceiling, and whether the time was enough."""
        relaxation.master.add_columns(relaxation.columns_of(freed))
        if (solution := relaxation.tighten(ceiling, depth.cut_rounds)) is None:
            return None, False
        share = budget.at_most(depth.seconds)
        if relaxation.bound >= ceiling:
            return None, True
        if not depth.columns:
            return Dive(relaxation, self.random, share).run(ceiling), not share.expired
        seed = self.random.getrandbits(30)
        shortlist = Shortlist(depth.columns, tuning.SEARCH_VARIETY)
        choice = shortlist.choose(relaxation, solution, freed, ceiling, share, seed)
        return choice.placement, choice.finished
