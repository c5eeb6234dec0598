"""The bound of a book too large for the simplex method, by column generation on rough duals."""

from itertools import count

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.cuts import plate_cuts
from cpmelt.horizon.column_generation.first_order import FirstOrder
from cpmelt.horizon.column_generation.heat_cuts import heat_cuts
from cpmelt.horizon.column_generation.relaxation import Relaxation


def rough_rounds(relaxation: Relaxation) -> None:
    """Raise the bound until it stalls or the relaxation's budget ends.

    The LP is solved ever more finely as the columns settle. Heat cuts wait for that, since a
    rough solution breaks the wrong ones, and they stop in time for the duals to settle again.
    """
    budget, settled_rounds, bounds = relaxation.budget, 0, []
    cutting = budget.at_most(tuning.ROUGH_CUTTING_SHARE * budget.remaining)
    for round_ in count():
        lp = relaxation.master.lp
        assert isinstance(lp, FirstOrder)
        if (solution := relaxation.master.solve()) is None or not (
            offer := relaxation.price(solution)
        ):
            return
        is_near = relaxation.bound > tuning.SETTLED_SHARE * solution.value
        settled_rounds += bool(settled_rounds or is_near)
        if round_ >= tuning.ROUGH_ROUNDS or settled_rounds or cutting.expired:
            lp.iterations = tuning.FINE_ITERATIONS
        if len(relaxation.master.columns) > 6 * relaxation.usual_size:
            solution = relaxation.trim(solution, 4 * relaxation.usual_size) or solution
        elif round_ > 3 and solution.artificial < 0.01 * len(solution.lot_duals):
            may_round = (
                settled_rounds % tuning.ROUNDS_BETWEEN_ROUGH_CUTS == 1 and not cutting.expired
            )
            relaxation.cut(solution, [plate_cuts, *[heat_cuts] * may_round])
        relaxation.master.add_columns(offer.columns)
        bounds += [relaxation.bound] * bool(settled_rounds)
        stalled = (
            bounds[: -tuning.STALLED_ROUNDS]
            and bounds[-1] <= 1.001 * bounds[-tuning.STALLED_ROUNDS]
        )
        if stalled and relaxation.bound >= 0.98 * solution.value:
            return
