"""Periods that can be read, but that the rest of the row or of the book makes unlikely."""

from collections.abc import Collection, Sequence
from statistics import median

from cpmelt.files.book.cells import Cells
from cpmelt.files.book.headers import squashed
from cpmelt.files.findings import quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.calendar_weeks import marked_week
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.dates import date_readings
from cpmelt.words.messages import column, option
from heuristics.problem import Ingot

Lines = Sequence[tuple[Row, Ingot]]

# In weeks.
_MOST_OVERDUE, _MOST_AHEAD, _MOST_ENTERED_LATE, _A_YEAR = 260, 520, 26, 52


def look_for_slips(
    lines: Lines, cells: Cells, options: BookOptions, named: Collection[str]
) -> None:
    """`named` are the fields whose columns the user has given."""
    _notice_far_off(lines, cells, options)
    _check_order_dates(lines, cells, options)
    if "release" in cells.columns.fields and "release" not in named:
        _check_call_offs(lines, cells, options.now)


def _notice_far_off(lines: Lines, cells: Cells, options: BookOptions) -> None:
    """A far due date is allowed, but years of them, or years overdue, are more often a slip."""

    def weeks_ahead(ingot: Ingot) -> float:
        return (ingot.due - options.now) * cells.shop.calendar().days / 7

    is_all_far = bool(lines) and median(weeks_ahead(ingot) for _, ingot in lines) > _MOST_AHEAD
    for row, ingot in lines if options.ordered != "need" else ():
        ahead, is_a_day = weeks_ahead(ingot), bool(date_readings(cells.columns.cell(row, "due")))
        if ahead < -_MOST_OVERDUE or (ahead > _MOST_AHEAD and (is_all_far or is_a_day)):
            way = f"{abs(ahead) // _A_YEAR:,.0f} years {'ahead' if ahead > 0 else 'overdue'}"
            text = f"due {cells.shop.period} {ingot.due:,} is {way}; see if the column and "
            cells.notice(row, "due", text + option("start") + " are right", "far off")


def _check_order_dates(lines: Lines, cells: Cells, options: BookOptions) -> None:
    """One wrong year would stretch a replay by years. A forecast only loses an order by it."""
    is_played = options.ordered == "need" and not options.is_past
    during, calendar = cells.shop.words.during, cells.shop.calendar(options.start)
    for row, ingot in lines:
        last = calendar.period_of(ingot.due_date) if ingot.due_date else ingot.due
        if ingot.ordered is None or (after := ingot.ordered - last) <= 0:
            continue
        came, due = (quoted(cells.columns.cell(row, field)) for field in ("ordered", "due"))
        text = f"{ingot.line} was ordered {during} {ingot.ordered:,} ({came}), after it was due"
        text += f" {during} {last:,} ({due})"
        if after * calendar.days <= 7 * _MOST_ENTERED_LATE:
            cells.notice(row, "ordered", text, "entered late")
        elif is_played:
            cells.fault(row, "ordered", f"{text}; mend one of them, or delete the row")
        else:
            cells.notice(row, "ordered", f"{text}; see if both are right", "wrong year")


def _check_call_offs(lines: Lines, cells: Cells, now: int) -> None:
    """A blanket order numbers its call-offs under Release, and those are not weeks.

    Two things speak for that: a header that is not spelt as ours, and due weeks in another form.
    """
    header, cell = cells.columns.fields["release"].header, cells.columns.cell
    given = [(row, ingot) for row, ingot in lines if cell(row, "release")]
    if squashed(header) != "release" or not all(cell(r, "release").isdecimal() for r, _ in given):
        return
    is_dated = any(ingot.due_date or marked_week(cell(row, "due")) for row, ingot in given)
    signs = is_dated + (header != "release")
    too_late = [row for row, ingot in given if ingot.release > max(ingot.due, now)]
    unit = cells.shop.period
    advice = "give " + column("release", header) + f" if it holds the earliest {unit}, or "
    advice += column("release", "") + " if it holds the numbers of call-offs"
    if too_late and (signs == 2 or (signs and 2 * len(too_late) > len(given) > 1)):
        number = quoted(cell(too_late[0], "release"))
        cause = f"as the earliest {unit}, {number} is after the line is due; "
        cells.fault(too_late[0], "release", cause + advice)
    elif signs == 2:
        cells.findings.notice("", f"read the numbers under {quoted(header)} as {unit}s; " + advice)
