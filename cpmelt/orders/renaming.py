"""Lines that the book names otherwise than the plan: renumbered, or quoted and now entered."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from operator import add
from typing import TypeVar

from cpmelt.orders.counted import castings_in, quantity_of
from cpmelt.orders.lines import by_line, customer, fits, is_still, item_of, plan_with_ingots
from cpmelt.orders.situation import Situation
from cpmelt.orders.splitting import Splitting
from cpmelt.orders.tally import Tally
from cpmelt.words.messages import option
from heuristics.problem import Ingot, InputError

T = TypeVar("T")


def _likeness(piece: Ingot) -> Hashable:
    return item_of(piece), piece.due, customer(piece)


class Renaming:
    """`names` has the book's name for each such line of the plan, and `doubts` both readings.

    Only a replan follows new numbers, and its `splitting` gets the lines that are not simply
    renumbered. To an audit, they are ingots that the book does not have.
    """

    def __init__(
        self, situation: Situation, splitting: Splitting | None, *, is_midweek: bool
    ) -> None:
        self._situation, plan = situation, situation.plan
        self._lists_history = situation.book_lists in ("all", "unshipped")
        self._listed, self._planned = (
            by_line(situation.listed),
            by_line(i for i in plan.ingots if not i.stock),
        )
        pours = [(period.number, pour) for period, _, pour in plan.pours() if not pour.ingot.stock]
        unmade = (p.ingot for n, p in pours if not plan.is_history(n) or p.failed)
        self._open = by_line(i for i in unmade if i.id not in situation.written_off)
        # These lines have no reason to leave the book.
        self._to_come = {
            pour.ingot.line
            for number, pour in pours
            if number > plan.history_until + is_midweek
            or pour.ingot.id in situation.facts.said_poured
            or (pour.failed and pour.ingot.id not in situation.written_off)
        }
        self._answered = self._answers()
        self.names = {old: new for old, new in self._answered.items() if new in self._listed}
        self._doubted: set[str] = set()
        self._split = splitting.lines if splitting else ()
        if splitting:
            heirs = {old: self._heirs(new) for old, new in self._answered.items()}
            splitting.as_answered({old: lines for old, lines in heirs.items() if lines[1:]})
            splitting.look(self._spoken_for, is_sure=True)
        self.doubts = [*(self._renumbered() if splitting else ()), *self._entered()]
        if splitting:
            splitting.look(self._spoken_for, is_sure=False)

    @property
    def _spoken_for(self) -> set[str]:
        """Old names and new ones."""
        return {*self._answered, *self.names, *self.names.values(), *self._doubted}

    def _heirs(self, answer: str) -> list[str]:
        return [answer] if answer in self._listed else [x.strip() for x in answer.split(",") if x]

    def _answers(self) -> dict[str, str]:
        asked = {k: str(v).strip() for k, v in (self._situation.options.renamed or {}).items()}
        hint = "; if an update has renamed it, undo that first" * self._situation.in_folder
        faults = [f"the plan has no line {old}{hint}" for old in asked if old not in self._planned]
        new = [line for answer in asked.values() for line in self._heirs(answer)]
        faults += [f"the book has no line {line}" for line in new if line not in self._listed]
        faults += [f"two lines cannot both be {x}" for x in set(new) if new.count(x) > 1]
        faults += [
            f"the plan has a line {line} of its own"
            for old, answer in asked.items()
            for line in self._heirs(answer)
            if self._heirs(answer)[1:] and line != old and line in self._planned
        ]
        if faults:
            raise InputError(*(option("renamed") + f": {fault}" for fault in faults))
        return asked

    def _agrees(self, line: str, aspect: Callable[[Ingot], Hashable]) -> bool:
        """Whether the plan and the book both have the line, and alike in this."""
        known, listed = self._planned.get(line), self._listed.get(line)
        return bool(known and listed and aspect(known[-1]) == aspect(listed[0]))

    def _is_still_listed(self, line: str) -> bool:
        return line in self._listed and is_still(self._planned[line][-1], self._listed[line][0])

    def _renumbered(self) -> Iterator[str]:
        """A line that has left, or become another thing, stands just as it was under a new name."""
        spare: dict[Hashable, list[str]] = {}
        for line, pieces in self._listed.items():
            if not (
                line in self.names.values() or line in self._split or self._agrees(line, _likeness)
            ):
                spare.setdefault(_likeness(pieces[0]), []).append(line)
        lost = [line for line in self._planned if not self._is_still_listed(line)] if spare else []
        # Each line whose name is taken over has lost it in turn.
        lost.sort(key=lambda line: line not in self._open)
        moves: dict[str, str] = {}
        for old in lost:
            alike = spare.get(_likeness(self._planned[old][-1]), [])
            if old in self._answered or old in self.names or old in self._split or not alike:
                continue
            if new := next(
                (line for line in alike if self._is_likely(old, line, bool(moves))), None
            ):
                alike.remove(new)
                self.names[old] = moves[old] = new
                lost += [new] * (new in self._planned)
            elif self._lists_history and alike[0] not in self._planned:
                self._doubted.add(old)
                is_lost = self._situation.in_folder and old in self._to_come
                yield (
                    f"{old} was poured and has left the book, and {alike[0]} is just like it. It "
                    "is planned as a new order; if it is the same, "
                    + ("undo this update and add " if is_lost else "give ")
                    + option("renamed", {old: alike[0]})
                )
        if moves:
            named = ", ".join(f"{old} as {new}" for old, new in moves.items())
            yield (
                f"the book now lists {named}, and the plan follows it. If such a line is another "
                "order, say so as in " + option("renamed", {next(iter(moves)): ""})
            )

    def _is_likely(self, old: str, new: str, others_moved: bool) -> bool:
        """A line that was poured may well leave the book, and a repeat order be just like it."""
        if old in self._listed or (new in self._planned and not self._agrees(new, item_of)):
            return True
        if self._lists_history and others_moved:
            return True
        fewest, most = len(self._open.get(old, ())), len(self._planned[old])
        tally = self._situation.facts.tallies.get(old)
        is_as_many = tally is not None and tally.listed == quantity_of(self._listed[new])
        return old in self._to_come and (is_as_many or fewest <= len(self._listed[new]) <= most)

    def _entered(self) -> Iterator[str]:
        """A promised line that the book lacks becomes the new line that is just like it."""
        situation = self._situation
        quoted = {
            old: pieces
            for old in sorted(situation.unlisted & self._planned.keys() - self._listed.keys())
            if self._is_promised(pieces := self._not_written_off(old))
        }
        items = {item_of(pieces[0]) for pieces in quoted.values()}

        def may_be(old: str, new: Ingot) -> bool:
            """A weight that is only near is enough where little is at stake, and none is exact."""
            is_unpoured = situation.settled.isdisjoint(piece.id for piece in quoted[old])
            is_near = is_unpoured and item_of(new) not in items and fits(quoted[old][0], new)
            return is_near or item_of(new) == item_of(quoted[old][0])

        for old, pieces in quoted.items():
            if old in self._answered or old in self.names:
                continue
            alike = [x for x in self._listed if may_be(old, self._listed[x][0]) and self._is_new(x)]
            alike.sort(key=lambda line: _distance(pieces, self._listed[line]))
            if alike and self._is_as_many(old, pieces, self._listed[alike[0]]):
                self.names[old] = alike[0]
                is_lossy = situation.in_folder and item_of(self._listed[alike[0]][0]) not in items
                yield (
                    f"the book's new line {alike[0]} takes over the promise made for {old}. If it "
                    f"is another order, {'undo this update and add' if is_lossy else 'give'} "
                    + option("renamed", {old: ""})
                )
            elif alike:
                yield (
                    f"{old} was promised and is not in the book, so it is planned beside "
                    f"{alike[0]}, which is like it. If they are one order, give "
                    + option("renamed", {old: alike[0]})
                )

    def _not_written_off(self, line: str) -> list[Ingot]:
        return [p for p in self._planned[line] if p.id not in self._situation.written_off]

    def _is_as_many(self, old: str, quoted: list[Ingot], listed: list[Ingot]) -> bool:
        """A list of open orders may have taken off what is poured."""
        is_open, whole = self._situation.book_lists == "open", quantity_of(quoted)
        left = self._open.get(old, []) if is_open else quoted
        made = castings_in(quoted) - castings_in(left)
        return quantity_of(listed) in (whole, whole - made)

    def _is_new(self, line: str) -> bool:
        """Its number may have been another line's."""
        known = [] if line in self.names else self._planned.get(line, [])
        is_own = bool(known) and (fits if line in self._to_come else is_still)(
            known[-1], self._listed[line][0]
        )
        return not (line in self.names.values() or line in self._split or is_own)

    def _is_promised(self, pieces: Sequence[Ingot]) -> bool:
        return any(piece.id in self._situation.promises for piece in pieces)

    def pieces(self, settled: Collection[str]) -> dict[str, Ingot]:
        """The renamed pieces by their old ids. A line that lost its name is called earlier."""
        names, taken = dict(self.names), {*self._planned, *self._listed}
        # To a list of open orders, older history matters only where it holds a name.
        is_open = self._situation.book_lists == "open" and not self._situation.shop.makes_boxes
        past = {id_ for id_ in settled if is_open and id_ not in self._situation.facts.said_poured}
        past -= self._situation.facts.assumed
        past -= {piece.id for pieces in self._open.values() for piece in pieces}
        for line in (self._planned.keys() & self.names.values()) - self.names.keys():
            earlier = (f"{line} (earlier{f' {n}' * (n > 1)})" for n in count(1))
            names[line] = next(name for name in earlier if name not in taken)
        return {
            piece.id: replace(piece, id=_new_id(piece, new), order=new)
            for old, new in names.items()
            for piece in self._planned[old]
            if piece.id not in past or old in self.names.values()
        }


