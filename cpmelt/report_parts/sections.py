"""A titled table, before it is drawn."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

Value = str | int | Decimal | None


@dataclass(frozen=True)
class Section:
    """A header that starts with ? is for a column that a narrow screen may drop, > for a number.

    With `total`, the last row sums up the others.
    """

    title: str
    header: list[str]
    rows: list[list[Value]]
    total: bool = False

    @classmethod
    def of(
        cls,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Value]],
        total: Sequence[Value] | None = None,
    ) -> "Section":
        """The section without its empty columns. A single row needs no total."""
        body = [list(row) for row in rows]
        used = [n for n in range(len(header)) if any(row[n] not in (None, "") for row in body)]
        sums = [list(total)] if total and body[1:] else []
        lines = [[row[n] for n in used] for row in (*body, *sums)]
        return cls(title, [header[n] for n in used], lines, bool(sums))

    @property
    def names(self) -> list[str]:
        return [name.removeprefix("?").removeprefix(">") for name in self.header]
