"""Standard error: notices, errors and the live line."""

import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from cpmelt.reports.terminal import Report, console_for, printable, show
from cpmelt.words.spelling import number, percent_up
from heuristics.problem import Budget, Progress
from heuristics.problem.result import OnProgress


def tell(message: str) -> None:
    """One unwrapped line, so that a search for a file's name or an id finds it."""
    print(printable(message), file=sys.stderr)


def _status(progress: Progress) -> str:
    parts = [progress.stage]
    if progress.cost is not None:
        parts.append(f"cost {number(progress.cost)}")
    if progress.cost and progress.bound is not None:
        gap = percent_up(float(1 - progress.bound / progress.cost))
        parts += [f"bound {number(progress.bound)}", f"gap {gap}"]
    return "  ".join(parts)


@contextmanager
def live_line(title: str) -> Iterator[OnProgress]:
    """A progress bar with cost, bound and gap, on a terminal only."""
    console = console_for(sys.stderr)
    if not console.is_terminal:  # in older rich, even a disabled bar prints a line
        yield lambda _: None
        return
    columns = BarColumn(16), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Bar(*columns, console=console, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task(title, total=None)
        yield lambda p: bar.update(task, total=1.001, completed=p.done, description=_status(p))


def deliver(report: Report, save: Callable[[], None]) -> None:
    """Files come first, so that a closed pipe loses none. The report is shown whatever befalls
    them, and their warnings after it, where they are seen."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", module="cpmelt")
            save()
    finally:
        show(report)
        for warning in caught:
            tell(f"warning: {warning.message}")


@contextmanager
def gentle_interrupt() -> Iterator[Budget]:
    """The first Ctrl-C cancels the budget, so that the best plan so far is kept. A second quits."""
    stop = Budget()

    def cancel(*_: object) -> None:
        stop.cancel()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, cancel)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