def _distance(quoted: Sequence[Ingot], listed: Sequence[Ingot]) -> tuple[int, int, int]:
    first, other = quoted[0], listed[0]
    return abs(len(quoted) - len(listed)), abs(first.mass - other.mass), abs(first.due - other.due)


def _new_id(piece: Ingot, line: str) -> str:
    is_derived = piece.id == piece.line or piece.id.startswith(f"{piece.line}/")
    return line + piece.id.removeprefix(piece.line) if is_derived else piece.id


def with_pieces_renamed(situation: Situation, pieces: Mapping[str, Ingot]) -> Situation:
    if not pieces:
        return situation
    lines = {i.line: pieces[i.id].line for i in situation.plan.ingots if i.id in pieces}
    plan = plan_with_ingots(situation.plan, pieces)
    facts = situation.facts

    def by_new_id(values: Mapping[str, T]) -> dict[str, T]:
        return {new_id(id_, pieces): value for id_, value in values.items()}

    return replace(
        situation,
        plan=replace(plan, pinned=new_ids(plan.pinned, pieces)),
        unlisted=frozenset(lines.get(line, line) for line in situation.unlisted),
        promises=by_new_id(situation.promises),
        notes=by_new_id(situation.notes),
        moved_by_hand=by_new_id(situation.moved_by_hand),
        scrap=by_new_id(situation.scrap),
    ).knowing(
        begun=new_ids(facts.begun, pieces),
        written_off=new_ids(facts.written_off, pieces),
        assumed=new_ids(facts.assumed, pieces),
        said_poured=by_new_id(facts.said_poured),
        returned=by_new_id(facts.returned),
        tallies={lines.get(line, line): tally for line, tally in facts.tallies.items()},
    )


