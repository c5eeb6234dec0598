"""What pouring an ingot this period is worth to the rest of the plan."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from heuristics.problem import Ingot, Problem, Shop, furnaces
from heuristics.problem.amounts import from_millionths, thousandths


@dataclass(frozen=True)
class UrgencyRewards:
    """The cost that an ingot would cause by waiting, in three parts.

    Lateness: `delay` periods of it once the ingot is due, fading by `fade` for each period in hand.
    Furnace room: a full heat poured now spares later periods `room` late periods, and its own cost.
    Waste: the ingot's share of what its grade must waste anyway, so that waiting gains nothing.
    What it costs to pour the ingot early is taken off.
    """

    delay: float = 2.5
    fade: float = 0.45
    room: float = 1.5
    sunk: float = 1.0

    def __call__(
        self, problem: Problem, period: int, pool: Sequence[Ingot], left: Sequence[Ingot]
    ) -> dict[str, Decimal]:
        shop, costs = problem.shop, problem.costs
        heat = shop.mean_heat
        masses: Counter[str] = Counter()
        for ingot in left:
            masses[ingot.grade] += ingot.mass
        # Coarse steps keep a solver's numbers small.
        step = 100 * problem.waste_rates[0] or 10 * thousandths(costs.late) or 1
        rewards = {}
        for ingot in pool:
            lateness = (
                self.delay * self.fade ** max(0, ingot.due - period) * problem.late_rate(ingot)
            )
            room = self.room * float(costs.late) * 1e6 * ingot.mass / heat.most
            room += heat.cost * ingot.mass / max(heat.least, heat.most // 2)
            mass, rate = masses[ingot.grade], problem.waste_rate_of(ingot.grade)
            sunk = self.sunk * rate * least_waste(shop, mass, ingot.grade) * ingot.mass / mass
            early = problem.early_rate(ingot) * problem.earliness(ingot, period)
            worth = lateness + room + sunk + _move_saved(problem, ingot, period) - early
            steps = round(worth / step)
            rewards[ingot.id] = from_millionths((steps or 1) * step)
        return rewards


def worthwhile_from(problem: Problem, ingot: Ingot) -> int:
    """Before this period, pouring the ingot costs more in earliness than it is likely to save."""
    release, rate = problem.release(ingot), problem.early_rate(ingot)
    if ingot.frozen or not rate:
        return release
    saving = problem.waste_rate_of(ingot.grade) * ingot.mass // 2 + problem.late_rate(ingot)
    heat = problem.shop.mean_heat
    saving += heat.cost * ingot.mass // heat.most
    return max(release, problem.needed(ingot) - saving // rate)


def is_worth_waiting(problem: Problem, ingot: Ingot, period: int) -> bool:
    """Whether the ingot gets cheaper to pour after `period`."""
    return not ingot.frozen and bool(problem.early_rate(ingot) * problem.earliness(ingot, period))


def least_waste(shop: Shop, mass: int, grade: str) -> int:
    """The mass wasted even if `mass` of the grade fills its heats perfectly."""
    return furnaces.least_waste([f for f in shop.furnaces if f.heats and f.melts(grade)], mass)


def _move_saved(problem: Problem, ingot: Ingot, period: int) -> int:
    later = max(period + 1, problem.previous_periods.get(ingot.id, 0))
    return problem.move_cost(ingot, later) - problem.move_cost(ingot, period)
