"""A plan as one self-contained, printable HTML page."""

from collections.abc import Iterable
from datetime import date
from xml.etree.ElementTree import Element, tostring

from cpmelt.digest.sentences import dated, proof
from cpmelt.digest.set_ups import plates_of
from cpmelt.digest.substitutions import substitutions
from cpmelt.reports.page_chart import Chart
from cpmelt.reports.page_markup import Content, section, tag, text
from cpmelt.reports.page_style import STYLE
from heuristics.problem import Ingot, Result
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
        *(tag("p", sentence) for sentence in proof(result)),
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


class _Lists:
    """The tables below the chart."""

    def __init__(self, result: Result, start: date | None) -> None:
        self._plan, self._start, self._shop = result.plan, start, result.problem.shop
        names = dict.fromkeys(name for ingot in result.problem.ingots for name in ingot.extra)
        self._extra = list(names)[:_MOST_EXTRA_COLUMNS]
        self._weight = f"Weight ({self._shop.weight_unit})"
        self._ingot_header = ["Ingot", *self._extra, "Grade", self._weight]

    def _week(self, number: int) -> str:
        return dated(number, self._start)

    def _ingot(self, ingot: Ingot) -> list[Content]:
        return [ingot.id, *map(ingot.extra.get, self._extra), ingot.grade, ingot.weight]

    def plates(self) -> Element | None:
        rows: Iterable[list[Content]] = (
            [
                self._week(week.number),
                plate.name,
                plate.heats,
                plate.load,
                ", ".join(f"{ingot.id} ({ingot.diameter})" for ingot in plate.ingots),
            ]
            for week in self._plan.weeks
            for plate in plates_of(week)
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
            [*self._ingot(each.ingot), each.grade, self._week(each.week), each.waste_saved]
            for each in substitutions(self._shop, self._plan)
        )
        header = [*self._ingot_header, "Melted as", "Week", f"Saves ({self._shop.weight_unit})"]
        return section("Substitutions", header, rows)

    def held(self) -> Element | None:
        rows = ([*self._ingot(h.ingot), self._week(h.ingot.due), h.reason] for h in self._plan.held)
        return section("Held ingots", [*self._ingot_header, "Due week", "Reason"], rows)