def before_the_answers(situation: Situation) -> tuple[Situation, dict[str, Ingot]]:
    """A folder has saved what it made of its last export, and an answer takes that back.

    With it come the pieces that have their old names again, by their new ids.
    """
    asked, was = situation.options.renamed or {}, situation.facts.renamed
    if not (asked and situation.in_folder):
        return situation, {}
    ingots = situation.plan.ingots
    back = {i.id: replace(i, id=was[i.id][0], order=was[i.id][1]) for i in ingots if i.id in was}
    others = {ingot.id for ingot in ingots} - back.keys()
    if asked.keys().isdisjoint(i.line for i in back.values()):
        back = {}
    if any(piece.id in others for piece in back.values()):
        raise InputError(option("renamed") + ": take the last update back with cpmelt undo first")
    lines = {i.line: back[i.id].line for i in ingots if i.id in back}
    tallies: dict[str, Tally] = {}
    for line, tally in situation.facts.tallies.items():
        old = lines.get(line, line)
        tallies[old] = Tally(*map(add, tallies.get(old, Tally()), tally))
    situation = with_pieces_renamed(situation, back).knowing(tallies=tallies)
    return _without_doubles(situation, asked), back


def _without_doubles(situation: Situation, asked: Mapping[str, str]) -> Situation:
    """The new order that was planned for a line, which is now said to be an old one."""
    named = {x.strip() for answer in asked.values() for x in (answer, *str(answer).split(","))}
    plan, listed, settled = situation.plan, by_line(situation.listed), situation.settled
    doubles = {
        line
        for line, pieces in by_line(plan.ingots).items()
        if line in named.intersection(listed).difference(asked)
        and _likeness(pieces[0]) == _likeness(listed[line][0])
        and settled.isdisjoint(piece.id for piece in pieces)
    }
    staying = {ingot.id: ingot for ingot in plan.ingots if ingot.line not in doubles}
    periods = tuple(period.restricted(situation.shop, staying) for period in plan.periods)
    tallies = {x: tally for x, tally in situation.facts.tallies.items() if x not in doubles}
    return replace(situation, plan=replace(plan, periods=periods)).knowing(tallies=tallies)


def new_id(id_: str, pieces: Mapping[str, Ingot]) -> str:
    return pieces[id_].id if id_ in pieces else id_


def new_ids(ids: Collection[str], pieces: Mapping[str, Ingot]) -> frozenset[str]:
    return frozenset(new_id(id_, pieces) for id_ in ids)
