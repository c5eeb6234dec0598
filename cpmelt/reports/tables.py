"""Tables in the terminal, at any width."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.segment import Segment
from rich.text import Text

from cpmelt.report_parts.sections import Section
from cpmelt.reports.terminal import Report, heading, line, printable
from cpmelt.words.spelling import number

Cell = Text | str | int | float | Decimal | None

_LONGEST_WORD = 22
_BLANK = Text()


@dataclass(frozen=True)
class _Table:
    """On a narrow screen it drops what it may, and at last gives each row lines of its own."""

    header: Sequence[str]
    rows: list[list[Text]]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        names = [name.removeprefix("?").removeprefix(">") for name in self.header]
        widths = [
            max(map(_least_width, (name, *(row[n].plain for row in self.rows if row[n:]))))
            for n, name in enumerate(names)
        ]
        shown = list(range(len(names)))
        optional = [n for n in shown if self.header[n].startswith("?")]
        while sum(widths[n] + 2 for n in shown) - 2 > options.max_width:
            if not optional:
                yield from self._stacked(names)
                return
            shown.remove(optional.pop(0))
        widths = self._shared_out(shown, widths, names, options)
        columns = [(w, ">" in self.header[n][:2]) for n, w in zip(shown, widths, strict=True)]
        yield from _row(console, [line(names[n], "bold") for n in shown], columns, at_foot=True)
        yield from (Segment("─" * (sum(widths) + 2 * len(widths) - 2)), Segment.line())
        for row in self.rows:
            yield from _row(console, [row[n] for n in shown if row[n:]], columns)

    def _shared_out(
        self, shown: list[int], least: list[int], names: list[str], options: ConsoleOptions
    ) -> list[int]:
        """Each column gets its longest word. What is left goes first to those that lack little."""
        widths = {n: least[n] for n in shown}
        texts = {n: (names[n], *(row[n].plain for row in self.rows if row[n:])) for n in shown}
        lack = {
            n: max(cell_len(x) for t in texts[n] for x in t.split("\n")) - widths[n] for n in shown
        }
        spare = options.max_width + 2 - sum(width + 2 for width in widths.values())
        for n in sorted(shown, key=lambda n: lack[n]):
            widths[n] += (more := min(spare, lack[n]))
            spare -= more
        return list(widths.values())

    def _stacked(self, names: list[str]) -> Iterator[Text]:
        for row in self.rows:
            for index, (name, cell) in enumerate(zip(names, row, strict=False)):
                if cell.plain:
                    yield Text.assemble("  " * bool(index), (f"{printable(name)}: ", "dim"), cell)


def _row(
    console: Console, cells: list[Text], columns: list[tuple[int, bool]], *, at_foot: bool = False
) -> Iterator[Segment]:
    """A column is a width, and whether it is set right. rich's `Table` takes many times as long."""
    wrapped = [
        [cell]
        if cell.cell_len <= width and "\n" not in cell.plain
        else list(cell.wrap(console, width, overflow="fold"))
        for cell, (width, _) in zip(cells, columns, strict=False)
    ]
    height = max(map(len, wrapped), default=1)
    wrapped = [[_BLANK] * (height - len(each)) * at_foot + each for each in wrapped]
    for texts in zip_longest(*wrapped, fillvalue=_BLANK):
        plain = ""  # each segment costs rich time, so only a style ends one
        for text, (width, is_right) in zip(texts, columns, strict=False):
            indent = (width - cell_len(text.plain.rstrip())) * is_right
            plain += " " * indent
            if text.style or text.spans:
                yield Segment(plain)
                yield from Segment.apply_style(text.render(console), console.get_style(text.style))
                plain = ""
            else:
                plain += text.plain
            plain += " " * (2 + width - text.cell_len - indent)
        yield from (Segment(plain), Segment.line())


def _least_width(text: str) -> int:
    """The longest word, unless it is so long that it had better be folded."""
    return min(_LONGEST_WORD, max(map(cell_len, text.split()), default=0))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> RenderableType:
    """Headers are marked as a `Section`'s. Long cells wrap; none is cut."""
    return _Table(header, [[_text(cell) for cell in row] for row in rows])


def section(part: Section) -> Report:
    if part.rows:
        yield heading(part.title)
        yield table(part.header, part.rows)


def _text(cell: object) -> Text:
    if cell is None or isinstance(cell, Text):
        return cell or Text()
    return line(number(cell) if isinstance(cell, int | float | Decimal) else str(cell))
