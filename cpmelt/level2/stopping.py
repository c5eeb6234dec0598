"""Running a native solver so that a cancelled budget, or Ctrl-C, can stop it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from heuristics.problem import Budget

_POLL_SECONDS = 0.02
_Status = TypeVar("_Status")


def run_stoppably(
    solve: Callable[[], _Status], stop: Callable[[], object], budget: Budget
) -> _Status:
    """On a second thread, since Python hears a signal only on its main one, between calls."""
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solve)
        try:
            while not budget.cancelled and not solving.done():
                wait([solving], _POLL_SECONDS)
        finally:
            # A stop that comes before the search has begun is lost, so repeat it.
            while not solving.done():
                stop()
                wait([solving], _POLL_SECONDS)
    return solving.result()
