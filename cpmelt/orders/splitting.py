"""Lines whose quantity the book now lists under other numbers, with other dates or in parts."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import count

from cpmelt.orders.counted import quantity_of
from cpmelt.orders.lines import by_line, customer, item_of, piece_number
from cpmelt.orders.situation import Situation
from cpmelt.orders.tally import Tally
from cpmelt.words.messages import option
from heuristics.problem import Ingot


@dataclass
class Splits:
    """The `pieces` that pass to other lines by their old ids, and those lines' `tallies`."""

    pieces: dict[str, Ingot] = field(default_factory=dict)
    tallies: dict[str, Tally] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


class Splitting:
    """It gathers what is `found`. The `settled` pieces had happened by the last replan."""

    def __init__(self, situation: Situation, settled: Collection[str]) -> None:
        self.found, self._situation, self._listed = Splits(), situation, by_line(situation.listed)
        pours = sorted(
            situation.plan.pours(), key=lambda p: (p[0].number, piece_number(p[2].ingot))
        )
        self._planned = by_line(pour.ingot for _, _, pour in pours if not pour.ingot.stock)
        self._ledger = _Ledger(situation, settled, self._listed, self.found)

    @property
    def lines(self) -> Collection[str]:
        """Those that have been split, and their heirs."""
        return self.found.tallies.keys()

    def as_answered(self, heirs: Mapping[str, Sequence[str]]) -> None:
        for old, lines in heirs.items():
            self._ledger.deal(self._planned[old], lines)

    def look(self, spoken_for: Collection[str], *, is_sure: bool) -> None:
        """To be sure, heirs must be named after their line, or be several that add up to it."""
        new: dict[Hashable, list[str]] = {}
        unlisted = self._situation.unlisted | self._situation.facts.departed
        for line in self._listed:
            if not (line in self._planned or line in spoken_for or line in self.lines):
                new.setdefault(_kind(self._listed[line][0]), []).append(line)
        for by_number in (True, False)[not is_sure :] if new else ():
            for old, pieces in self._planned.items():
                if old in spoken_for or old in self.lines or old in unlisted:
                    continue
                alike = new.get(_kind(pieces[-1]), [])
                lines = [line for line in alike if not by_number or _is_named_after(line, old)]
                for line in self._ledger.follow(pieces, lines, by_number, is_sure) if lines else ():
                    alike.remove(line)
        unsure = self._ledger.unsure.items()
        self.found.doubts += (x for lines, x in unsure if set(lines).isdisjoint(self.lines))


def _kind(piece: Ingot) -> Hashable:
    return item_of(piece), customer(piece)


def _is_named_after(line: str, old: str) -> bool:
    """As MO-11-002 or MO-11B is after MO-11, and MO-112 is not."""
    rest = line[len(old) :]
    return line.startswith(old) and not (
        rest[0].isalnum() and rest[0].isdigit() == old[-1].isdigit()
    )


