"""The LP that guides a worker's plans."""

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Root, Sketch
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget


class Guide:
    """`root` is that of this worker's proof, or is solved again from the prover's sketch.

    Under an allowance there is none: melts that are mixed freely seldom keep the closing periods.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent = incumbent
        self.root: Root | None = None

    def solved(self, budget: Budget) -> Root | None:
        """None until the prover has it, and once there is no time to make a plan from it."""
        if budget.remaining < tuning.GUIDED_SECONDS_AN_INGOT * len(self.incumbent.problem.ingots):
            return None
        if self.root is None and isinstance(sketch := self.incumbent.root, Sketch):
            region = Region(self.incumbent.instance, self.incumbent.problem.pieces, sketch.buckets)
            self.root = Root.sketched(region, sketch, budget)
        return self.root
