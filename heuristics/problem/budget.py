"""When to stop."""

import math
import time
from dataclasses import dataclass


@dataclass
class _Clock:
    started: float
    repeatable: bool
    work: float = 0.0

    def read(self) -> float:
        return self.work if self.repeatable else time.monotonic() - self.started


class Budget:
    """A time limit that starts now and can be cancelled, from a signal handler or another thread.

    A repeatable budget counts the work that solvers report, in nominal seconds, and never reads
    the wall clock, so one seed gives one plan however busy the machine is.
    """

    def __init__(self, seconds: float | None = None, *, repeatable: bool = False) -> None:
        self._clock = _Clock(time.monotonic(), repeatable)
        self._end = math.inf if seconds is None else seconds
        self._whole: Budget | None = None
        self._cancelled = False

    def at_most(self, seconds: float) -> "Budget":
        """A part of this budget that ends in `seconds`, or with the whole if that is sooner."""
        part = Budget()
        part._clock, part._whole = self._clock, self
        part._end = min(self._end, self._clock.read() + seconds)
        return part

    def unlimited(self) -> "Budget":
        """A budget that never ends, though its work still counts against this one."""
        part = Budget()
        part._clock = self._clock
        return part

    def end_with(self, other: "Budget | None") -> None:
        """Be cancelled whenever `other` is."""
        self._whole = other

    def spend(self, nominal_seconds: float) -> None:
        self._clock.work += nominal_seconds

    def cancel(self) -> None:
        """End this budget and every part of it."""
        self._cancelled = True

    @property
    def repeatable(self) -> bool:
        return self._clock.repeatable

    @property
    def cancelled(self) -> bool:
        return self._cancelled or (self._whole is not None and self._whole.cancelled)

    @property
    def used(self) -> float:
        """The seconds, real or nominal, since the clock started."""
        return self._clock.read()

    @property
    def remaining(self) -> float:
        return 0.0 if self.cancelled else max(0.0, self._end - self._clock.read())

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    @property
    def elapsed(self) -> float:
        """Wall-clock seconds since the clock started."""
        return time.monotonic() - self._clock.started
