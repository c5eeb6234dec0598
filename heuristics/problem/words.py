"""What a shop calls its unit of time and its pieces."""

from dataclasses import dataclass


def plural(noun: str) -> str:
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("s", "x", "ch", "sh")) else f"{noun}s"


@dataclass(frozen=True)
class Words:
    period: str = "week"
    piece: str = "ingot"

    @property
    def periods(self) -> str:
        return plural(self.period)

    @property
    def during(self) -> str:
        """It comes before a period's number."""
        return "in week" if self.period == "week" else "on day"

    @property
    def pieces(self) -> str:
        return plural(self.piece)

    @property
    def a_piece(self) -> str:
        return f"{'an' if self.piece[0] in 'aeiou' else 'a'} {self.piece}"

    @property
    def titled(self) -> "Words":
        """For the start of a sentence, or a header."""
        return Words(self.period.capitalize(), self.piece.capitalize())
