"""What waits until the planner's hands rest: the folder's page and workbook, and a bound."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from cpmelt.api.folders import show_latest
from cpmelt.methods import solve
from cpmelt.mishaps import unforeseen
from cpmelt.orders.situation import Situation
from cpmelt.planner.afresh import free_problem
from heuristics.problem import Budget, InputError, NoPlanError, Problem, Progress, Result, measure

_REST_SECONDS, _BOUND_SECONDS, _MOST_TRIES = 1.5, 10.0, 3


@dataclass
class _Proof:
    """For all plans of the `problem`. What has begun adds the `sunk` cost."""

    problem: Problem
    sunk: Decimal
    bound: Decimal | None = None
    tries_left: int = _MOST_TRIES

    @classmethod
    def of(cls, situation: Situation) -> "_Proof":
        problem, plan = free_problem(situation), situation.plan
        begun = (period for period in plan.ahead.periods if period.number < problem.first_period)
        sunk = measure(situation.problem, begun).cost
        # A pin or a kept period may waste more than the allowance, and so cost less.
        is_excused = plan.pinned or plan.kept_until
        return cls(replace(problem, max_waste=None) if is_excused else problem, sunk)

    def work_on(self, budget: Budget) -> None:
        """The search's last word counts, since it may disown a bound that it has told of."""
        earlier = self.bound or Decimal(0)

        def hear(news: Progress | Result) -> None:
            if news.bound is not None:
                self.bound = max(earlier, self.sunk + news.bound)

        hear(solve(self.problem, "horizon", budget=budget, on_progress=hear))


class Chores:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._proof: _Proof | None = None
        self._changed = threading.Condition()
        self._busy, self._last_busy = 0, 0.0
        self._is_due = self._is_closing = False
        self._budget = Budget()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def finish(self) -> None:
        with self._changed:
            self._is_closing = True
            self._budget.cancel()
            self._changed.notify()
        self._thread.join()
        self._show()

    def attend_to(self, situation: Situation) -> None:
        proof = _Proof.of(situation)
        with self._changed:
            if not self._proof or (self._proof.problem, self._proof.sunk) != (
                proof.problem,
                proof.sunk,
            ):
                self._proof = proof
                self._budget.cancel()
            self._proof.tries_left *= situation.result.status != "optimal"
            self._is_due = True
            self._changed.notify()

    def bound(self, situation: Situation) -> Decimal | None:
        """For the situation that it last attended to."""
        known = situation.result.bound, self._proof and self._proof.bound
        return max((bound for bound in known if isinstance(bound, Decimal)), default=None)

    @property
    def progress(self) -> str:
        """Rounded, since the page is drawn again whenever it changes."""
        return f"{self._proof.bound:.3g}" if self._proof and self._proof.bound else ""

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._changed:
            self._busy += 1
            self._budget.cancel()
        try:
            yield
        finally:
            with self._changed:
                self._busy, self._last_busy = self._busy - 1, time.monotonic()
                self._is_due = True
                self._changed.notify()

    def _run(self) -> None:
        while budget := self._next_turn():
            self._show()
            if (proof := self._proof) and proof.tries_left and not budget.cancelled:
                with _in_the_background():
                    proof.work_on(budget)
                proof.tries_left = proof.tries_left - 1 if budget.cancelled else 0

    def _next_turn(self) -> Budget | None:
        with self._changed:
            while not self._is_closing:
                rest = self._last_busy + _REST_SECONDS - time.monotonic()
                if self._is_due and not self._busy and rest <= 0:
                    self._is_due, self._budget = False, Budget(_BOUND_SECONDS)
                    return self._budget
                self._changed.wait(rest if rest > 0 else None)
        return None

    def _show(self) -> None:
        with _in_the_background():
            show_latest(self._folder)


@contextmanager
def _in_the_background() -> Iterator[None]:
    """No chore's failure may end the others."""
    try:
        yield
    except (InputError, NoPlanError):
        pass  # whatever is wrong with the folder, the page says so
    except Exception as error:
        unforeseen(error, "The board goes on")
