"""The tables of a plan. All but `history` are about the periods that lie ahead."""

from collections.abc import Sequence
from decimal import Decimal

from cpmelt.orders.changes import Changes
from cpmelt.orders.lines import by_line, customer, customer_column, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.castings import castings, finished_weight, ship_day
from cpmelt.report_parts.costs import cost_parts
from cpmelt.report_parts.sections import Section, Value
from cpmelt.report_parts.set_ups import plates_of
from cpmelt.report_parts.substitutions import substitutions
from cpmelt.words.spelling import due, spans
from heuristics.problem import Ingot, Period, measure
from heuristics.problem.ingot import group_ingots

_MOST_OTHER_COLUMNS = 3


def _weight(ingots: Sequence[Ingot]) -> Decimal:
    return sum((ingot.weight for ingot in ingots), Decimal(0))


class Tables:
    def __init__(self, situation: Situation) -> None:
        self.situation, self.result = situation, situation.result
        self.problem, self.ahead = situation.problem, situation.plan.ahead
        self.changed = situation.changes or Changes()
        self.unit, self.money = situation.shop.weight_unit, situation.money
        self._calendar, self._words = situation.calendar, situation.words
        self._titled, self._pieces = self._words.titled, self._words.titled.pieces
        self._period = self._calendar.dated
        has_boxes = situation.shop.makes_boxes
        self._tons = f">{'Poured' if has_boxes else 'Weight'} ({self.unit})"
        self._finished = f">Finished ({self.unit})"
        self._count = f">{self._pieces}" if has_boxes else None
        self._due = (
            "Ship by" if any(i.finishing is not None for i in self.problem.ingots) else "Due"
        )

    def balance(self) -> Section:
        rows = ((e.name, e.castings, e.spares, e.pieces, e.weight) for e in self.changed.balance)
        header = [
            "Orders",
            ">Castings",
            ">Spares and fill",
            self._count or ">Pieces",
            f">Weight ({self.unit})",
        ]
        return Section.of("Balance", header, rows)

    def changes(self) -> Section:
        rows = ((c.what, c.ingots, c.customer, c.before, c.after) for c in self.changed.rows)
        unit = self._words.period
        header = ["Change", self._pieces, "?Customer", f">Was {unit}", f">Now {unit}"]
        return Section.of("Changes since the last plan", header, rows)

    def cost(self) -> Section:
        rows = ((p.name, p.amount, p.price, p.amount * p.price) for p in cost_parts(self.result))
        total = "Total", None, None, self.result.figures.cost
        return Section.of(
            "Cost",
            ["For", ">Amount", self.money.header(">Price"), self.money.header(">Cost")],
            rows,
            total,
        )

    def periods(self) -> Section:
        def row(name: str, periods: Sequence[Period]) -> list[Value]:
            sums = measure(self.problem, periods)
            own = [i for period in periods for i in period.ingots if not i.stock]
            tons = sums.tonnage, finished_weight(own), sums.stock_tonnage or None, sums.waste
            return [name, sums.heats, sums.ingots, castings(own), sums.late_ingots, *tons]

        busy = [period for period in self.ahead.periods if period.melts]
        header = [self._titled.period, ">Heats", f">{self._pieces}", ">Castings", ">Late"]
        header += [self._tons, self._finished, f">Stock ({self.unit})", f">Waste ({self.unit})"]
        rows = (row(self._period(period.number), [period]) for period in busy)
        return Section.of(self._titled.periods, header, rows, row("Total", busy))

    def orders(self, *, other_columns: bool = False) -> Section:
        """A row per order line, in the book's order. A scrapped piece is none of its pieces."""
        failed = {pour.ingot.id for _, _, pour in self.ahead.pours() if pour.failed}
        ingots = [ingot for ingot in self.problem.ingots if ingot.id not in failed]
        period_of = self.ahead.period_of()
        names = dict.fromkeys(name for i in ingots for name in i.extra if other_columns)
        parts = self.situation.shop.parts
        shown = {customer_column(names), *(parts.columns.values() if parts else ())}
        shown |= {name for i in ingots[:1] for name, cell in i.extra.items() if cell == i.part}
        others = [name for name in names if name not in shown][:_MOST_OTHER_COLUMNS]
        rows = []
        for line, pieces in by_line(ingots).items():
            first, periods = pieces[0], [period_of[p.id] for p in pieces if p.id in period_of]
            promised = max(self.situation.promises.get(piece.id, 0) for piece in pieces)
            late = sum(period > first.due for period in periods)
            described = [customer(first), first.part, *map(first.extra.get, others), first.grade]
            ships = ship_day(self.situation, pieces, period_of)
            timing: list[Value] = [
                due(first, self._calendar),
                promised or None,
                spans(periods) or "–",
                None if ships else self._last_day(periods),
                str(ships or ""),
                late or None,
            ]
            rows.append([line, *described, *self._amounts(pieces), *timing])
        header = ["Order", "?Customer" if self._count else "Customer", "?Part"]
        header += [*(f"?{name}" for name in others), "?Grade", ">Castings", ">Spares"]
        header += [self._count or ">Pcs", f"?{self._finished}", f"?{self._tons}", self._due]
        header += [">Promised", self._titled.periods, "Last pour", "Ships", "?>Late"]
        total: list[Value] = ["Total", *[None] * (3 + len(others)), *self._amounts(ingots)]
        total += [*[None] * 5, sum(period_of.get(i.id, i.due) > i.due for i in ingots)]
        return Section.of("Orders", header, rows, total)

    def _amounts(self, pieces: Sequence[Ingot]) -> list[Value]:
        """The ordered castings that are still to pour, and those beyond them."""
        if (held := castings(pieces)) is None:
            return [None, None, len(pieces), None, _weight(pieces)]
        tallies, begun = self.situation.facts.tallies, self.situation.begun
        scrap = self.situation.scrap
        ordered = sum(
            tallies[line].needed
            + sum(p.castings - scrap.get(p.id, 0) for p in own if p.id in begun)
            if line in tallies
            else own[0].line_castings or 0
            for line, own in by_line(pieces).items()
        )
        held -= sum(scrap.get(piece.id, 0) for piece in pieces)
        ordered = min(ordered, held)
        return [ordered, held - ordered, len(pieces), finished_weight(pieces), _weight(pieces)]

    def _last_day(self, periods: Sequence[int]) -> str | None:
        is_dated = periods and self._calendar.start and self._calendar.unit == "day"
        return str(self._calendar.first_day(max(periods))) if is_dated else None

    def late(self) -> Section:
        """A row for the pieces of a line that are late in one period."""
        period_of, figures = self.ahead.period_of(), self.result.figures
        pours = ((period.number, pour.ingot) for period, _, pour in self.ahead.pours())
        rows: list[list[Value]] = []
        for pieces in group_ingots(((i.line, i.due, n), i) for n, i in pours if n > i.due):
            first, period = pieces[0], period_of[pieces[0].id]
            cost = (
                sum(p.priority for p in pieces) * first.tardiness(period) * self.problem.costs.late
            )
            priority = first.priority if figures.weighted_tardiness != figures.tardiness else None
            timing: list[Value] = [
                due(first, self._calendar),
                str(ship_day(self.situation, pieces, period_of) or ""),
                self._period(period),
                first.tardiness(period),
            ]
            rows.append(
                [piece_names(pieces), customer(first), castings(pieces), *timing, priority, cost]
            )
        header = [
            self._pieces,
            "?Customer",
            "?>Castings",
            self._due,
            "Ships",
            f"New {self._words.period}",
        ]
        header += [f">{self._titled.periods} late", "?>Prio", self.money.header("?>Cost")]
        total: list[Value] = ["Total", *[None] * 7]
        total.append(figures.weighted_tardiness * self.problem.costs.late)
        return Section.of(f"Late {self._words.pieces}", header, rows, total)

    def plates(self) -> Section:
        rows = (
            (None if index else period.number, p.name, p.heats, p.load, piece_names(p.ingots))
            for period in self.ahead.periods
            for index, p in enumerate(plates_of(period))
        )
        header = [self._titled.period, "Plate", "From heats", ">Load", self._pieces]
        return Section.of("Plates", header, rows)

    def stock(self) -> Section:
        """A row for each line of the stock list that is poured."""
        period_of, listed = self.ahead.period_of(), by_line(self.problem.stock)
        poured = by_line(piece for piece in self.ahead.ingots if piece.stock)
        rows = (
            (
                line,
                p[0].grade,
                castings(p),
                len(p),
                len(listed.get(line, p)),
                _weight(p),
                spans(period_of[piece.id] for piece in p),
            )
            for line, p in poured.items()
        )
        header = [
            "Stock",
            "?Grade",
            ">Castings",
            self._count or ">Pcs",
            "?>Of",
            self._tons,
            self._titled.periods,
        ]
        return Section.of("Poured for stock", header, rows)

    def substitutions(self) -> Section:
        rows = (
            (
                each.ingot.id,
                each.ingot.grade,
                each.grade,
                self._period(each.period),
                each.waste_saved,
            )
            for each in substitutions(self.problem.shop, self.ahead)
        )
        header = [self._titled.piece, "Ordered as", "Melted as", self._titled.period]
        header.append(f">Waste saved ({self.unit})")
        return Section.of("Substitutions (*)", header, rows)

    def held(self) -> Section:
        reasons = {held.ingot.id: held.reason for held in self.ahead.held}
        alike = group_ingots(((h.ingot.line, h.reason), h.ingot) for h in self.ahead.held)
        rows = ((piece_names(p), p[0].grade, _weight(p), reasons[p[0].id]) for p in alike)
        header = [self._pieces, "?Grade", ">Weight", "Reason"]
        return Section.of(f"Held {self._words.pieces}", header, rows)

    def history(self) -> Section:
        rows = (
            (
                self._period(period.number),
                _weight(period.ingots),
                castings(period.ingots),
                piece_names(period.ingots),
                self._scrapped(period),
            )
            for period in self.result.plan.history.periods
        )
        header = [self._titled.period, self._tons, ">Castings", self._pieces, "Scrapped"]
        return Section.of("Already poured", header, rows)

    def _scrapped(self, period: Period) -> str:
        scrap = self.situation.scrap
        whole = piece_names(p.ingot for melt in period.melts for p in melt.pours if p.failed)
        some = (f"{scrap[box.id]:,} of {box.id}" for box in period.ingots if box.id in scrap)
        return ", ".join(filter(None, (whole, *some)))
