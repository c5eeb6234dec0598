"""Level II as the thesis solves it: plates first, then heats, each in one pass (§3.3.4)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from random import Random
from typing import Literal

from heuristics.bins import form_melts
from heuristics.consolidation import consolidated
from heuristics.fallbacks import any_melt, around_frozen, with_melt
from heuristics.knapsack import perturbed_dues
from heuristics.problem import Ingot, Period, PeriodResult, PeriodTask
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import total_mass
from heuristics.problem.plan import Charge
from heuristics.problem.plates import Floor, find_period
from heuristics.ranking import largest_slack, rank
from heuristics.stock import Shelf, topped_up

_SECONDS_PER_INGOT = 2e-5
# A melt of many pieces sheds one in so many at a time, since each try places them all.
_SHED_SHARE = 32


@dataclass(frozen=True)
class Packer:
    """The best of `passes` single passes. All but the first perturb the due dates."""

    passes: int = 5
    perturbation: float = 2.0
    judge: Literal["tonnage", "objective"] = "tonnage"

    def solve(self, task: PeriodTask) -> PeriodResult:
        """Stock fills what the orders leave short."""
        result, problem = self._solve(replace(task, candidates=tuple(task.orders))), task.problem
        if stock := [piece for piece in task.candidates if piece.id in problem.optional]:
            filled = topped_up(problem, task.shop, result.period, Shelf(problem, stock))
            return replace(result, period=filled)
        return result

    def _solve(self, task: PeriodTask) -> PeriodResult:
        random = Random(int(task.seed))
        results = []
        for number in range(self.passes):
            if number and task.budget.expired:
                break
            dues = perturbed_dues(task.candidates, random, self.perturbation)
            ingots = (
                sorted(task.candidates, key=lambda i: dues[i.id]) if number else task.candidates
            )
            results.append(_Pass(task, self.judge).run(ingots))
            task.budget.spend(_SECONDS_PER_INGOT * len(ingots))
        frozen = set(task.frozen)
        complete = [result for result in results if not frozen or frozen <= {*result.period.ingots}]
        best = min(complete, key=lambda r: rank(task, r.period, self.judge), default=None)
        if best is None:
            return PeriodResult(around_frozen(task))
        if task.must_pour and not best.period.melts:
            return PeriodResult(any_melt(task), best.adjustment, best.tabu)
        return best


@dataclass
class _Pass:
    task: PeriodTask
    judge: Literal["tonnage", "objective"]
    tabu: list[Ingot] = field(default_factory=list)
    unmelted: int = 0

    def run(self, ingots: Sequence[Ingot]) -> PeriodResult:
        task, shop = self.task, self.task.shop
        if task.frozen:
            ingots = sorted(ingots, key=lambda ingot: ingot.frozen is None)
        grades = consolidated(task, ingots)
        floor = Floor(shop)
        placed = self._allot_plates(floor, ingots, grades)
        charges = self._keep_urgent(self._form_heats(placed, grades), placed)
        period = Period.of(task.number, shop, charges, floor.labels())
        if self._runners_span_melts(period):
            period = self._pour_melt_by_melt(charges)
        adjustment = from_thousandths(largest_slack(shop, period) - self.unmelted)
        return PeriodResult(period, adjustment, frozenset(ingot.id for ingot in self.tabu))

    def _allot_plates(
        self, floor: Floor, ingots: Sequence[Ingot], grades: dict[str, str]
    ) -> list[Ingot]:
        """Ingots with the fewest plate types go first; within a range, the most urgent."""
        shop, mix = floor.shop, floor.shop.mix()
        placed: list[Ingot] = []
        for ingot in sorted(ingots, key=lambda i: (not i.frozen, len(shop.plate_types_for(i)))):
            fits = shop.kinds_for(grades[ingot.id], ingot.mass) and mix.takes([ingot])
            if fits and floor.place(ingot, grades[ingot.id]):
                placed.append(ingot)
                mix.add([ingot])
            else:
                self.tabu.append(ingot)
        ids = {ingot.id for ingot in placed}
        return [ingot for ingot in ingots if ingot.id in ids]

    def _form_heats(self, ingots: Sequence[Ingot], grades: dict[str, str]) -> list[Charge]:
        by_grade: dict[str, list[Ingot]] = {}
        for ingot in ingots:
            by_grade.setdefault(grades[ingot.id], []).append(ingot)
        charges: list[Charge] = []
        for grade, members in by_grade.items():
            melts, refused = form_melts(self.task, grade, members, self.task.shop.kinds_for(grade))
            charges += melts
            self.tabu += refused
        return charges

    def _keep_urgent(self, charges: list[Charge], ingots: Sequence[Ingot]) -> list[Charge]:
        """Keep the melts with the earliest due dates, as far as the period's heats go.

        One whose furnace is full is formed again for the others.
        """
        shop, position = self.task.shop, {ingot.id: n for n, ingot in enumerate(ingots)}

        def urgency(charge: Charge) -> int:
            return min(position[ingot.id] for ingot in charge.ingots)

        kept, spare, waiting = [], list(shop.heats), sorted(charges, key=urgency)
        while waiting:
            kind = (charge := waiting.pop(0)).kind(shop)
            if kind.heats > spare[kind.furnace]:
                free = (k for k in shop.kinds_for(charge.grade) if k.heats <= spare[k.furnace])
                others = [other for other in free if other.furnace != kind.furnace]
                again, left = form_melts(self.task, charge.grade, charge.ingots, others)
                waiting = sorted([*waiting, *again], key=urgency) if again else waiting
                self.unmelted += total_mass(left)
            elif self._pays(charge):
                kept.append(charge)
                spare[kind.furnace] -= kind.heats
            else:
                self.unmelted += total_mass(charge.ingots)
        return kept

    def _pays(self, charge: Charge) -> bool:
        if self.judge == "tonnage" or any(ingot.frozen for ingot in charge.ingots):
            return True
        return self.task.objective(Period.of(1, self.task.shop, [charge], {})) <= Decimal(0)

    def _runners_span_melts(self, period: Period) -> bool:
        """Plates were given out by grade, before the grade was cut into melts."""
        kinds = tuple(f"{kind.name}-" for kind in self.task.shop.plates if kind.open_runners)
        used = Counter(plate for melt in period.melts for plate in {p.plate for p in melt.pours})
        return any(n > 1 and plate and plate.startswith(kinds) for plate, n in used.items())

    def _pour_melt_by_melt(self, charges: list[Charge]) -> Period:
        """Allot the plates again, shedding a melt's least urgent ingots until it fits."""
        task, shop = self.task, self.task.shop
        if whole := find_period(shop, task.number, charges):
            return whole
        period = Period(task.number)
        for charge in charges:
            members = list(charge.ingots)
            while members and not (
                larger := with_melt(task, period, charge._replace(ingots=members))
            ):
                for _ in range(1 + len(members) // _SHED_SHARE):
                    self.tabu.append(members.pop())
            period = larger if members and larger else period
        return period
