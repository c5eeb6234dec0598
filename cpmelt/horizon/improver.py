"""Large-neighbourhood search: form part of the plan again, as well as it can be formed."""

import os
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from cpmelt.horizon.draft import Draft
from cpmelt.horizon.neighbourhoods import Chooser, Neighbourhood, region_of
from cpmelt.horizon.plate_measures import PlateMeasures
from cpmelt.horizon.relaxation import Relaxation
from cpmelt.horizon.selection import Choice, choose
from heuristics.problem import Budget, Problem
from heuristics.problem.figures import total_cost

E = lambda k, d: type(d)(os.environ.get(k, d))
_FIRST_SIZE = E("SIZE", 8.0)
_COLUMNS = E("COLS", 250)
_CUT_ROUNDS = E("CR", 4)
_SECONDS = E("SEC", 0.15)
_SIDEWAYS = E("SIDE", 0.3)
_GROW = E("GROW", 1.02)
_KINDS = E("KINDS", "wgbs")
ST = Counter()


@dataclass
class _Kind:
    """A way of choosing, whose size grows while it is solved in vain and shrinks when too hard."""

    choose: Callable[[Chooser, int], Neighbourhood]
    size: float = _FIRST_SIZE


class Improver:
    def __init__(self, problem: Problem, measures: PlateMeasures, seed: int) -> None:
        self.problem, self.measures = problem, measures
        self.random = Random(seed)
        ways = Chooser.weeks, Chooser.grades, Chooser.block, Chooser.shuffle
        self.kinds = [_Kind(way) for way in ways if way.__name__[0] in _KINDS]
        self.failures = 0
        self.whole_failures = 0

    def step(
        self, draft: Draft, budget: Budget, most_tardiness: int | None = None, slack: int = 0
    ) -> Draft | None:
        """Look in one neighbourhood for a plan that costs less than the draft plus `slack`.

        After some failures it also takes a plan of equal cost, to move along a plateau.
        """
        problem, random = self.problem, self.random
        kind, chooser = random.choice(self.kinds), Chooser(problem, draft, random)
        chosen = kind.choose(chooser, round(kind.size))
        shift = 0 if problem.allowance is None else random.choice((0, 0, 0, 0, 0, -1, -1, 1))
        region, freed = region_of(problem, self.measures, draft, chosen, shift, most_tardiness)
        budget.spend(2e-5 * len(problem.ingots))
        sideways = self.failures > 3 and random.random() < _SIDEWAYS
        ceiling = region.ceiling(total_cost(problem, freed) + slack + sideways)
        t = time.time()
        relaxation = Relaxation(region, budget.at_most(1.0))
        relaxation.master.add_columns(relaxation.columns_of(freed))
        solution = relaxation.tighten(ceiling, _CUT_ROUNDS)
        ST["lp"] += time.time() - t
        t = time.time()
        choice = Choice(None, 0.0, finished=False)
        if solution:
            seed = random.getrandbits(30)
            choice = choose(
                relaxation, solution, freed, ceiling, _COLUMNS, budget.at_most(_SECONDS), seed
            )
        ST["mip"] += time.time() - t
        ST["n"] += 1
        ST["unfin"] += not choice.finished
        found = None
        if choice.board:
            weeks = {n: w for n, w in choice.board.weeks.items() if w is not draft.weeks.get(n)}
            found = draft.changed(problem, weeks)
        better = found is not None and found.cost < draft.cost + slack
        ST[kind.choose.__name__] += better
        self.failures = 0 if better else self.failures + 1
        whole = choice.finished and len(chosen.loose) == len(chooser.melts)
        self.whole_failures = 0 if better else self.whole_failures + whole
        if not choice.finished:
            kind.size = max(3.0, kind.size * 0.85)
        elif not better:
            kind.size = min(kind.size * _GROW, len(chooser.melts) + 1.0)
        return found
