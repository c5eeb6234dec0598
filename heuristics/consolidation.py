"""The packer's choice among an ingot's alternative grades."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from heuristics.problem import Ingot, PeriodTask
from heuristics.rewards import least_waste


def consolidated(task: PeriodTask, ingots: Sequence[Ingot]) -> dict[str, str]:
    """Each ingot's grade: its own, or an alternative where that saves more waste than it costs."""
    problem, shop = task.problem, task.shop
    grades = {ingot.id: ingot.grade for ingot in ingots}
    if not problem.consolidate or not shop.kinds:
        return grades
    masses: Counter[str] = Counter()
    for ingot in ingots:
        masses[ingot.grade] += ingot.mass

    def cost(ingot: Ingot, grade: str) -> int:
        before, after = (least_waste(shop, masses[grade] + more, grade) for more in (0, ingot.mass))
        return problem.waste_rate_of(grade) * (after - before) + problem.grade_cost(ingot, grade)

    for ingot in ingots:
        masses[ingot.grade] -= ingot.mass
        meltable = [g for g in problem.grades_of(ingot) if shop.kinds_for(g, ingot.mass)]
        grades[ingot.id] = min(meltable, key=partial(cost, ingot), default=ingot.grade)
        masses[grades[ingot.id]] += ingot.mass
    return grades
