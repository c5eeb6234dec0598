"""What the workbook's printed sheets say: the summary, heat sheets and plate set-ups."""

from datetime import date
from typing import Any

from cpmelt.files.plan.document import breach_excuses
from heuristics.problem import Melt, Pour, Result, Week, measure
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.calendar import week_start
from heuristics.problem.figures import melt_waste

_MOST_EXTRA = 3  # more of the book's own columns would make the print too small

Line = list[Any]
Block = list[Line]
"""The lines of one melt or plate, which are ruled off together."""


def heats_label(melt: Melt) -> str:
    return "+".join(map(str, melt.heats))


class Printouts:
    """Each sheet is a header, then each week's blocks."""

    def __init__(self, result: Result, start: date | None) -> None:
        self._result, self._start, self._shop = result, start, result.problem.shop
        self._weeks = [week for week in result.plan.weeks if week.melts]
        self._excuses = breach_excuses(result)
        self._extra = list(dict.fromkeys(n for i in result.problem.ingots for n in i.extra))[
            :_MOST_EXTRA
        ]
        self._when_header = ["Week", *["Starts"] * bool(start)]
        self._tons, self._inches = f"({self._shop.weight_unit})", f"({self._shop.length_unit})"

    def _when(self, week: Week) -> Line:
        return [week.number, *([week_start(self._start, week.number)] if self._start else [])]

    def totals(self) -> list[Line]:
        result, figures, problem = self._result, self._result.figures, self._result.problem
        proven = result.status == "optimal"
        lines: list[Line] = [
            ["Cost", figures.cost],
            [
                "Objective of the week",
                None if result.objective == figures.cost else result.objective,
            ],
            ["No plan can be below", result.bound],
            ["Status", "proven best" if proven else "feasible"],
            [f"Waste {self._tons}", figures.waste],
            [f"Waste no plan avoids {self._tons}", result.unavoidable_waste],
            ["Tardiness (weeks)", figures.tardiness],
            ["Ingots poured", figures.ingots],
            ["Ingots late", figures.late_ingots],
            ["Ingots held", len(result.plan.held) or None],
            [f"Poured {self._tons}", figures.tonnage],
            [f"Substituted {self._tons}", figures.substituted_tonnage or None],
            ["Heats", figures.heats],
            ["Method", result.method],
            ["Waste cost", problem.costs.waste],
            ["Late cost", problem.costs.late],
            [f"Allowance per heat {self._tons}", problem.max_waste],
        ]
        return [line for line in lines if line[1] is not None]

    def weekly_totals(self) -> list[Line]:
        tons = self._tons
        lines: list[Line] = [
            [*self._when_header, "Heats", "Ingots", "Late", f"Poured {tons}", f"Waste {tons}"]
        ]
        for week in self._weeks:
            sums = measure(self._result.problem, [week])
            counts = [sums.heats, sums.ingots, sums.late_ingots]
            lines.append([*self._when(week), *counts, sums.tonnage, sums.waste])
        return lines

    def heat_sheets(self) -> tuple[Line, list[list[Block]]]:
        melt = ["Heats", "Grade", f"Load {self._tons}", f"Waste {self._tons}"]
        ingot = ["Ingot", f"Weight {self._tons}", "Plate", "Due week", "Notes", *self._extra]
        weeks = [[self._melt_block(week, m) for m in week.melts] for week in self._weeks]
        return [*self._when_header, *melt, *ingot], weeks

    def _melt_block(self, week: Week, melt: Melt) -> Block:
        load, waste = from_thousandths(melt.mass), melt_waste(self._shop, melt)
        lines = []
        for pour in melt.pours:
            ingot = pour.ingot
            own = [ingot.id, ingot.weight, pour.plate, ingot.due, self._notes(week, melt, pour)]
            lines.append(own + [ingot.extra.get(name) for name in self._extra])
        return _headed([*self._when(week), heats_label(melt), melt.grade, load, waste], lines)

    def _notes(self, week: Week, melt: Melt, pour: Pour) -> str:
        ingot, excuse = pour.ingot, self._excuses.get((week.number, melt.heats))
        notes = {
            f"{ingot.tardiness(week.number)} wk late": week.number > ingot.due,
            "frozen": ingot.frozen,
            f"ordered as {ingot.grade}": ingot.grade != melt.grade,
            f"melt over allowance: {excuse}": excuse and pour is melt.pours[0],
        }
        return "; ".join(note for note, applies in notes.items() if applies)

    def plate_set_ups(self) -> tuple[Line, list[list[Block]]]:
        sizes = [f"Diameter {self._inches}", f"Height {self._inches}", f"Weight {self._tons}"]
        header = [
            *self._when_header,
            "Plate",
            f"Load {self._tons}",
            "Ingot",
            *sizes,
            "Heats",
            "Grade",
        ]
        return header, [self._plate_blocks(week) for week in self._weeks]

    def _plate_blocks(self, week: Week) -> list[Block]:
        return [
            _headed(
                [*self._when(week), plate, sum(ingot.weight for _, ingot in moulds)],
                [
                    [i.id, i.diameter, i.height, i.weight, heats_label(m), m.grade]
                    for m, i in moulds
                ],
            )
            for plate, moulds in week.moulds().items()
        ]


def _headed(head: Line, lines: list[Line]) -> Block:
    """The lines, with what they share written once."""
    return [[*([None] * len(head) if n else head), *line] for n, line in enumerate(lines)]
