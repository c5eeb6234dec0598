"""A broken rule, and where it is broken."""

from dataclasses import dataclass
from enum import StrEnum


class Rule(StrEnum):
    HEATS = "heats"
    GRADE = "grade"
    LOAD = "load"
    LADLE = "ladle"
    ZERO_WIP = "zero WIP"
    PLATES = "plates"
    OPEN_RUNNERS = "open runners"
    TIME = "time"
    MIX = "mix"
    ALLOWANCE = "allowance"
    BOOK = "book"


@dataclass(frozen=True)
class Violation:
    rule: Rule
    message: str
    period: int | None = None
    heats: tuple[int, ...] = ()
    ingots: tuple[str, ...] = ()

    def __str__(self) -> str:
        place = [] if self.period is None else [f"week {self.period}"]
        for noun, items in (("heat", self.heats), ("ingot", self.ingots)):
            if items:
                place.append(f"{noun}{'s' * (len(items) > 1)} {', '.join(map(str, items))}")
        return f"{self.rule}: {'; '.join(place)}: {self.message}"
