"""Books and plans as tables: CSV files, workbooks and DataFrames."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import cycle
from typing import TYPE_CHECKING

from cpmelt.files.book.headers import field_of
from cpmelt.files.plan.columns import (
    HIDDEN,
    NOTES,
    PLAN_COLUMNS,
    SETTINGS_ATTRIBUTE,
    passed_through,
    plan_column,
    saved_as,
)
from cpmelt.files.plan.context import context_record
from cpmelt.files.plan.document import breach_excuses
from cpmelt.files.plan.packed import packed
from cpmelt.files.plan.records import (
    FORMAT,
    OPTIONAL_DETAILS,
    details,
    history_marks,
    settings,
    totals,
)
from cpmelt.files.tables.calendar_weeks import packed_week
from cpmelt.files.tables.dates import serial_day
from cpmelt.files.tables.listing import Listing, Record
from cpmelt.orders.situation import Situation
from cpmelt.words.spelling import heats_label
from heuristics.problem import Ingot, Melt, Result
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.calendar import period_start
from heuristics.problem.figures import melt_waste

if TYPE_CHECKING:
    import pandas as pd


def _listing(records: list[Record], order: Iterable[str], always: Collection[str]) -> Listing:
    """The columns of `order` that are in use, then the records' others."""
    used = dict.fromkeys(name for record in records for name in record)
    ours = [name for name in order if name in used or name in always]
    return Listing(ours + [name for name in used if name not in ours], records)


def _flat_details(ingot: Ingot) -> Record:
    return {k: "|".join(v) if isinstance(v, tuple) else v for k, v in details(ingot).items()}


def _described(ingot: Ingot, situation: Situation) -> Record:
    extra = {passed_through(name): text for name, text in ingot.extra.items()}
    known = {"due_date": ingot.due_date, "promised": situation.promises.get(ingot.id)}
    known = {name: value for name, value in known.items() if value}
    return {"id": ingot.id, "order_line": ingot.line, **_flat_details(ingot), **known, **extra}


def _melt_place(period: int, melt: Melt, start: date | None) -> Record:
    dated = {"week_start": period_start(start, period)} if start else {}
    return {"week": period, **dated, "heats": heats_label(melt), "grade": melt.grade}


def _pours(situation: Situation, always: Sequence[str] = ()) -> Listing:
    plan, records = situation.plan, []
    for period, melt, pour in plan.pours():
        outcome = pour.outcome or ("poured" if plan.is_history(period.number) else None)
        marks = {"substituted": "yes" if pour.substituted else None, "outcome": outcome}
        marks["pinned"] = "yes" if pour.ingot.id in plan.pinned else None
        records.append(
            {
                **_melt_place(period.number, melt, situation.start),
                "plate": pour.plate,
                **{name: mark for name, mark in marks.items() if mark},
                "weeks_late": pour.ingot.tardiness(period.number),
                **_described(pour.ingot, situation),
            }
        )
    records += [{"held": h.reason or "held", **_described(h.ingot, situation)} for h in plan.held]
    taken = {name for record in records for name in record}
    for record in records:
        notes = situation.notes.get(record["id"], {}).items()
        record |= {f"{n} (planner)" if n in taken or plan_column(n) else n: x for n, x in notes}
    usual = [
        "week",
        "heats",
        "grade",
        "id",
        "plate",
        "held",
        "weight",
        "due",
        "weeks_late",
        *always,
    ]
    if any(ingot.alt_grades for ingot in situation.problem.ingots):
        usual.append("substituted")
    return _listing(records, PLAN_COLUMNS, usual)


def _settings_cells(situation: Situation, rows: int) -> list[str]:
    result = situation.result
    facts = {"format": FORMAT, "method": result.method, **totals(result)}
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
        record["saved_as"] = saved_as(period.number, melt.heats, pour.plate)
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
    for name in {"substituted", "pinned"} & set(frame):
        frame[name] = frame[name].notna()
    frame.attrs[SETTINGS_ATTRIBUTE] = _settings_cells(situation, 1)
    return frame


def melts_frame(result: Result, start: date | None = None) -> "pd.DataFrame":
    """A row per melt."""
    excuses = breach_excuses(result)
    records = [
        {
            **_melt_place(period.number, melt, start),
            "load": from_thousandths(melt.mass),
            "waste": melt_waste(result.problem.shop, melt),
            "ingots": len(melt.pours),
            "over_allowance": excuses.get((period.number, melt.heats)),
        }
        for period in result.plan.periods
        for melt in period.melts
    ]
    columns = ["heats", "grade", "load", "waste", "ingots", "over_allowance"]
    return Listing(["week", *["week_start"] * bool(start), *columns], records).frame()


def _unclaimed(header: str) -> str:
    """A header for a column that only passed through although it bears a field's own name."""
    return f"other {header}" if (field_of(header) or ("", 1))[1] == 0 else header


def _book(ingots: Sequence[Ingot]) -> Listing:
    records = []
    for ingot in ingots:
        own = {name.removeprefix("book_"): value for name, value in _flat_details(ingot).items()}
        for name in own.keys() & {"due", "release", "frozen"}:
            # The bare number would read back as a date or a calendar week.
            if serial_day(own[name], None) or packed_week(str(own[name]), date.today()):
                own[name] = f"week {own[name]}"
        extra = {_unclaimed(name): text for name, text in ingot.extra.items()}
        came = {} if ingot.ordered is None else {"ordered": ingot.ordered}
        records.append({**came, **extra, "id": ingot.id, **own})
    always = {"id", "weight", "grade", "due", *["diameter"] * (not ingots)}
    # An empty column under our own name keeps a look-alike, such as Qty, passing through.
    names = {name for ingot in ingots for name in ingot.extra}
    always |= {match[0] for match in map(field_of, names) if match}
    order = ["id", "weight", "diameter", "grade", "due", *OPTIONAL_DETAILS, "quantity"]
    return _listing(records, order, always)


def book_frame(ingots: Sequence[Ingot]) -> "pd.DataFrame":
    """A row per ingot, with the optional columns that are in use."""
    return _book(ingots).frame()


def book_csv(ingots: Sequence[Ingot]) -> bytes:
    return _book(ingots).csv()
