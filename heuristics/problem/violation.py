"""A broken rule, and where it is broken."""

from dataclasses import dataclass, field
from enum import StrEnum

from heuristics.problem.words import Words, plural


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
    RANK = "rank"
    ALLOWANCE = "allowance"
    BOOK = "book"


@dataclass(frozen=True)
class Violation:
    rule: Rule
    message: str
    period: int | None = None
    heats: tuple[int, ...] = ()
    ingots: tuple[str, ...] = ()
    furnace: str = ""
    words: Words = field(default=Words(), repr=False, compare=False)

    def __str__(self) -> str:
        place = [] if self.period is None else [f"{self.words.period} {self.period}"]
        place += [f"furnace {self.furnace}"] * bool(self.furnace)
        for noun, items in (("heat", self.heats), (self.words.piece, self.ingots)):
            if items:
                place.append(f"{plural(noun) if items[1:] else noun} {', '.join(map(str, items))}")
        return f"{self.rule}: {'; '.join(place)}: {self.message}"
