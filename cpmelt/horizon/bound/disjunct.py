"""The proof for one set of plans: its root LP, and then the techniques that close the gap."""

from collections.abc import Callable, Iterator
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.bound.branch_and_price import Tree
from cpmelt.horizon.bound.branching import Branches
from cpmelt.horizon.bound.compact_model import CompactModel, compact_bound, variables_a_period
from cpmelt.horizon.column_generation.relaxation import Relaxation, Root
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.integer.reduced_cost_fixing import Enumeration
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget

Technique = Callable[[Budget], None]


class Disjunct:
    """The plans whose closing periods start at `closing`; without an allowance, all plans.

    `bound` is in millionths, and `on_bound` hears when it rises.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        closing: int | None,
        subproblem: Callable[[], Subproblem],
        bound: int,
        random: Random,
        on_bound: Callable[[], None],
    ) -> None:
        self.incumbent, self.closing, self.bound = incumbent, closing, bound
        self.random, self.on_bound, self._subproblem = random, on_bound, subproblem
        self.root: Root | None = None
        self._tree: Tree | None = None
        self._nodes: list[tuple[Branches, int]] = [({}, bound)]
        self._columns = tuning.FIRST_ENUMERATION_COLUMNS
        self._seconds = tuning.FIRST_ENUMERATION_SECONDS
        self._counts = 0
        self._spent: dict[Technique, float] = {self._relax: 0.0}
        if closing is None and tuning.has_small_pieces(incumbent.problem):
            self._spent[self._count] = 0.0

    @property
    def exhausted(self) -> bool:
        return not self._spent

    def step(self, budget: Budget) -> None:
        technique = min(self._spent, key=lambda technique: self._spent[technique])
        started = budget.used
        before = self.bound, self.incumbent.best.cost
        technique(budget)
        if technique in self._spent:
            self._spent[technique] += (budget.used - started) * self._burden(technique, before)

    def _burden(self, technique: Technique, before: tuple[int, int]) -> float:
        """A technique that lifts the bound gets most of the time."""
        if technique == self._branch:
            return 1.0 if self._tree and self._tree.is_gaining else tuning.FRUITLESS_BURDEN
        has_paid = (self.bound, self.incumbent.best.cost) != before
        return 1.0 if has_paid else tuning.FRUITLESS_BURDEN / 3

    def open_nodes(self) -> Iterator[tuple[Branches, int]]:
        """Together they hold all of this disjunct's plans that are cheaper than the best known."""
        if self._tree is None:
            yield from ((branches, max(bound, self.bound)) for branches, bound in self._nodes)
            return
        subproblem = self._tree.subproblem
        for node in self._tree.nodes:
            yield node.branches, max(self.bound, subproblem.proven(node.bound))

    def restrict(self, nodes: list[tuple[Branches, int]]) -> None:
        """Keep only the plans under these nodes. Other provers have the rest."""
        self._nodes, self.bound = nodes, min(bound for _, bound in nodes)
        if self._tree:
            self._tree.start_from(nodes)

    def _raise(self, bound: int) -> None:
        if (bound := min(bound, self.incumbent.best.cost)) > self.bound:
            self.bound = bound
            self.on_bound()

    def _offer(self, placement: Placement | None) -> None:
        if placement:
            self.incumbent.offer(Candidate.of(self.incumbent.problem, placement.periods.values()))

    def _relax(self, budget: Budget) -> None:
        del self._spent[self._relax]
        subproblem, best = self._subproblem(), self.incumbent.best
        share = budget.at_most(tuning.ROOT_SHARES[self._count in self._spent] * budget.remaining)
        relaxation = Relaxation(
            subproblem, share, lambda bound: self._raise(subproblem.proven(bound))
        )
        relaxation.master.add_columns(relaxation.columns_of(best.periods.values()))
        relaxation.add_lone_ingots(subproblem.bucket_of(max(best.periods)) or 0)
        if solution := relaxation.tighten(subproblem.cutoff(best.cost), tuning.ROOT_CUT_ROUNDS):
            relaxation.work_within(budget)
            self.root = Root(relaxation, solution)
            # With chains, each of a tree's LPs takes as long as CP-SAT needs for a whole list.
            self._spent[self._choose if subproblem.capacities.has_long else self._branch] = 0.0

    def _choose(self, budget: Budget) -> None:
        """CP-SAT on the columns that a cheaper plan could use, more of them each time."""
        assert self.root is not None
        relaxation, solution = self.root
        best, subproblem = self.incumbent.best, relaxation.subproblem
        choice = Enumeration(self._columns, tuning.PROOF_VARIETY).choose(
            relaxation,
            solution,
            best.periods.values(),
            subproblem.cutoff(best.cost),
            budget.at_most(self._seconds),
            self.random.getrandbits(30),
        )
        self._offer(choice.placement)
        self._raise(min(best.cost, subproblem.proven(choice.bound)))
        self._seconds *= 2 if choice.finished else 1.5
        self._columns *= 4 if choice.finished else 1
        if choice.finished and choice.complete:
            self._spent.clear()  # the buckets are too coarse, which a tree cannot mend either
        elif self._columns > tuning.MOST_ENUMERATION_COLUMNS:
            self._spent[self._branch] = self._spent.pop(self._choose)

    def _count(self, budget: Budget) -> None:
        """The compact model knows that plates are whole. Each try is longer than the last."""
        subproblem, finished = self._subproblem(), True
        size = variables_a_period(subproblem.instance, subproblem.ingots) * len(subproblem.buckets)
        if size <= tuning.MOST_BOUND_VARIABLES:
            share = budget.at_most(tuning.FIRST_COMPACT_BOUND_SECONDS * 2 ** min(self._counts, 20))
            self._counts += 1
            bound, finished = compact_bound(
                CompactModel(subproblem),
                self.incumbent.best.cost,
                share,
                lowest_first=self._counts % 3 != 0,
            )
            self._raise(bound)
        if finished:
            del self._spent[self._count]

    def _branch(self, budget: Budget) -> None:
        assert self.root is not None
        relaxation = self.root.relaxation
        if self._tree is None:
            self._tree = Tree(relaxation, self._offer)
            self._tree.start_from([(branches, max(b, self.bound)) for branches, b in self._nodes])
        best = self.incumbent.best.cost
        self._tree.step(relaxation.subproblem.cutoff(best), budget)
        self._raise(min(best, relaxation.subproblem.proven(self._tree.bound)))
        if self._tree.exhausted:
            del self._spent[self._branch]
