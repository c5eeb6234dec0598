"""The console, and the lines that terminal reports are made of."""

import os
import sys
from collections.abc import Iterable
from html import escape
from io import StringIO
from typing import IO

from rich.console import Console, RenderableType
from rich.segment import Segment, Segments
from rich.text import Text

from cpmelt.words.messages import Message, Speech, as_flag, as_keyword, wrapped

Report = Iterable[RenderableType]
_PIPED_WIDTH = 80
NO_MATHS = "tex2jax_ignore mathjax_ignore"
"""These classes keep a notebook from reading a user's $ as the start of a formula."""
_ASCII = str.maketrans(
    {
        "█": "#",
        "░": "x",
        "·": ".",
        "┐": "+",
        "┘": "+",
        "×": "x",
        "–": "-",
        "─": "-",
        "│": "|",
        "└": "+",
        "●": "*",
    }
)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        self.quiet = True
        silence(self.file)


def silence(file: IO[str]) -> None:
    """A closed pipe means that the reader has seen enough, which is no failure."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), file.fileno())


def console_for(file: IO[str]) -> Console:
    """Users' text is never read as markup or emoji codes."""
    width = None if file.isatty() or "COLUMNS" in os.environ else _PIPED_WIDTH
    # In a notebook, rich would write to the cell instead of the file.
    return _Console(
        file=file, width=width, markup=False, emoji=False, highlight=False, force_jupyter=False
    )


def show(report: Report, file: IO[str] | None = None, speech: Speech = as_flag) -> None:
    console = console_for(file or sys.stdout)
    for part in report:
        rendered = _rendered(part, console, speech)
        lines = ((*_trimmed(each, console), Segment.line()) for each in rendered)
        console.print(Segments(segment for each in lines for segment in each), end="", crop=False)
        if console.quiet:
            return


def _rendered(part: RenderableType, console: Console, speech: Speech) -> list[list[Segment]]:
    """An option stays on one line, so that it can be pasted."""
    if not (isinstance(part, _Line) and isinstance(part.message, Message)):
        return console.render_lines(part, pad=False)
    lines = wrapped(part.message, speech, console.width)
    return [[Segment(printable(text), console.get_style(part.style or "none"))] for text in lines]


def _trimmed(line: list[Segment], console: Console) -> list[Segment]:
    """A line without trailing blanks, in characters that the output can hold."""
    while line and not line[-1].text.strip():
        line.pop()
    line[-1:] = [Segment(segment.text.rstrip(), segment.style) for segment in line[-1:]]
    if console.encoding.startswith("utf"):
        return line
    return [
        Segment(
            s.text.translate(_ASCII).encode(console.encoding, "replace").decode(console.encoding),
            s.style,
        )
        for s in line
    ]


def as_text(report: Report) -> str:
    """As Python prints it, with keywords for options."""
    text = StringIO()
    show(report, text, as_keyword)
    return text.getvalue()


def as_html(report: Report) -> str:
    return f'<pre class="{NO_MATHS}">{escape(as_text(report))}</pre>'


def printable(text: str) -> str:
    """Control characters in a user's text must not reach the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


class _Line(Text):
    """It keeps its message, whose options are worded only when it is shown."""

    message: str


def line(message: str, style: str = "") -> Text:
    text = _Line(printable(message), style)
    text.message = message
    return text


def heading(text: str) -> Text:
    return Text("\n") + line(text, "bold")
