"""The account of a line whose quantity is not its pieces: boxes of castings, or unshipped ones."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from cpmelt.orders.accounts import Account, accounts
from cpmelt.orders.situation import Situation
from cpmelt.orders.tally import Tally
from heuristics.problem import Ingot
from heuristics.problem.parts import boxes_for


def castings_in(pieces: Iterable[Ingot]) -> int:
    return sum(piece.castings for piece in pieces)


class _Reading(NamedTuple):
    """What the book's quantity means for the line."""

    ordered: int
    needed: int
    unbooked: Sequence[Ingot] = ()
    denied: Sequence[Ingot] = ()
    is_raised: bool = False


class CountedAccount(Account):
    """It reckons in castings, from the tally that it `was` to the one that it has `now`.

    Scrap is set against the spares, and only what they do not cover is poured again.
    """

    def __init__(self, plain: Account, situation: Situation) -> None:
        super().__init__(**vars(plain))
        self._scrap: Mapping[str, int] = situation.scrap
        known = [*self.made, *self.owed]
        model = (self.listed or known[::-1])[0]
        self.has_boxes = model.is_box
        self._per_box, self._share = model.castings, model.expected_scrap or Decimal(0)
        self._poured = castings_in([*self.made, *self.scrapped, *self.written_off])
        self._good = self._good_in(self.made)
        self.was = situation.facts.tallies.get(self.line) or self._first_tally(known)
        is_promise = self.line in situation.unlisted and self.line not in situation.inactive
        is_promise &= not self.listed
        self._quantity = self.was.listed if is_promise else quantity_of(self.listed)
        if is_promise:
            self._read = self._as_all(self.was.ordered)
        elif not self.listed:
            self._read = _Reading(self.was.ordered, 0)
        elif self.lists_open:
            self._read = self._as_open()
        elif situation.book_lists == "unshipped":
            self._read = self._as_unshipped()
        else:
            self._read = self._as_all(self._quantity)
        self.is_alive = bool(self.listed) or is_promise
        # A line that only misses one export has neither shipped nor been cancelled.
        listed = self._quantity if self.is_alive or self.lists_open else self.was.listed
        now = self.was.for_order(self._read.ordered, self._share, has_begun=bool(self._poured))
        scrapped = self._poured - self._good
        self.now = now._replace(listed=listed, needed=self._read.needed, scrapped=scrapped)

    def _good_in(self, pieces: Iterable[Ingot]) -> int:
        return sum(piece.castings - self._scrap.get(piece.id, 0) for piece in pieces)

    def _first_tally(self, known: list[Ingot]) -> Tally:
        """Before its first replan, the line is as its pieces record it."""
        ordered = quantity_of(known)
        scrap = (known[0].expected_scrap if known else None) or Decimal(0)
        first = Tally().for_order(ordered, scrap, has_begun=False)
        return first._replace(listed=ordered, needed=ordered)

    def _as_all(self, ordered: int) -> _Reading:
        return _Reading(ordered, max(0, ordered - self._good))

    def _as_unshipped(self) -> _Reading:
        """A fall is a shipment as far as good castings were poured, and beyond that cancelled."""
        was, fall = self.was, self.was.listed - self._quantity
        in_finishing = max(0, self._good - (was.ordered - was.listed))
        ordered = was.ordered - fall + min(max(0, fall), in_finishing)
        return _Reading(ordered, min(self._quantity, max(0, ordered - self._good)))

    def _as_open(self) -> _Reading:
        """A quantity above what is owed shows a book that is behind, scrap, or a larger order."""
        was, quantity = self.was, self._quantity
        good = min(self._good, was.ordered)
        owed = was.ordered - good
        unbooked = self._last(self.said, quantity - owed)
        needed = max(owed, quantity - self._good_in(unbooked))
        if needed > owed and quantity > was.listed + self._poured - self._good - was.scrapped:
            return _Reading(good + needed, needed, unbooked, is_raised=True)
        if needed == owed:
            cancelled = max(0, min(was.listed, was.ordered - self._poured) - quantity)
            return _Reading(was.ordered - cancelled, owed - cancelled, unbooked)
        if quantity >= was.listed and not unbooked:
            return _Reading(was.ordered, needed, denied=self.unconfirmed)
        is_covered = needed <= was.ordered + was.spares - self._poured
        denied = [] if is_covered else self._last(self.unconfirmed, needed - owed)
        # A box is denied whole, so more may be owed now than the book showed.
        needed = max(needed, was.ordered - self._good + self._good_in(denied))
        return _Reading(was.ordered, needed, unbooked, denied)

    def _last(self, pieces: list[Ingot], castings: int) -> list[Ingot]:
        """The fewest from the end that hold so many good castings."""
        first = len(pieces)
        while first and castings > 0:
            castings -= self._good_in([pieces[first := first - 1]])
        return pieces[first:]

    @property
    def unbooked(self) -> list[Ingot]:
        return list(self._read.unbooked)

    @property
    def still_listed(self) -> list[Ingot]:
        return list(self._read.denied)

    @property
    def is_raised(self) -> bool:
        return self._read.is_raised

    @property
    def wanted(self) -> int:
        poured = self._poured - castings_in(self._read.denied)
        left = max(self.now.needed, self.now.ordered + self.now.spares - poured)
        return boxes_for(left, self._per_box) * self.is_alive

    @property
    def vanished(self) -> int:
        fall = self.was.ordered - self.now.ordered
        return boxes_for(max(0, fall), self._per_box) if self.listed else len(self.owed)

    @property
    def spares_vanished(self) -> int:
        needed = boxes_for(self.shortfall, self._per_box)
        return 0 if self.listed else max(0, self.vanished - needed)

    @property
    def in_words(self) -> str:
        return f"{self._quantity:,}"

    @property
    def newly_scrapped(self) -> int:
        return max(0, self.now.scrapped - self.was.scrapped)

    def against_spares(self, more: int) -> tuple[list[Ingot], int]:
        """The scrapped boxes beyond the spares, and how many of `more` boxes are for scrap."""
        if not self.is_alive:
            return self.scrapped[: boxes_for(self.shortfall, self._per_box)], 0
        remade = min(max(0, more), boxes_for(self.newly_scrapped, self._per_box))
        return self.scrapped[:remade], remade

    @property
    def shortfall(self) -> int:
        """The castings that it lacks, if nothing more is poured."""
        return max(0, self.now.ordered - self._good)


def quantity_of(pieces: list[Ingot]) -> int:
    return (pieces[0].line_castings or len(pieces)) if pieces else 0


def line_accounts(situation: Situation, settled: Collection[str]) -> list[Account]:
    """Each in castings where it needs that."""

    def is_counted(line: Account) -> bool:
        pieces = line.listed or line.owed or line.made
        return bool(pieces) and (pieces[0].is_box or situation.book_lists == "unshipped")

    plain = accounts(situation, settled)
    return [CountedAccount(line, situation) if is_counted(line) else line for line in plain]
