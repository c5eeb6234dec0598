"""A plan as the board draws it."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import cycle
from typing import Any

from cpmelt.board.views.messages import amount, columns_view, said, table_view
from cpmelt.orders.lines import by_line, customer, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.planner.places import happened, periods_on_offer
from cpmelt.report_parts.castings import castings, held_in, ship_day
from cpmelt.report_parts.days import about_the_day
from cpmelt.report_parts.fullness import Use, uses
from cpmelt.report_parts.lanes import lanes
from cpmelt.report_parts.sentences import early_advice, remarks
from cpmelt.report_parts.tables import Tables
from cpmelt.report_parts.waiting import waiting_remarks
from cpmelt.words.spelling import count, due, melt_name, number, percent_up
from heuristics.problem import Ingot, Melt, Period, Pour
from heuristics.problem.amounts import from_thousandths

_HISTORY_PERIODS, _MOST_IN_SIGHT = 3, 14
_EARLY = "Poured out of turn"
_HUES = 210, 145, 42, 270, 180, 85, 305, 235, 60, 120  # red is kept for waste and lateness


def totals_view(situation: Situation, bound: Decimal | None) -> list[dict[str, str]]:
    figures, shop, words = situation.result.figures, situation.shop, situation.words
    currency, unit = f" {situation.options.currency or ''}".rstrip(), shop.weight_unit
    poured = f"{amount(figures.tonnage)} {unit} in {count(figures.heats, 'heat')}"
    stock = f"{amount(figures.stock_tonnage)} {unit} poured for stock" * bool(figures.stock_ingots)
    share = f"{figures.waste / ((figures.waste + figures.tonnage) or 1):.1%} of what is melted"
    busiest = max(
        uses(situation.problem, situation.plan.ahead), key=lambda u: u.share, default=None
    )
    late = [p.ingot for w, _, p in situation.plan.ahead.pours() if p.ingot.tardiness(w.number)]
    late_castings = f"{count(castings(late) or 0, 'casting')}; " * shop.makes_boxes
    totals = [
        ("Cost", amount(figures.cost) + currency, poured),
        ("Waste", f"{amount(figures.waste)} {unit}", stock or share),
        (
            f"Late {words.pieces}",
            f"{figures.late_ingots:,} of {figures.ingots:,}",
            f"{late_castings}{count(figures.tardiness, words.period)} in all",
        ),
        (
            "Bottleneck",
            busiest.name[:1].upper() + busiest.name[1:] if busiest else "None",
            f"{busiest.share:.0%} in use" if busiest else "",
        ),
        ("Room to improve", *_room(situation, bound)),
    ]
    return [{"name": name, "value": value, "hint": hint} for name, value, hint in totals]


def _room(situation: Situation, bound: Decimal | None) -> tuple[str, str]:
    cost, plan = situation.result.figures.cost, situation.plan
    if bound is None or bound > cost or not situation.result.audit.ok:
        return "Not known yet", "it is worked out for the saved plan"
    if bound == cost:
        return "None", "no plan can cost less"
    is_held = plan.pinned or plan.kept_until > plan.history_until or situation.promises
    hint = "even with nothing kept or pinned" if is_held else "no plan can save more"
    if situation.waiting and situation.waiting.extra_cost:
        hint = "if no more orders come"
    return f"At most {percent_up(float(1 - bound / cost))}", hint


class _Drawing:
    """`before` has the periods of another plan, against which moves are marked."""

    def __init__(self, situation: Situation, before: Mapping[str, int] | None) -> None:
        self.situation, self.shop, self.plan, self.before = (
            situation,
            situation.shop,
            situation.plan,
            before,
        )
        self.happened, self.in_sight = happened(situation), self._in_sight()
        grades = sorted({melt.grade for period in self.plan.periods for melt in period.melts})
        self.hues = dict(zip(grades, cycle(_HUES)))
        self.breaches = {(b.period, b.melt.place) for b in situation.result.audit.breaches}

    def periods(self) -> Iterator[dict[str, Any]]:
        planned = {period.number: period for period in self.plan.periods}
        past = [period.number for period in self.plan.history.periods][-_HISTORY_PERIODS:]
        for each in (*sorted({*past, *self.in_sight}), *periods_on_offer(self.situation)):
            yield self._period(planned.get(each, Period(each)))

    def _in_sight(self) -> set[int]:
        """The history that is not hidden: what no export has told of, or was poured out of turn."""
        situation, last = self.situation, self.plan.history_until
        since = range(max(situation.export_period, last + 1 - _MOST_IN_SIGHT), last + 1)
        recent = self.plan.history.since(last).periods
        early = {each.number for each in recent if not all(melt.heats for melt in each.melts)}
        return {number for number in since if self.shop.works_on(number)} | early

    def _period(self, period: Period) -> dict[str, Any]:
        shop, plan, calendar = self.shop, self.plan, self.situation.calendar
        is_history, left = plan.is_history(period.number), shop.in_period(period.number).plates
        load = from_thousandths(sum(melt.mass for melt in period.melts))
        own = [
            {"furnace": furnace.name, "cells": [self._cell(period, *each) for each in stretches]}
            for furnace, stretches in lanes(shop, period, self.situation.facts.missed)
        ]
        if early := [melt for melt in period.melts if is_history and not melt.heats]:
            own.append({"furnace": _EARLY, "cells": [self._cell(period, [0], m) for m in early]})
        return {
            "number": period.number,
            "title": f"{shop.words.titled.period} {period.number}" if period.number else "Earlier",
            "date": calendar.date_text(period.number),
            "firstDay": str(calendar.first_day(period.number)),
            "load": f"{amount(load)} {shop.weight_unit}" if load else "",
            "isHistory": is_history,
            "isInSight": not is_history or period.number in self.in_sight,
            "isAssumed": any(ingot.id in self.situation.unseen for ingot in period.ingots),
            "isKept": not is_history and period.number <= plan.kept_until,
            "note": _EARLY if early else "fewer plates" * (left != shop.plates),
            "lanes": own,
        }

    def _cell(self, period: Period, heats: list[int], use: Melt | str) -> dict[str, Any]:
        if isinstance(use, str):
            return {"heats": heats, "idle": use}
        most, wasted = use.kind(self.shop).most or use.mass, use.wasted_mass(self.shop)
        unit = self.shop.weight_unit
        alike: dict[object, list[Pour]] = {}
        for pour in use.pours:
            marks = self._marks(period, pour)
            alike.setdefault((pour.ingot.line, *marks.values()), []).append(pour)
        return {
            "heats": heats,
            "name": melt_name(use, "Heat") if use.heats else _EARLY,
            "grade": use.grade,
            "hue": self.hues[use.grade],
            "load": f"{amount(from_thousandths(use.mass))} {unit}",
            "holds": held_in(use.ingots, unit),
            "waste": f"{amount(from_thousandths(wasted))} {unit}" if wasted else "",
            "fill": [round(mass / most, 3) for mass in (use.mass, wasted)],
            "isPoured": use.pours[0].ingot.id in self.happened,
            "isOver": (period.number, use.place) in self.breaches,
            "groups": [self._group(period, pours) for pours in alike.values()],
        }

    def _marks(self, period: Period, pour: Pour) -> dict[str, Any]:
        ingot = pour.ingot
        was = self.before.get(ingot.id) if self.before and not ingot.stock else period.number
        return {
            "late": ingot.tardiness(period.number),
            "isPinned": ingot.id in self.plan.pinned,
            "isFrozen": bool(ingot.frozen),
            "promised": self.situation.promises.get(ingot.id),
            "isStock": ingot.stock,
            "outcome": pour.outcome or "poured" * (ingot.id in self.happened),
            "isAssumed": ingot.id in self.situation.unseen,
            "was": None if was == period.number else was,
            "isNew": was is None,
        }

    def _group(self, period: Period, pours: list[Pour]) -> dict[str, Any]:
        marks = {name: mark for name, mark in self._marks(period, pours[0]).items() if mark}
        plates, pieces = [pour.plate for pour in pours], [pour.ingot for pour in pours]
        about = {
            "holds": held_in(pieces, self.shop.weight_unit),
            "ships": str(ship_day(self.situation, pieces[:1], {pieces[0].id: period.number}) or ""),
            "scrapped": sum(self.situation.scrap.get(piece.id, 0) for piece in pieces),
        }
        marks |= {name: value for name, value in about.items() if value}
        return {
            "line": pours[0].ingot.line,
            "names": piece_names(pour.ingot for pour in pours),
            "ids": [pour.ingot.id for pour in pours],
            **({"plates": plates} if any(plates) else {}),
            **marks,
        }


def _line(
    situation: Situation, pieces: list[Ingot], period_of: Mapping[str, int]
) -> dict[str, str]:
    first, shop = pieces[-1], situation.shop
    size = f", Ø {number(first.diameter)} {shop.length_unit}" if first.diameter else ""
    return {
        "customer": customer(first),
        "part": first.part or "",
        "what": f"{first.grade}, {number(first.weight)} {shop.weight_unit}{size}",
        "ships": str(ship_day(situation, pieces, period_of) or ""),
        "due": "" if first.stock else due(first, situation.calendar),
    }


def _use(use: Use, period: str) -> dict[str, Any]:
    full = f"; full for {count(use.full, period)}" * bool(use.full)
    return {"name": use.name, "share": round(use.share, 2), "hint": use.amount + full}


def plan_view(
    situation: Situation, bound: Decimal | None, before: Mapping[str, int] | None = None
) -> dict[str, Any]:
    result, words, tables = situation.result, situation.words, Tables(situation)
    lines, period_of = by_line(situation.plan.ingots).items(), situation.plan.period_of()
    to_decide = *remarks(situation), *early_advice([result]), *waiting_remarks(situation)
    return {
        "words": {"period": words.period, "piece": words.piece, "pieces": words.pieces},
        "furnaces": [{"name": f.name, "heats": f.heats} for f in situation.shop.furnaces],
        "totals": totals_view(situation, bound),
        "broken": [str(violation) for violation in result.audit.violations],
        "day": list(map(said, about_the_day(situation))),
        "remarks": list(map(said, to_decide)),
        "notices": list(map(said, situation.notices)),
        "columns": columns_view(situation.book.columns if situation.book else ()),
        "fullness": [
            _use(use, words.period) for use in uses(situation.problem, situation.plan.ahead)
        ],
        "costs": table_view(tables.cost()),
        "periods": list(_Drawing(situation, before).periods()),
        "lines": [[line, _line(situation, pieces, period_of)] for line, pieces in lines],
    }
