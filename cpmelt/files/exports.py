"""Books and plans as tables: CSV files, workbooks and DataFrames."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import cycle
from typing import TYPE_CHECKING

from cpmelt.files.book.fields import FIELDS
from cpmelt.files.book.headers import field_of
from cpmelt.files.plan.columns import (
    HIDDEN,
    NOTES,
    SETTINGS_ATTRIBUTE,
    PlanColumns,
    date_key,
    saved_as,
)
from cpmelt.files.plan.context import context_record
from cpmelt.files.plan.document import breach_excuses
from cpmelt.files.plan.packed import packed
from cpmelt.files.plan.records import (
    DETAILS,
    details,
    for_shipping,
    format_of,
    history_marks,
    settings,
    totals,
)
from cpmelt.files.tables.calendar_weeks import packed_week
from cpmelt.files.tables.dates import serial_day
from cpmelt.files.tables.listing import Listing, Record
from cpmelt.orders.naming import Place
from cpmelt.orders.situation import Situation
from cpmelt.words.spelling import heats_label
from heuristics.problem import Ingot, Melt, Result
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.calendar import Calendar
from heuristics.problem.figures import melt_waste
from heuristics.problem.ingot import PERIOD_FIELDS

if TYPE_CHECKING:
    import pandas as pd


def _listing(records: list[Record], order: Iterable[str], always: Collection[str]) -> Listing:
    """The columns of `order` that are in use, then the records' others."""
    used = dict.fromkeys(name for record in records for name in record)
    ours = [name for name in order if name in used or name in always]
    return Listing(ours + [name for name in used if name not in ours], records)


def _flat_details(ingot: Ingot) -> Record:
    flat = {k: "|".join(v) if isinstance(v, tuple) else v for k, v in details(ingot).items()}
    return flat | {"stock": "yes"} if ingot.stock else flat


def _described(ingot: Ingot, period: int | None, situation: Situation, own: PlanColumns) -> Record:
    extra = {own.passed_through(name): text for name, text in ingot.extra.items()}
    known = {"due_date": ingot.due_date, "promised": situation.promises.get(ingot.id)}
    known |= for_shipping(ingot, period, situation) if own.version > 2 else {}
    known = {name: value for name, value in known.items() if value}
    return {"id": ingot.id, "order_line": ingot.line, **_flat_details(ingot), **known, **extra}


def _melt_place(period: int, melt: Melt, calendar: Calendar) -> Record:
    dated = {date_key(calendar.unit): calendar.first_day(period)} if calendar.start else {}
    furnace = {"furnace": melt.furnace} if melt.furnace else {}
    return {
        calendar.unit: period,
        **dated,
        **furnace,
        "heats": heats_label(melt),
        "grade": melt.grade,
    }


def _pours(situation: Situation, always: Sequence[str] = ()) -> Listing:
    plan, records, calendar = situation.plan, [], situation.calendar
    own = PlanColumns(calendar.unit, format_of(situation))
    for period, melt, pour in plan.pours():
        outcome = pour.outcome or ("poured" if plan.is_history(period.number) else None)
        marks = {"substituted": "yes" if pour.substituted else None, "outcome": outcome}
        marks["pinned"] = "yes" if pour.ingot.id in plan.pinned else None
        records.append(
            {
                **_melt_place(period.number, melt, calendar),
                "plate": pour.plate,
                **{name: mark for name, mark in marks.items() if mark},
                own.late: pour.ingot.tardiness(period.number),
                **_described(pour.ingot, period.number, situation, own),
            }
        )
    records += [
        {"held": h.reason or "held", **_described(h.ingot, None, situation, own)} for h in plan.held
    ]
    taken = {name for record in records for name in record}
    for record in records:
        notes = situation.notes.get(record["id"], {}).items()
        record |= {f"{n} (planner)" if n in taken or own.named(n) else n: x for n, x in notes}
    usual = [own.unit, "heats", "grade", "id", "plate", "held", "weight", "due", own.late, *always]
    if any(ingot.alt_grades for ingot in situation.problem.ingots):
        usual.append("substituted")
    usual += ["scrapped"] * situation.shop.makes_boxes
    return _listing(records, own.in_order, usual)


