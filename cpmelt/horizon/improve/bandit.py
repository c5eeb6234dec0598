"""Sharing time among operators, in favour of those that have lately paid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from cpmelt.horizon import tuning


@dataclass
class Arm:
    """`share` is its claim on the time before anything is known."""

    share: float = 1.0
    spent: float = 0.0
    recent_gain: float = 0.0
    recent_time: float = 1e-3

    @property
    def yield_rate(self) -> float:
        return self.recent_gain / self.recent_time

    def charge(self, seconds: float, gain: float, rivals: Sequence["Arm"], memory: float) -> None:
        """The arm that has spent least goes next, and time counts less for one that has paid."""
        fade = math.exp(-seconds / memory)
        self.recent_gain = fade * self.recent_gain + gain
        self.recent_time = fade * self.recent_time + seconds
        merit = self.yield_rate / (max(each.yield_rate for each in rivals) or 1)
        self.spent += seconds / self.share / (1 + tuning.MOST_FAVOUR * merit)
