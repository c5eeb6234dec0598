"""Books and plans as tables: CSV files, workbooks and DataFrames."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import TYPE_CHECKING

from cpmelt.files.book.headers import field_of
from cpmelt.files.plan.columns import PLAN_COLUMNS, passed_through
from cpmelt.files.plan.document import breach_excuses
from cpmelt.files.plan.printouts import heats_label
from cpmelt.files.plan.records import (
    FORMAT,
    OPTIONAL_DETAILS,
    details,
    history_marks,
    settings,
    totals,
)
from cpmelt.files.tables.dates import serial_day
from cpmelt.files.tables.listing import Listing, Record
from heuristics.problem import Ingot, Melt, Result
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.calendar import week_start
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


def _described(ingot: Ingot) -> Record:
    extra = {passed_through(name): text for name, text in ingot.extra.items()}
    return {"id": ingot.id, **_flat_details(ingot), **extra}


def _melt_place(week: int, melt: Melt, start: date | None) -> Record:
    dated = {"week_start": week_start(start, week)} if start else {}
    return {"week": week, **dated, "heats": heats_label(melt), "grade": melt.grade}


def _pours(result: Result, start: date | None) -> Listing:
    records = [
        {
            **_melt_place(week.number, melt, start),
            "plate": pour.plate,
            **({"substituted": "yes"} if pour.substituted else {}),
            "weeks_late": pour.ingot.tardiness(week.number),
            **_described(pour.ingot),
        }
        for week, melt, pour in result.plan.pours()
    ]
    records += [
        {"held": held.reason or "held", **_described(held.ingot)} for held in result.plan.held
    ]
    always = ["week", "heats", "grade", "id", "plate", "held", "weight", "due", "weeks_late"]
    if any(ingot.alt_grades for ingot in result.problem.ingots):
        always.append("substituted")
    return _listing(records, PLAN_COLUMNS, always)


def _plan_listing(result: Result, start: date | None) -> Listing:
    """A row per ingot. Each has the settings, so that they outlive any sorting and deleting."""
    facts = {"format": FORMAT, "method": result.method, **totals(result)}
    facts |= settings(result, start) | history_marks(result)
    line = " | ".join(f"{name}={value}" for name, value in facts.items() if value is not None)
    pours = _pours(result, start)
    records = [record | {"settings": line} for record in pours.records or [{}]]
    return Listing([*pours.columns, "settings"], records)


def plan_csv(result: Result, start: date | None = None) -> bytes:
    return _plan_listing(result, start).csv()


def plan_workbook(result: Result, start: date | None = None) -> bytes:
    """An xlsx workbook: a summary, the editable plan, heat sheets and plate set-ups."""
    from cpmelt.files.plan.workbook import workbook_bytes

    return workbook_bytes(result, _plan_listing(result, start), start)


def pours_frame(result: Result, start: date | None = None) -> "pd.DataFrame":
    """A row per ingot. A held ingot has no week, and its reason in `held`."""
    frame = _pours(result, start).frame()
    if "substituted" in frame:
        frame["substituted"] = frame["substituted"].notna()
    return frame


def melts_frame(result: Result, start: date | None = None) -> "pd.DataFrame":
    """A row per melt."""
    excuses = breach_excuses(result)
    records = [
        {
            **_melt_place(week.number, melt, start),
            "load": from_thousandths(melt.mass),
            "waste": melt_waste(result.problem.shop, melt),
            "ingots": len(melt.pours),
            "over_allowance": excuses.get((week.number, melt.heats)),
        }
        for week in result.plan.weeks
        for melt in week.melts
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
            if serial_day(own[name], None):  # the bare number would read back as a date
                own[name] = f"week {own[name]}"
        extra = {_unclaimed(name): text for name, text in ingot.extra.items()}
        records.append({**extra, "id": ingot.id, **own})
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