def _settings_cells(situation: Situation, rows: int) -> list[str]:
    result = situation.result
    facts = {"format": format_of(situation), "method": result.method, **totals(result)}
    facts |= settings(situation) | history_marks(result)
    line = " | ".join(f"{name}={value}" for name, value in facts.items() if value is not None)
    book_columns = list(dict.fromkeys(name for ingot in result.plan.ingots for name in ingot.extra))
    frozen = {ingot.id: ingot.frozen for ingot in result.plan.ingots if ingot.frozen}
    context = {**context_record(situation), "book_columns": book_columns, "frozen": frozen}
    return [f"{line} | context={part}" for part in packed(context, rows)]


def _plan_listing(situation: Situation, notes: bool = False) -> Listing:
    """A row per ingot. Each has the settings, so that they outlive any sorting and deleting."""
    pours, plan = _pours(situation, ["outcome", "pinned"]), situation.plan
    for record, (period, melt, pour) in zip(pours.records, plan.pours(), strict=False):
        record["saved_as"] = saved_as(situation.shop.period, period.number, melt, pour.plate)
        if plan.is_history(period.number):
            record["melt_waste"] = melt_waste(situation.shop, melt)
    cells = _settings_cells(situation, len(pours.records))
    records = [*pours.records, *[{}] * (len(cells) - len(pours.records))]
    settled = [record | {"settings": cell} for record, cell in zip(records, cycle(cells))]
    hidden = [name for name in HIDDEN if plan.history_until or name != "melt_waste"]
    columns = [*pours.columns, *[NOTES] * notes, *hidden]
    return Listing(list(dict.fromkeys(columns)), settled)


def plan_csv(situation: Situation) -> bytes:
    return _plan_listing(situation).csv()


def plan_workbook(situation: Situation) -> bytes:
    """An xlsx workbook: a summary, the editable plan, and sheets to print."""
    from cpmelt.files.plan.workbook import workbook_bytes

    return workbook_bytes(situation, _plan_listing(situation, notes=True))


def pours_frame(situation: Situation) -> "pd.DataFrame":
    """A row per ingot. A held ingot has no period, and its reason in `held`."""
    frame = _pours(situation).frame()
    marks = {"substituted", "pinned", *["stock"] * (format_of(situation) > 1)}
    for name in marks & set(frame):
        frame[name] = frame[name].notna()
    frame.attrs[SETTINGS_ATTRIBUTE] = _settings_cells(situation, 1)
    return frame


def melts_frame(result: Result, start: date | None = None) -> "pd.DataFrame":
    """A row per melt."""
    excuses, shop = breach_excuses(result), result.problem.shop
    calendar = shop.calendar(start)
    records = [
        {
            **_melt_place(period.number, melt, calendar),
            "load": from_thousandths(melt.mass),
            "waste": melt_waste(shop, melt),
            "ingots": len(melt.pours),
            "over_allowance": excuses.get(Place.of(period, melt)),
        }
        for period in result.plan.periods
        for melt in period.melts
    ]
    columns = ["heats", "grade", "load", "waste", "ingots", "over_allowance"]
    place = [date_key(shop.period)] * bool(calendar.start) + ["furnace"] * bool(
        shop.furnaces[0].name
    )
    return Listing([shop.period, *place, *columns], records).frame()


def _unclaimed(header: str) -> str:
    """A header for a column that only passed through although it bears a field's own name."""
    return f"other {header}" if (field_of(header) or ("", 1))[1] == 0 else header


def _book(ingots: Sequence[Ingot]) -> Listing:
    records = []
    for ingot in ingots:
        flat = ((DETAILS[key], value) for key, value in _flat_details(ingot).items())
        own = {name: value for name, value in flat if name in FIELDS}
        for name in own.keys() & PERIOD_FIELDS:
            # The bare number would read back as a date or a calendar week.
            if serial_day(own[name], None) or packed_week(str(own[name]), date.today()):
                own[name] = f"week {own[name]}"
        extra = {_unclaimed(name): text for name, text in ingot.extra.items()}
        came = {} if ingot.ordered is None else {"ordered": ingot.ordered}
        records.append({**came, **extra, "id": ingot.id, **own})
    always = {"id", "weight", "grade", *["due", "diameter"] * (not ingots)}
    # An empty column under our own name keeps a look-alike, such as Qty, passing through.
    names = {name for ingot in ingots for name in ingot.extra}
    always |= {match[0] for match in map(field_of, names) if match}
    return _listing(records, FIELDS, always)


def book_frame(ingots: Sequence[Ingot]) -> "pd.DataFrame":
    """A row per ingot, with the optional columns that are in use."""
    return _book(ingots).frame()


def book_csv(ingots: Sequence[Ingot]) -> bytes:
    return _book(ingots).csv()
