"""A plan as one self-contained, printable HTML page."""

import math
from collections.abc import Iterator
from datetime import date
from xml.etree.ElementTree import Element, tostring

from cpmelt.reports.page_chart import Chart
from cpmelt.reports.page_markup import Content, section, tag, text
from cpmelt.reports.page_style import STYLE
from heuristics.problem import Ingot, Melt, Result
from heuristics.problem.calendar import week_start

_MOST_EXTRA_COLUMNS = 4


def plan_page(result: Result, start: date | None = None) -> str:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", "Melt plan"),
        tag("style", STYLE),
    )
    lists = _Lists(result, start)
    body = tag(
        "body",
        tag("h1", "Melt plan"),
        tag("p", _settings(result, start), kind="quiet"),
        _totals(result),
        *(tag("p", sentence) for sentence in _proof(result)),
        section("Broken rules", ["Rule"], ([str(v)] for v in result.audit.violations)),
        Chart(result, start).section(),
        lists.plates(),
        lists.late(),
        lists.substitutions(),
        lists.held(),
    )
    markup = tostring(tag("html", head, body, lang="en"), encoding="unicode", method="html")
    return f"<!DOCTYPE html>\n{markup}\n"


def _settings(result: Result, start: date | None) -> str:
    problem, unit = result.problem, result.problem.shop.weight_unit
    waste, late = text(problem.costs.waste), text(problem.costs.late)
    sentences = [f"Method: {result.method}. Waste costs {waste} per {unit}, a late week {late}."]
    if problem.max_waste is not None:
        sentences.append(f"A heat may waste {text(problem.max_waste)} {unit}.")
    if start:
        sentences.append(f"Week 1 starts on {week_start(start, 1)}.")
    return " ".join(sentences)


def _totals(result: Result) -> Element:
    figures, unit = result.figures, result.problem.shop.weight_unit
    totals: dict[str, Content] = {
        "Cost": figures.cost,
        "Waste": f"{text(figures.waste)} {unit}",
        "Tardiness (weeks)": figures.tardiness,
        "Late ingots": f"{figures.late_ingots} of {figures.ingots}",
        "Poured": f"{text(figures.tonnage)} {unit}",
        "Heats": figures.heats,
    }
    if result.plan.held:
        totals["Held ingots"] = len(result.plan.held)
    if result.objective != figures.cost:
        totals["Objective"] = result.objective
    cards = (tag("div", tag("dt", name), tag("dd", value)) for name, value in totals.items())
    return tag("dl", *cards, kind="totals")


def _proof(result: Result) -> Iterator[str]:
    if result.status == "optimal":
        yield "This plan is proven to be the best possible."
    elif result.bound is not None:
        measure = "a cost" if result.objective == result.figures.cost else "an objective"
        excess = text(result.objective - result.bound)
        percent = math.ceil(round((result.gap or 0) * 1000, 6)) / 10
        yield (
            f"No plan can have {measure} below {text(result.bound)}, so a better plan would save "
            f"at most {excess} ({percent}%)."
        )
    if result.unavoidable_waste:
        unit = result.problem.shop.weight_unit
        yield f"No plan can avoid {text(result.unavoidable_waste)} {unit} of the waste."
    if result.interrupted:
        yield "The search was interrupted; this is the best plan that it had found."


class _Lists:
    """The tables below the chart."""

    def __init__(self, result: Result, start: date | None) -> None:
        self._plan, self._start, self._shop = result.plan, start, result.problem.shop
        names = dict.fromkeys(name for ingot in result.problem.ingots for name in ingot.extra)
        self._extra = list(names)[:_MOST_EXTRA_COLUMNS]
        self._weight = f"Weight ({self._shop.weight_unit})"
        self._ingot_header = ["Ingot", *self._extra, "Grade", self._weight]

    def _week(self, number: int) -> str:
        return f"{number} ({week_start(self._start, number)})" if self._start else str(number)

    def _ingot(self, ingot: Ingot) -> list[Content]:
        return [ingot.id, *map(ingot.extra.get, self._extra), ingot.grade, ingot.weight]

    def plates(self) -> Element | None:
        moulds: dict[tuple[int, str], list[tuple[Melt, Ingot]]] = {}
        for week, melt, pour in self._plan.pours():
            if pour.plate:
                moulds.setdefault((week.number, pour.plate), []).append((melt, pour.ingot))
        rows = (
            [
                self._week(week),
                plate,
                ", ".join(dict.fromkeys("+".join(map(str, melt.heats)) for melt, _ in standing)),
                sum(ingot.weight for _, ingot in standing),
                ", ".join(f"{i.id} ({i.diameter})" for _, i in standing),
            ]
            for (week, plate), standing in sorted(moulds.items())
        )
        ingots = f"Ingots (diameter, {self._shop.length_unit})"
        return section("Plates", ["Week", "Plate", "Heats", self._weight, ingots], rows)

    def late(self) -> Element | None:
        rows = (
            [*self._ingot(pour.ingot), self._week(pour.ingot.due), self._week(week.number), late]
            for week, _, pour in self._plan.pours()
            if (late := pour.ingot.tardiness(week.number))
        )
        header = [*self._ingot_header, "Due week", "New week", "Weeks late"]
        return section("Late ingots", header, rows)

    def substitutions(self) -> Element | None:
        rows = (
            [*self._ingot(pour.ingot), melt.grade, self._week(week.number)]
            for week, melt, pour in self._plan.pours()
            if pour.ingot.grade != melt.grade
        )
        return section("Substitutions", [*self._ingot_header, "Melted as", "Week"], rows)

    def held(self) -> Element | None:
        rows = ([*self._ingot(h.ingot), self._week(h.ingot.due), h.reason] for h in self._plan.held)
        return section("Held ingots", [*self._ingot_header, "Due week", "Reason"], rows)
