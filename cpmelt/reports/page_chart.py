"""The page's period-by-heat chart."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from xml.etree.ElementTree import Element

from cpmelt.orders.lines import by_line, piece_names
from cpmelt.report_parts.sentences import period_notes
from cpmelt.reports.page_markup import tag, text
from heuristics.problem import Melt, Period, Result
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.calendar import period_start
from heuristics.problem.figures import melt_waste

_HEATS_ACROSS = 8
_GOLDEN_ANGLE = 137


class Chart:
    """A row per period that pours or has an outage. A run of idle periods is one line."""

    def __init__(self, result: Result, start: date | None) -> None:
        self._plan, self._shop, self._start = result.plan.ahead, result.problem.shop, start
        self._first = result.plan.history_until + 1
        self._breaches = {(b.period, b.melt.heats): b for b in result.audit.breaches}
        melts = [melt for period in self._plan.periods for melt in period.melts]
        grades = sorted({melt.grade for melt in melts})
        self._hues = {grade: (210 + n * _GOLDEN_ANGLE) % 360 for n, grade in enumerate(grades)}
        self._heats = max([1, self._shop.heats_per_period, *(h for m in melts for h in m.heats)])
        self._wraps = self._heats > _HEATS_ACROSS
        self._across = min(self._heats, _HEATS_ACROSS)

    def section(self) -> Element | None:
        if not self._plan.last_period:
            return None
        names = ["Heats"] if self._wraps else [f"Heat {n + 1}" for n in range(self._heats)]
        heads = (tag("th", name, colspan=self._across // len(names)) for name in names)
        head = tag("thead", tag("tr", tag("th", "Week"), *heads))
        key = "Each bar shows the load in blue and the waste in orange. A late ingot has a star."
        table = tag("table", head, tag("tbody", *self._rows()), kind="chart")
        return tag("section", tag("h2", "Heats by week"), tag("p", key, kind="quiet"), table)

    def _rows(self) -> Iterator[Element]:
        last_period = self._plan.last_period
        periods = {
            n: Period(n) for n in self._shop.outage_periods if self._first <= n < last_period
        }
        periods |= {period.number: period for period in self._plan.periods if period.melts}
        following = self._first
        for number in sorted(periods):
            if number > following:
                last = number - 1
                span = f"Weeks {following} to {last}" if last > following else f"Week {last}"
                idle = tag("td", "nothing poured", kind="idle", colspan=self._across)
                yield tag("tr", tag("th", span, scope="row"), idle)
            first, *others = self._lines(periods[number])
            yield tag("tr", self._period_head(number, 1 + len(others)), *first)
            yield from (tag("tr", *cells) for cells in others)
            following = number + 1

    def _period_head(self, number: int, lines: int) -> Element:
        notes = [str(period_start(self._start, number))] if self._start else []
        notes += period_notes(self._shop, self._plan, number)
        smalls = (tag("small", note) for note in notes)
        return tag("th", f"Week {number}", *smalls, scope="row", rowspan=lines)

    def _lines(self, period: Period) -> list[list[Element]]:
        """The period's cells, wrapped where a shop has more heats than fit across a page."""
        lines: list[list[Element]] = [[]]
        room = self._across
        for cell, width in self._cells(period):
            if width > room:
                lines.append([])
                room = self._across
            cell.set("colspan", str(width))
            lines[-1].append(cell)
            room -= width
        return lines

    def _cells(self, period: Period) -> Iterator[tuple[Element, int]]:
        there = self._shop.in_period(period.number).heats_per_period
        melts = {heat: melt for melt in period.melts for heat in melt.heats}

        def use(heat: int) -> Melt | str:
            return melts.get(heat) or ("idle" if heat <= there else "outage")

        for what, run in groupby(range(1, self._heats + 1), use):
            heats = list(run)
            if isinstance(what, Melt):
                yield self._melt(period.number, what), len(heats)
            else:
                label = tag("small", _heats_text(heats, " to ")) if self._wraps else None
                cell = tag("td", label, "not lit" if what == "idle" else what, kind=what)
                yield cell, 1 if self._wraps else len(heats)

    def _melt(self, period: int, melt: Melt) -> Element:
        unit, breach = self._shop.weight_unit, self._breaches.get((period, melt.heats))
        load, waste = from_thousandths(melt.mass), melt_waste(self._shop, melt)
        full = self._shop.max_heat * len(melt.heats)
        bars = (
            tag("div", kind=kind, style=f"width:{amount / full:.1%}")
            for kind, amount in (("load", load), ("waste", waste))
        )
        ingots = (
            tag("span", piece_names(pieces), "*", kind="late")
            if pieces[0].tardiness(period)
            else tag("span", piece_names(pieces))
            for pieces in by_line(melt.ingots).values()
        )
        label = _heats_text(list(melt.heats), "+") + " combined" * (len(melt.heats) > 1)
        flag = breach and f"Over the allowance: {breach.excuse or 'not excused'}"
        return tag(
            "td",
            tag("b", melt.grade),
            tag("span", f" {label}", kind="quiet") if self._wraps or melt.heats[1:] else None,
            tag("div", *bars, kind="bar"),
            tag("div", f"{text(load)} {unit}", f", waste {text(waste)} {unit}" if waste else None),
            tag("div", flag, kind="flag") if flag else None,
            tag("small", *(part for ingot in ingots for part in (ingot, " "))),
            kind="melt breach" if breach else "melt",
            style=f"--hue:{self._hues[melt.grade]}",
        )


def _heats_text(heats: list[int], joint: str) -> str:
    return f"heats {heats[0]}{joint}{heats[-1]}" if heats[1:] else f"heat {heats[0]}"
