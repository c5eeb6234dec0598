"""A scatter plot in characters."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from cpmelt.words.spelling import number

_WIDTH, _HEIGHT = 64, 14


@dataclass(frozen=True)
class Scatter:
    points: Sequence[tuple[float, float, str]]
    x_name: str
    y_name: str

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        margin = max(len(number(y)) for _, y, _ in self.points) + 5
        width = max(10, min(_WIDTH, options.max_width - margin))
        yield Text(self.y_name)
        yield _drawn(self.points, self.x_name, width)


def _drawn(points: Sequence[tuple[float, float, str]], x_name: str, width: int) -> Text:
    """Each point is drawn as its label, or as a dot where the label has no room."""
    xs, ys = [x for x, _, _ in points], [y for _, y, _ in points]
    grid = [[" "] * (width + 3) for _ in range(_HEIGHT)]
    for x, y, label in points:
        row, column = grid[_HEIGHT - 1 - _step(y, ys, _HEIGHT)], _step(x, xs, width)
        if not "".join(row[max(0, column - 1) : column + len(label) + 1]).strip():
            row[column : column + len(label)] = label
        elif row[column] == " " and label.isdigit():
            row[column] = "●"
    ticks = {0: number(max(ys)), _HEIGHT - 1: number(min(ys))}
    margin = max(map(len, ticks.values()))
    lines = [f"{ticks.get(n, ''):>{margin}} │{''.join(row)}" for n, row in enumerate(grid)]
    low, high = number(min(xs)), number(max(xs))
    lines.append(f"{'':>{margin}} └{'─' * width}")
    lines.append(f"{'':>{margin}}  {low}{x_name.center(width - len(low) - len(high))}{high}")
    return Text("\n".join(each.rstrip() for each in lines), no_wrap=True)


def _step(value: float, values: Sequence[float], steps: int) -> int:
    spread = max(values) - min(values)
    return round((value - min(values)) / spread * (steps - 1)) if spread else 0
