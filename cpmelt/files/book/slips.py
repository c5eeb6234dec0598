"""Weeks that can be read, but that the rest of the row or of the book makes unlikely."""

from collections.abc import Sequence
from statistics import median

from cpmelt.files.book.cells import Cells
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.dates import date_readings
from cpmelt.words.messages import option
from heuristics.problem import Ingot

Lines = Sequence[tuple[Row, Ingot]]

_MOST_OVERDUE, _MOST_AHEAD = 260, 520


def notice_far_off(lines: Lines, cells: Cells, options: BookOptions) -> None:
    """A far due week is allowed, but years of them, or years overdue, are more often a slip."""
    now = options.now
    is_all_far = bool(lines) and median(ingot.due for _, ingot in lines) > now + _MOST_AHEAD
    for row, ingot in lines if options.ordered != "need" else ():
        week, is_a_day = ingot.due, bool(date_readings(cells.columns.cell(row, "due")))
        if week < now - _MOST_OVERDUE or (week > now + _MOST_AHEAD and (is_all_far or is_a_day)):
            way = f"{abs(week - now) // 52:,} years {'ahead' if week > now else 'overdue'}"
            text = f"due week {week:,} is {way}; see if the column and " + option("start")
            cells.notice(row, "due", text + " are right", "far off")
