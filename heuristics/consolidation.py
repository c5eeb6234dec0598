"""The packer's choice among an ingot's alternative grades."""

from collections import Counter
from collections.abc import Sequence

from heuristics.problem import Ingot, PeriodTask
from heuristics.rewards import least_waste


def consolidated(task: PeriodTask, ingots: Sequence[Ingot]) -> dict[str, str]:
    """Each ingot's grade: its own, or an alternative where that saves more waste than it costs."""
    problem, shop = task.problem, task.shop
    grades = {ingot.id: ingot.grade for ingot in ingots}
    if not problem.consolidate or not shop.heats_per_period:
        return grades
    masses: Counter[str] = Counter()
    for ingot in ingots:
        masses[ingot.grade] += ingot.mass

    def cost(ingot: Ingot, grade: str) -> int:
        added = least_waste(shop, masses[grade] + ingot.mass) - least_waste(shop, masses[grade])
        return problem.waste_rate_of(grade) * added + problem.grade_cost(ingot, grade)

    for ingot in ingots:
        masses[ingot.grade] -= ingot.mass
        grades[ingot.id] = min(
            (cost(ingot, g), n, g) for n, g in enumerate(problem.grades_of(ingot))
        )[2]
        masses[grades[ingot.id]] += ingot.mass
    return grades
