"""Gathering everything that is wrong with a file, so that it is reported in one go."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import TypeVar

from cpmelt.words.messages import Message, option
from heuristics.problem import InputError

T = TypeVar("T")


class AmbiguityError(InputError):
    """A cell that an option would settle. It is reported once, however many cells share it."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.option = (
            repr(cause.settings[0]) if cause.settings[0].name == "roles" else cause.settings[0].name
        )


class Findings:
    """The faults of one file, and notices of what was done to read it."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._faults: list[tuple[str, str | None]] = []
        self._notices: list[tuple[str, str | None]] = []
        self._skipped: list[int] = []

    def about(self, source: str) -> "Findings":
        """For another file that is read with this one, and whose findings join its own."""
        other = Findings(source)
        other._faults, other._notices = self._faults, self._notices
        return other

    def adopt(self, notices: Iterable[str]) -> None:
        self._notices += ((notice, None) for notice in notices)

    def at(self, place: str, text: str) -> str:
        return (f"{self.source}, {place}: " if place else f"{self.source}: ") + text

    def fault(self, place: str, cause: str, kind: str | None = None) -> None:
        """Record a fault. Of those that share a `kind`, the first stands for all."""
        self._faults.append((self.at(place, cause), kind))

    def notice(self, place: str, text: str, kind: str | None = None) -> None:
        self._notices.append((self.at(place, text), kind))

    @contextmanager
    def muted(self) -> Iterator[None]:
        """For a trial reading. What is found meanwhile is forgotten."""
        faults, notices = len(self._faults), len(self._notices)
        try:
            yield
        finally:
            del self._faults[faults:], self._notices[notices:]

    def withdraw(self, kind: str) -> None:
        self._notices[:] = [notice for notice in self._notices if notice[1] != kind]

    def skip(self, rows: Sequence[int], text: str, kind: str | None = None) -> None:
        """The notice for rows that order nothing. It is placed at the first."""
        self._skipped += rows
        self.notice(f"row {rows[0]}", text, kind)

    def account_for(self, rows: Iterable[int], orders: Iterable[int]) -> None:
        """Raise the faults. With none, each of the `rows` must be an order or have its notice."""
        self.raise_faults()
        balance = Counter(rows)
        balance.subtract([*orders, *self._skipped])
        if astray := sorted(number for number, count in balance.items() if count):
            raise AssertionError(f"{self.source}: the rows {astray} were lost or read twice")

    def attempt(self, place: str, read: Callable[..., T], *arguments: object) -> T | None:
        """What `read` returns, or None with its faults recorded."""
        try:
            return read(*arguments)
        except InputError as error:
            for cause in error.faults:
                self.fault(
                    place, cause, error.option if isinstance(error, AmbiguityError) else None
                )
            return None

    def refusal(self, place: str, cause: str) -> InputError:
        """The error for a fault that ends the reading, with the faults found before it."""
        self.fault(place, cause)
        return InputError(*_condensed(self._faults))

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(*_condensed(self._faults))

    @property
    def faults(self) -> tuple[str, ...]:
        return tuple(_condensed(self._faults))

    @property
    def fault_count(self) -> int:
        return len(self._faults)

    @property
    def notices(self) -> tuple[str, ...]:
        return tuple(_condensed(self._notices))


class FieldPlace(str):
    """A cell's place that knows which field of an order it holds."""

    field = ""


class OrderFindings(Findings):
    """Of one order whose fields were given as options, so a cell is named as its option."""

    def at(self, place: str, text: str) -> str:
        field = place.field if isinstance(place, FieldPlace) else ""
        return (option(field) if field else self.source) + ": " + text


def _condensed(messages: list[tuple[str, str | None]]) -> list[str]:
    counts = Counter(kind for _, kind in messages)
    lines = []
    for text, kind in messages:
        if kind is None:
            lines.append(text)
        elif count := counts.pop(kind, 0):
            lines.append(text if count == 1 else text + f" (and {count - 1:,} more like it)")
    return list(dict.fromkeys(lines))


def quoted(value: object) -> str:
    """A user's value, short and free of control characters, for a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Sequence[str], most: int) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)


def nearest(word: str, known: Collection[str], cutoff: float = 0.6) -> str | None:
    """The known word that `word` may be a misspelling of."""
    return next(iter(get_close_matches(word[:60].casefold(), known, 1, cutoff)), None)


def suggestion(word: str, known: Collection[str]) -> str:
    match = nearest(word, known)
    return f"did you mean {match}?" if match else f"use one of {', '.join(known)}"
