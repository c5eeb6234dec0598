"""The whole book's lower bound, and the plans that turn up on the technique to it."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.bound.branching import Branches
from cpmelt.horizon.bound.disjunct import Disjunct
from cpmelt.horizon.bound.simple_bounds import packing_waste, simple_bound
from cpmelt.horizon.column_generation.relaxation import Root
from cpmelt.horizon.formulation.buckets import Bucket, all_buckets
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.plans.incumbent import Incumbent, News
from heuristics.problem import Budget
from heuristics.problem.allowance import find_allowed_charge_left


@dataclass(frozen=True)
class Split:
    """All plans, dealt out: for each prover, open nodes as closing period, branches and bound."""

    buckets: list[Bucket]
    shares: list[list[tuple[int | None, Branches, int]]]


class Prover:
    """It is prover `number` of `count`. The first deals out its open nodes, and the others wait."""

    def __init__(
        self,
        incumbent: Incumbent,
        seed: int,
        budget: Budget,
        place: tuple[int, int] = (0, 1),
    ) -> None:
        self.incumbent, self.instance, self.budget = incumbent, incumbent.instance, budget
        self.problem, self.random = incumbent.problem, Random(seed)
        self.number, self.count = place
        self.root: Root | None = None
        """The LP of all plans, once it is solved."""
        self._has_share = False
        self._disjuncts: list[Disjunct] = []

    def steps(self) -> Iterator[bool]:
        """Work in steps while anything is left to try. Each says if it had anything to do."""
        if self.number:
            while not isinstance(split := self.incumbent.split, Split):
                yield False
            self._take_share(split)
            yield from self._work(split.buckets)
            return
        problem, busy = self.problem, self.incumbent.best.periods
        buckets = all_buckets(problem, busy)
        size = len(self.instance.types) * len(buckets)
        affordable = tuning.PIECE_TYPE_BUCKETS_A_SECOND * self.budget.remaining
        if size <= max(
            tuning.FEW_PIECE_TYPE_BUCKETS, min(tuning.MOST_PIECE_TYPE_BUCKETS, affordable)
        ):
            yield from self._prove()
        else:
            self._bound_waste()

    def _bound_waste(self) -> None:
        problem, budget = self.problem, self.budget
        if budget.remaining > tuning.STARVED_SECONDS_AN_INGOT * len(problem.ingots):
            share = budget.at_most(budget.remaining / 30)
            waste = packing_waste(problem, self.incumbent.best, share)
            self.incumbent.hear(News(bound=simple_bound(problem, waste), waste_bound=waste))

    def _prove(self) -> Iterator[bool]:
        # Periods that an allowance keeps idle would flatter most if they had no limits.
        busy, problem = self.incumbent.best.periods, self.problem
        first = problem.allowance is not None and len(busy) <= max(busy) - problem.first_period
        for refinement in range(first, tuning.MOST_REFINEMENTS + 1):
            buckets = all_buckets(self.problem, self.incumbent.best.periods, refinement)
            self._disjuncts = [self._disjunct(None, self.incumbent.bound, buckets)]
            self._disjuncts[0].step(self.budget)
            if problem.allowance is None and (root := self._disjuncts[0].root):
                self.root = root
                self.incumbent.hear(News(root=root.sketch()))
            if refinement == first:
                self._bound_waste()
            yield True
            if self.problem.allowance is not None:
                closings = [bucket.periods[0] for bucket in buckets if self._may_close(bucket)]
                self._disjuncts = [
                    self._disjunct(period, self.incumbent.bound, buckets) for period in closings
                ]
            yield from self._work(buckets)
            if not min(self._disjuncts, key=self._urgency).root:
                return

    def _may_close(self, bucket: Bucket) -> bool:
        """Not while the ingots that no earlier period can pour make a melt within the allowance."""
        problem, period = self.problem, bucket.periods[-1]
        left = [
            i for i in problem.ingots if max(problem.release(i), problem.first_period) >= period
        ]
        return not (left and find_allowed_charge_left(problem, left))

    def _disjunct(self, closing: int | None, bound: int, buckets: list[Bucket]) -> Disjunct:
        def subproblem() -> Subproblem:
            return Subproblem(self.instance, self.problem.pieces, buckets, closing=closing)

        return Disjunct(self.incumbent, closing, subproblem, bound, self.random, self._report)

    def _work(self, buckets: list[Bucket]) -> Iterator[bool]:
        """Always on the disjunct with the lowest bound, which is the bound of all."""
        while (
            self._disjuncts and not (disjunct := min(self._disjuncts, key=self._urgency)).exhausted
        ):
            disjunct.step(self.budget)
            nodes = [
                (each.closing, *node) for each in self._disjuncts for node in each.open_nodes()
            ]
            if (
                not self._has_share
                and len(nodes) >= tuning.NODES_A_PROVER * self.count > tuning.NODES_A_PROVER
            ):
                nodes.sort(key=lambda node: node[2])
                split = Split(buckets, [nodes[n :: self.count] for n in range(self.count)])
                self.incumbent.hear(News(split=split))
                self._take_share(split)
            yield True

    def _take_share(self, split: Split) -> None:
        self._has_share, known = True, {disjunct.closing: disjunct for disjunct in self._disjuncts}
        self._disjuncts = []
        for closing in dict.fromkeys(node[0] for node in split.shares[self.number]):
            disjunct = known.get(closing) or self._disjunct(closing, 0, split.buckets)
            disjunct.restrict(
                [node[1:] for node in split.shares[self.number] if node[0] == closing]
            )
            self._disjuncts.append(disjunct)
        self._report()

    def _urgency(self, disjunct: Disjunct) -> tuple[int, int]:
        return disjunct.bound, abs((disjunct.closing or 0) - max(self.incumbent.best.periods) + 1)

    def _report(self) -> None:
        bound = min(disjunct.bound for disjunct in self._disjuncts)
        shared = News(shares={self.number: bound}) if self._has_share else News(bound=bound)
        self.incumbent.hear(shared)
