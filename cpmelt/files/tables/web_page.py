"""The rows of a web page, as a browser shows them. All its tables are one, as in a paged list."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from selectolax.lexbor import LexborHTMLParser, LexborNode

from cpmelt.files.findings import Findings
from cpmelt.files.tables.cells import Row, tidy
from cpmelt.files.tables.csv_text import unguarded
from cpmelt.files.tables.grid import Grid

_CELLS_OF_AN_ORDER = 4
_UNSHOWN = ("script", "style", "template", "iframe", "noframes", "title")
_BLOCKS = re.compile("br|div|p|li|dd|dt|h[1-6r]|table|pre")
_NOT_DISPLAYED = re.compile(r"display\s*:\s*none|visibility\s*:\s*(collapse|hidden)", re.IGNORECASE)
_QUOTED_MARKUP = re.compile(
    r'(?:<!--.*?(-->|\Z)|<(script|style|template|textarea)\b.*?(</\2|\Z)|"<table[^"]*("|\Z))',
    re.IGNORECASE | re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""(?<=\w)\s?=\s?("[^"]*"|'[^']*')(?=[\s/>])""")
"""One that lacks its closing quote swallows the rows up to the next quote, and does not match."""
_NO_TEXT = ("hidden", "radio", "password", "file", "image", "submit", "reset", "button")


@dataclass
class _Cell:
    across: int
    down: int
    parts: "list[str | _Line]" = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join("".join(part for part in self.parts if isinstance(part, str)).split())


@dataclass
class _Line:
    """A row of a table. `widths` count the cells of those at or in it that may be orders."""

    group: int
    is_hidden: bool
    cells: list[_Cell] = field(default_factory=list)
    widths: set[int] = field(default_factory=set)
    is_text: bool = False


def page_rows(text: str, findings: Findings) -> list[Row]:
    is_fragment = not re.search("<table", text, re.IGNORECASE)
    page = LexborHTMLParser("<table>" * is_fragment + text)
    if (lost := _rows_written(text) - len(page.tags("tr"))) > 0:
        cause = f"the page is damaged: {lost:,} of its rows are in no table that a browser shows"
        raise findings.refusal("", f"{cause}; export it again, as CSV or .xlsx if you can")
    lines = list(_lines(page))
    for line in reversed(lines):
        _settle_inner_tables(line)
    grid = Grid()
    return grid.rows(_rows([line for line in lines if not line.is_text], grid), findings)


def _rows_written(text: str) -> int:
    """A parser drops the rows after a stray end of a table, or in a comment that never ends."""
    markup = _QUOTED_MARKUP.sub(lambda m: "" if m[1] or m[3] or m[4] else m[0], text)
    return len(re.findall(r"<tr[\s>]", _ATTRIBUTE.sub("", markup), re.IGNORECASE))


def _lines(page: LexborHTMLParser) -> Iterator[_Line]:
    """In the page's order. It keeps its own stack, since tags left open nest without end."""
    outside = _Cell(1, 1)
    stack: list[tuple[LexborNode | str | None, _Line, _Cell, bool]]
    stack = [(page.root, _Line(0, False), outside, False)]
    while stack:
        node, line, cell, is_unseen = stack.pop()
        if not isinstance(node, LexborNode) or node.tag in (None, "-text", "-comment", *_UNSHOWN):
            shown = node.text_content if isinstance(node, LexborNode) else node
            cell.parts += [shown] if shown and not is_unseen else []
            continue
        tag, said = node.tag or "", node.attributes
        is_unseen |= "hidden" in said or bool(_NOT_DISPLAYED.search(said.get("style") or ""))
        if tag == "tr":
            line = _Line(node.parent.mem_id if node.parent else 0, is_unseen or line.is_hidden)
            cell.parts.append(line)
            yield line
        elif tag in ("td", "th"):  # a hidden column is read, as in a workbook
            cell, is_unseen = _Cell(_span(said.get("colspan")), _span(said.get("rowspan"))), False
            line.cells.append(cell)
        elif _BLOCKS.fullmatch(tag):
            cell.parts.append(" ")
            stack.append((" ", line, cell, is_unseen))
        stack += [(child, line, cell, is_unseen) for child in reversed(_content(node))]


def _content(node: LexborNode) -> list[LexborNode | str | None]:
    """A form's field shows its value, and a ticked box is a mark."""
    if node.tag == "input":
        kind = (node.attributes.get("type") or "").casefold()
        if kind == "checkbox":
            return ["X" * ("checked" in node.attributes)]
        return [] if kind in _NO_TEXT else [node.attributes.get("value")]
    if node.tag == "select":
        return [node.css_first("option[selected]") or node.css_first("option")]
    return list(node.iter(include_text=True))


def _span(written: str | None) -> int:
    number = re.match(r"\s*(\d{1,9})", written or "")
    return int(number[1]) if number else 1


def _settle_inner_tables(line: _Line) -> None:
    """A table in a cell is that cell's text, unless its rows may be orders.

    Inside a row that may be an order itself, only a row of as many cells is taken for another.
    """
    is_full = sum(bool(cell.text) for cell in line.cells) >= _CELLS_OF_AN_ORDER
    for cell in line.cells:
        inner = [part for part in cell.parts if isinstance(part, _Line)]
        widths = {width for each in inner for width in each.widths}
        if len(line.cells) in widths if is_full else widths:
            line.widths |= widths
        elif inner:
            cell.parts = [part if isinstance(part, str) else _as_text(part) for part in cell.parts]
    if sum(bool(cell.text) for cell in line.cells) >= _CELLS_OF_AN_ORDER:
        line.widths.add(len(line.cells))


def _as_text(line: _Line) -> str:
    line.is_text = True
    return "" if line.is_hidden else "".join(f" {cell.text} " for cell in line.cells)


def _rows(lines: list[_Line], grid: Grid) -> Iterator[Row]:
    """A cell spans no further than its group of rows, and that far if its span is 0."""
    number = 0
    for _, together in groupby(lines, lambda line: line.group):
        group = list(together)
        for left, line in zip(range(len(group), 0, -1), group, strict=True):
            row = Row(number := number + 1, [], line.is_hidden)
            for cell in line.cells:
                down = min(cell.down or left, left)
                grid.put(row, unguarded(tidy(cell.text)), cell.across, down)
            yield row
