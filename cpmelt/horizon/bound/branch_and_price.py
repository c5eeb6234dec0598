"""Branch and price, lowest bound first, so that every node lifts the bound of all."""

import heapq
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.bound.branching import Branches, Count, Side, children, fractional_counts
from cpmelt.horizon.column_generation.cuts import closing_cuts, plate_cuts
from cpmelt.horizon.column_generation.heat_cuts import heat_cuts
from cpmelt.horizon.column_generation.master import LIFTED, Solution
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.formulation.rows import Row
from cpmelt.horizon.integer.reduced_cost_fixing import Enumeration
from heuristics.problem import Budget


@dataclass(order=True)
class Node:
    """`bound` is proven. `estimate` is the LP's value without pricing, which may be too high."""

    bound: float
    estimate: float
    number: int
    branches: Branches = field(compare=False)


class Tree:
    """`on_plan` hears of each whole solution. Values are in the subproblem's scaled costs."""

    def __init__(self, root: Relaxation, on_plan: Callable[[Placement], None]) -> None:
        self.relaxation = root.fork(root.budget)
        self.subproblem = root.subproblem
        self.on_plan = on_plan
        self._numbers = count()
        self.open: list[Node] = []
        self.stuck: list[Node] = []
        self.solved = self._last_gain = 0
        self._fathomable_gap, self._lost_seconds = np.inf, 0.0
        self._rows: dict[Side, Row] = {}
        self._last_used: dict[Row, int] = {}
        self._pseudo_costs: dict[Count, tuple[float, float]] = {}

    def start_from(self, nodes: Iterable[tuple[Branches, int]]) -> None:
        """Each node has its branches, and its bound in millionths."""
        scaled = ((self.subproblem.scaled(bound), branches) for branches, bound in nodes)
        self.open = sorted(Node(b, b, next(self._numbers), branches) for b, branches in scaled)
        self.stuck = []

    @property
    def nodes(self) -> list[Node]:
        """Those still to solve, and those that can be neither split nor fathomed."""
        return self.open + self.stuck

    @property
    def bound(self) -> float:
        """It holds for the plans under each cutoff that was given."""
        return min((node.bound for node in self.open[:1] + self.stuck[:1]), default=np.inf)

    @property
    def exhausted(self) -> bool:
        return not self.open or self.open[0].bound > self.bound

    @property
    def is_gaining(self) -> bool:
        return self.solved - self._last_gain < tuning.FRUITLESS_NODES

    def step(self, cutoff: float, budget: Budget) -> None:
        """Solve the lowest node, and split it unless it reaches the cutoff."""
        self.relaxation.work_within(budget)
        started = budget.used
        node = self.open[0]
        solution = None if node.bound >= cutoff else self._solve(node, cutoff)
        if budget.expired:
            return
        heapq.heappop(self.open)
        self.solved += 1
        self._lost_seconds -= tuning.FATHOMING_SHARE * (budget.used - started)
        if solution and self.relaxation.certificate:
            if self.relaxation.bound > node.bound + 1e-4:
                self._last_gain = self.solved
            node.bound = max(node.bound, self.relaxation.bound)
        if node.bound >= cutoff:
            return
        if solution is None:
            heapq.heappush(self.stuck, node)
        elif self._fathoms(node, solution, cutoff, budget):
            self._last_gain = self.solved
        elif choice := self._choose(node, solution, cutoff):
            for branches, estimate in choice:
                heapq.heappush(self.open, Node(node.bound, estimate, next(self._numbers), branches))
        elif not self._enumerate(node, solution, cutoff, budget, all_or_nothing=False):
            heapq.heappush(self.stuck, node)

    def _impose(self, branches: Branches) -> None:
        master = self.relaxation.master
        new = {
            side: side.row(self.subproblem, LIFTED) for side in branches if side not in self._rows
        }
        if new:
            self._rows |= new
            master.add_rows(list(new.values()))
        position = {row: index for index, row in enumerate(master.rows.rows)}
        for side, row in self._rows.items():
            master.set_limit(position[row], branches.get(side, LIFTED))

    def _solve(self, node: Node, cutoff: float) -> Solution | None:
        relaxation = self.relaxation
        self._impose(node.branches)
        relaxation.certificate = None
        for round_ in count():
            solution, _ = relaxation.generate(cutoff, 10**9)
            if solution is None or relaxation.bound >= cutoff:
                return solution
            cuts = [plate_cuts, closing_cuts, *[heat_cuts] * (not round_)] if round_ < 3 else []
            if not relaxation.cut(solution, cuts):
                break
        assert solution is not None
        rows = relaxation.master.rows.rows
        self._last_used |= dict.fromkeys(
            (rows[n] for n in np.flatnonzero(solution.row_duals > 1e-9)), self.solved
        )
        if (self.solved + 1) % tuning.NODES_BETWEEN_TRIMS == 0:
            return self._trimmed(node.branches, solution)
        return solution

    def _trimmed(self, branches: Branches, solution: Solution) -> Solution | None:
        """Without the branches of other nodes, stale cuts and the dearest columns."""
        master = self.relaxation.master
        recent = max(0, self.solved - 2 * tuning.NODES_BETWEEN_TRIMS)
        idle = {row for side, row in self._rows.items() if side not in branches}
        self._rows = {side: row for side, row in self._rows.items() if side in branches}
        rows = [
            r not in idle and (not r.cut or self._last_used.get(r, -1) >= recent)
            for r in master.rows.rows
        ]
        columns = master.used_or_cheap(solution, 3 * self.relaxation.usual_size // 2)
        self.relaxation.master = master.trimmed(columns, np.array(rows))
        return self.relaxation.master.solve()

    def _choose(
        self, node: Node, solution: Solution, cutoff: float
    ) -> list[tuple[Branches, float]]:
        """Strong branching on the counts that did best before, and on some that are new."""
        used = np.flatnonzero(solution.amounts > 1e-7)
        columns, amounts = self.relaxation.master.columns[used], solution.amounts[used]
        found = list(fractional_counts(self.subproblem, columns, amounts))
        new = sorted((f for f in found if f[0] not in self._pseudo_costs), key=lambda f: -f[2])
        known = [f for f in found if f[0] in self._pseudo_costs]
        known.sort(
            key=lambda f: -_score(np.multiply(self._pseudo_costs[f[0]], (f[1] % 1, -f[1] % 1)))
        )
        most_known, most_new = tuning.STRONG_BRANCHES[self.solved >= tuning.EARLY_NODES]
        best, best_score = [], -1.0
        tried = known[:most_known] + new[:most_new]
        # New rows cost the LP its basis, so they all come at once.
        self._impose(
            {Side(counted, sign): LIFTED for counted, _, _ in tried for sign in (1, -1)}
            | node.branches
        )
        for counted, value, _ in tried:
            both = children(node.branches, counted, value)
            gains = [self._value(branches, cutoff) - solution.value for branches in both]
            self._pseudo_costs[counted] = gains[0] / (value % 1), gains[1] / (-value % 1)
            if (score := _score(gains)) > best_score:
                best = [(b, solution.value + g) for b, g in zip(both, gains, strict=True)]
                best_score = score
            if self.relaxation.budget.expired:
                break
        return best

    def _value(self, branches: Branches, cutoff: float) -> float:
        self._impose(branches)
        solution = self.relaxation.master.solve()
        return min(cutoff, solution.value if solution else cutoff)

    def _fathoms(self, node: Node, solution: Solution, cutoff: float, budget: Budget) -> bool:
        """Near the cutoff, listing a node's columns is quicker than splitting it.

        How near is learnt: a try that fails lowers a mark that creeps up again.
        Failures get only a share of the time.
        """
        gap, started = cutoff - node.bound, budget.used
        self._fathomable_gap *= tuning.FATHOMING_ADVANCE
        if gap > self._fathomable_gap or self._lost_seconds > tuning.FATHOMING_SECONDS:
            return False
        is_fathomed = self._enumerate(node, solution, cutoff, budget, all_or_nothing=True)
        if not is_fathomed:
            self._fathomable_gap = tuning.FATHOMING_RETREAT * gap
            self._lost_seconds += budget.used - started
        return is_fathomed

    def _enumerate(
        self,
        node: Node,
        solution: Solution,
        cutoff: float,
        budget: Budget,
        *,
        all_or_nothing: bool,
    ) -> bool:
        """CP-SAT on the columns that the node could use. True if nothing is left of it."""
        enumeration = Enumeration(tuning.LEAF_COLUMNS, tuning.PROOF_VARIETY, all_or_nothing)
        share = budget.at_most(tuning.FATHOMING_SECONDS if all_or_nothing else tuning.LEAF_SECONDS)
        choice = enumeration.choose(self.relaxation, solution, (), cutoff, share, node.number)
        if choice.placement:
            self.on_plan(choice.placement)
        node.bound = max(node.bound, choice.bound)
        return node.bound >= cutoff


def _score(gains: Iterable[float]) -> float:
    down, up = (max(gain, 1e-3) for gain in gains)
    return down * up
