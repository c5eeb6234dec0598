"""Putting values into a workbook's cells, and the styles that its sheets share."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import zip_longest
from typing import Any

from xlsxwriter import Workbook

Line = Sequence[Any]
Style = tuple[tuple[str, object], ...]
"""XlsxWriter's format properties. Styles are added up, and the later value holds."""


def style(**properties: object) -> Style:
    return tuple(properties.items())


def aligned(across: str, down: str, *, wraps: bool = False, shrinks: bool = False) -> Style:
    return style(align=across, valign=down, text_wrap=wraps, shrink=shrinks)


def font(size: int = 11, *, bold: bool = False, colour: str = "#000000") -> Style:
    return style(font_size=size, bold=bold, font_color=colour)


def ruled(*sides: str) -> Style:
    return tuple(pair for side in sides for pair in ((side, 1), (f"{side}_color", "#808080")))


GREY, YELLOW = style(bg_color="#D9DEE4"), style(bg_color="#FFF6CC")
HEADER = font(bold=True) + GREY

_LEFT, _CENTRED = aligned("left", "top"), aligned("center", "top")
_WRAPPED = aligned("center", "top", wraps=True)
_TEXT, _DATE = style(num_format="@"), style(num_format="yyyy-mm-dd")
_WIDEST, _TALLEST = 48, 400
_PIXELS_A_DIGIT, _POINTS_A_PIXEL = 7, 0.75


class Sheet:
    """It is filled, styled and then written, since a written cell cannot be changed."""

    def __init__(self, book: Workbook, name: str) -> None:
        self.name, self.page = name, book.add_worksheet(name)
        self.lines: Sequence[Line] = ()
        self.styles: list[list[Style]] = []
        self.widths: list[int] = []
        self._format = cache(lambda look: book.add_format(dict(look)))

    def fill(self, lines: Sequence[Line], unseen: int = 0) -> None:
        """A line with a single value is prose, which sizes no column.

        The last `unseen` columns are hidden, so they size no row.
        """
        self.lines, tabular = lines, []
        for row, line in enumerate(lines):
            if len(line) == 1:
                self.styles.append([_LEFT])
                continue
            tabular.append(lengths := [len(str(value)) for value in line])
            self.styles.append([_WRAPPED if n > _WIDEST else _CENTRED for n in lengths])
            if (longest := max(lengths[: len(line) - unseen], default=0)) > _WIDEST:
                self.set_height(row, min(_TALLEST, 15 * (1 + longest // (_WIDEST - 8))))
        columns = zip_longest(*tabular, fillvalue=0)
        self.widths = [min(max(6, *column), _WIDEST) + 3 for column in columns]
        for column, width in enumerate(self.widths):
            self.set_column(column, width)

    def mark(self, row: int, look: Style) -> None:
        self.styles[row] = [own + look for own in self.styles[row]]

    def repeat_header(self) -> None:
        self.mark(0, HEADER)
        self.page.freeze_panes(1, 0)
        self.page.repeat_rows(0)

    def set_height(self, row: int, points: float) -> None:
        """Rounded down, so that a full page does not run over."""
        self.page.set_row_pixels(row, int(points / _POINTS_A_PIXEL))

    def set_column(self, at: int, width: int, look: Style = (), *, hidden: bool = False) -> None:
        own = self._format(look) if look else None
        self.page.set_column_pixels(at, at, width * _PIXELS_A_DIGIT, own, {"hidden": hidden})

    def write(self) -> None:
        page, format_of = self.page, self._format
        for row, (line, styles) in enumerate(zip(self.lines, self.styles, strict=True)):
            for column, (value, look) in enumerate(zip(line, styles, strict=True)):
                if value is None or value == "":
                    page.write_blank(row, column, None, format_of(look))
                elif isinstance(value, str):  # never a formula or a link, whatever it starts with
                    page.write_string(row, column, value, format_of(_TEXT + look))
                elif isinstance(value, date):
                    page.write_datetime(row, column, value, format_of(_DATE + look))
                elif isinstance(value, bool):
                    page.write_boolean(row, column, value, format_of(look))
                else:
                    number = float(value) if isinstance(value, Decimal) else value
                    page.write_number(row, column, number, format_of(look))
