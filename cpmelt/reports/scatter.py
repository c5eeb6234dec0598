"""A scatter plot in characters."""

from collections.abc import Sequence

from rich.text import Text

from cpmelt.digest.sentences import number

_WIDTH, _HEIGHT = 64, 14


def scatter(points: Sequence[tuple[float, float, str]], x_name: str, y_name: str) -> Text:
    """Each point is drawn as its label, or as a dot where the label has no room."""
    xs, ys = [x for x, _, _ in points], [y for _, y, _ in points]
    grid = [[" "] * (_WIDTH + 3) for _ in range(_HEIGHT)]
    for x, y, label in points:
        row, column = grid[_HEIGHT - 1 - _step(y, ys, _HEIGHT)], _step(x, xs, _WIDTH)
        if not "".join(row[max(0, column - 1) : column + len(label) + 1]).strip():
            row[column : column + len(label)] = label
        elif row[column] == " " and label.isdigit():
            row[column] = "●"
    ticks = {0: number(max(ys)), _HEIGHT - 1: number(min(ys))}
    margin = max(map(len, ticks.values()))
    lines = [
        y_name,
        *(f"{ticks.get(n, ''):>{margin}} │{''.join(row)}" for n, row in enumerate(grid)),
    ]
    low, high = number(min(xs)), number(max(xs))
    lines.append(f"{'':>{margin}} └{'─' * _WIDTH}")
    lines.append(f"{'':>{margin}}  {low}{x_name.center(_WIDTH - len(low) - len(high))}{high}")
    return Text("\n".join(each.rstrip() for each in lines), no_wrap=True)


def _step(value: float, values: Sequence[float], steps: int) -> int:
    spread = max(values) - min(values)
    return round((value - min(values)) / spread * (steps - 1)) if spread else 0
