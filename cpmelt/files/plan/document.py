"""Writing a plan as JSON."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from cpmelt.files.plan.columns import date_key
from cpmelt.files.plan.context import context_record
from cpmelt.files.plan.records import (
    details,
    for_shipping,
    format_of,
    history_marks,
    settings,
    totals,
)
from cpmelt.orders.naming import Place
from cpmelt.orders.situation import Situation
from cpmelt.orders.waiting import Waiting
from heuristics.problem import Ingot, Melt, Period, Pour, Result
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.figures import melt_waste
from heuristics.problem.words import Words

Excuses = Mapping[Place, str]


def plan_document(situation: Situation) -> dict[str, Any]:
    """The plan in plain JSON types."""
    result = situation.result
    plan, excuses, words = result.plan, breach_excuses(result), situation.words
    version = format_of(situation)
    document = {
        "format": version,
        words.periods: [_period(period, excuses, situation, version) for period in plan.periods],
        "held": [_ingot(h.ingot, None, situation, version, reason=h.reason) for h in plan.held],
        **totals(result),
        "earliness": result.figures.earliness,
        f"most_{words.periods}_early": result.figures.most_periods_early,
        "bound": _rounded_down(result.bound),
        "status": result.status,
        "seconds": round(result.seconds, 6),
        "unavoidable_waste": _rounded_down(result.unavoidable_waste),
        "method": result.method,
        "settings": settings(situation),
        **_given(waiting=situation.waiting and _waiting(situation.waiting, words)),
        **history_marks(result),
        **context_record(situation),
    }
    return {key: _plain(value) for key, value in document.items()}


def json_bytes(document: Mapping[str, Any]) -> bytes:
    return (json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def breach_excuses(result: Result) -> Excuses:
    """Why each melt over the allowance is there."""
    return {
        Place(b.period, b.melt.heats, b.melt.furnace): b.excuse_in(result.problem.shop.words)
        for b in result.audit.breaches
    }


def _waiting(waiting: Waiting, words: Words) -> dict[str, Any]:
    record = asdict(waiting)
    melts = [{words.period: melt.pop("period"), **melt} for melt in record.pop("melts")]
    return {words.periods: record.pop("periods"), **record, "melts": melts}


def _period(period: Period, excuses: Excuses, situation: Situation, version: int) -> dict[str, Any]:
    calendar = situation.calendar
    day = calendar.start and calendar.first_day(period.number).isoformat()
    dated = {date_key(calendar.unit): day} if day or calendar.unit == "day" else {}
    melts = [
        ({"furnace": melt.furnace or None} if version > 1 else {})
        | _melt(melt, excuses.get(Place.of(period, melt)), situation)
        | {"ingots": [_pour(pour, period.number, situation, version) for pour in melt.pours]}
        for melt in period.melts
    ]
    return {calendar.unit: period.number, **dated, "melts": melts}


def _melt(melt: Melt, excuse: str | None, situation: Situation) -> dict[str, Any]:
    return {
        "heats": melt.heats,
        "grade": melt.grade,
        "load": from_thousandths(melt.mass),
        "waste": melt_waste(situation.shop, melt),
        **_given(over_allowance=excuse),
    }


def _pour(pour: Pour, period: int, situation: Situation, version: int) -> dict[str, Any]:
    marks = _given(substituted=pour.substituted, outcome=pour.outcome)
    marks |= _given(pinned=pour.ingot.id in situation.plan.pinned)
    return _ingot(pour.ingot, period, situation, version, plate=pour.plate, **marks)


def _ingot(
    ingot: Ingot, period: int | None, situation: Situation, version: int, **placing: object
) -> dict[str, Any]:
    more = _given(
        due_date=ingot.due_date and ingot.due_date.isoformat(),
        extra=dict(ingot.extra),
        notes=dict(situation.notes.get(ingot.id, {})),
    )
    shipping = for_shipping(ingot, period, situation) if version > 2 else {}
    return {"id": ingot.id, "order": ingot.line, **placing, **details(ingot), **shipping, **more}


def _given(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value}


def _rounded_down(bound: Decimal | None) -> float | None:
    if bound is None:
        return None
    nearest = float(bound)
    return math.nextafter(nearest, -math.inf) if Decimal(repr(nearest)) > bound else nearest


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    return value