class _Ledger:
    """It counts in castings, of which a piece that is no box is one."""

    def __init__(
        self,
        situation: Situation,
        settled: Collection[str],
        listed: Mapping[str, list[Ingot]],
        found: Splits,
    ) -> None:
        self._found = found
        self.unsure: dict[tuple[str, ...], str] = {}
        """A doubt by the new lines that it is about, should no other line claim them."""
        self._situation, self._listed, facts = situation, listed, situation.facts
        self._is_open, self._period_of = situation.book_lists == "open", situation.plan.period_of()
        self._outcomes = {p.ingot.id: p.outcome for _, _, p in situation.plan.pours() if p.failed}
        self._booked = set(settled) - facts.assumed - facts.said_poured.keys() - set(self._outcomes)

    def _quantity(self, line: str) -> int:
        return quantity_of(self._listed.get(line, []))

    def _live(self, pieces: Sequence[Ingot]) -> list[Ingot]:
        return [piece for piece in pieces if piece.id not in self._situation.written_off]

    def _worth(self, piece: Ingot) -> int:
        is_lost = piece.is_box and self._outcomes.get(piece.id) == "scrapped"
        return 0 if is_lost else piece.castings - self._situation.scrap.get(piece.id, 0)

    def _tally(self, pieces: Sequence[Ingot]) -> Tally:
        live = self._live(pieces)
        booked = sum(piece.id in self._booked for piece in live) * self._is_open
        first = Tally(ordered := quantity_of(live), 0, ordered - booked, ordered - booked)
        return self._situation.facts.tallies.get(pieces[0].line, first)

    def _made(self, pieces: Sequence[Ingot], until: int) -> int:
        """By that period, and not yet taken off the line's quantity."""
        made = (p for p in pieces if self._period_of[p.id] <= until and p.id not in self._outcomes)
        tally = self._tally(pieces)
        return max(0, sum(map(self._worth, made)) - (tally.ordered - tally.listed))

    def follow(
        self, pieces: Sequence[Ingot], lines: list[str], by_number: bool, is_sure: bool
    ) -> list[str]:
        """Those of the new `lines` that take over from the line of these pieces."""
        situation, old, found = self._situation, pieces[0].line, self._found
        gone = self._tally(pieces).listed - self._quantity(old)
        if sum(map(self._quantity, lines)) > gone:
            lines = [line for line in lines if self._quantity(line) == gone][:1]
        if not lines or (old in situation.inactive and not by_number):
            return []
        total, names = sum(map(self._quantity, lines)), " and ".join(lines)
        if is_sure and not (by_number or (lines[1:] and total == gone)):
            return []
        past, running = (self._made(pieces, situation.running - n) for n in (1, 0))
        # What leaves the book from the running period may be poured, and its twin a repeat order.
        new, own = self._listed[lines[0]][0], pieces[-1]
        is_twin = (new.due, new.due_date) == (own.due, own.due_date)
        is_twin &= self._is_open and not (lines[1:] or old in self._listed)
        is_amended = past < gone == total and not (is_twin and situation.is_past_first_day)
        if by_number or is_amended or 0 < gone - running <= total:
            self.deal(pieces, lines)
            found.doubts.append(
                f"the book now lists {'part of ' * (old in self._listed)}{old} as {names}, and "
                "the plan follows it. If that is another order, give "
                + option("renamed", {old: ""})
            )
            return lines
        # An export that is behind for one line may be so for all.
        said = (i for i in situation.plan.ingots if i.id in situation.facts.said_poured)
        is_lagging = self._is_open and any(i.line == old or i.line in self._listed for i in said)
        if not is_sure and (past < gone or (total == gone and (is_lagging or not self._is_open))):
            is_lost = situation.in_folder and (self._is_open or past < gone)
            self.unsure[tuple(lines)] = (
                f"{old} has left the book, or part of it has, and counts as poured. {names} is "
                "like it, and is planned as a new order; if it is the same, "
                f"{'undo this update and add' if is_lost else 'give'} "
                + option("renamed", {old: ",".join([old] * (old in self._listed) + lines)})
            )
        return []

    def deal(self, pieces: Sequence[Ingot], lines: Sequence[str]) -> None:
        """The old line keeps its first pieces. The heir that is due first gets the next."""
        old, was, left = pieces[0].line, self._tally(pieces), self._live(pieces)
        found = self._found
        heirs = sorted((x for x in lines if x != old), key=lambda x: self._listed[x][0].due)
        total = min(was.ordered, sum(map(self._quantity, heirs)))
        kept, needed = self._taken(left, was.ordered - total), was.needed
        for line in heirs:
            quantity, model = self._quantity(line), self._listed[line][0]
            own = left if line == heirs[-1] else self._taken(left, quantity)
            for piece, id_ in zip(own, self._ids(line), strict=False):
                found.pieces[piece.id] = replace(piece, id=id_, order=line)
            new = Tally().for_order(quantity, model.expected_scrap or Decimal(0), has_begun=False)
            scrapped = sum(piece.castings - self._worth(piece) for piece in own)
            share = min(needed, quantity)
            found.tallies[line] = new._replace(listed=quantity, needed=share, scrapped=scrapped)
            needed -= share
        scrap = pieces[0].expected_scrap or Decimal(0)
        rest = was.for_order(was.ordered - total, scrap, has_begun=bool(kept))
        listed = max(was.listed - total, self._quantity(old))
        found.tallies[old] = rest._replace(listed=listed, needed=needed)

    def _taken(self, pieces: list[Ingot], castings: int) -> list[Ingot]:
        """The fewest from the front that hold so many. They leave the list."""
        taken = []
        while pieces and castings > 0:
            taken.append(pieces.pop(0))
            castings -= self._worth(taken[-1])
        return taken

    def _ids(self, line: str) -> Iterator[str]:
        own = [piece.id for piece in self._listed[line]]
        yield from own
        yield from (f"{line}/{number}" for number in count(len(own) + 1))
