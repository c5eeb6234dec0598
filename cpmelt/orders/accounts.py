"""One order line's account: the pieces that a plan has of it, against what the book lists."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from cpmelt.orders.history import WHATEVER_IS_LISTED
from cpmelt.orders.lines import fits, is_still, piece_number
from cpmelt.orders.situation import Situation
from heuristics.problem import Ingot
from heuristics.problem.plan import Outcome


@dataclass
class Account:
    """The plan's pieces as it records them, each list in the order of pouring.

    Of those `made`, the book can tell of the `unconfirmed` ones for the first time. It may be
    behind those that are `said` to be poured, by the planner or by a day later than its own.
    `unlike` were made, but are not what the line now asks for. `scrapped` leaves out those
    `written_off` before. `running` are ahead, in the first open period.
    """

    line: str
    lists_open: bool
    listed: list[Ingot] = field(default_factory=list)
    made: list[Ingot] = field(default_factory=list)
    unconfirmed: list[Ingot] = field(default_factory=list)
    said: list[Ingot] = field(default_factory=list)
    unlike: list[Ingot] = field(default_factory=list)
    scrapped: list[Ingot] = field(default_factory=list)
    written_off: list[Ingot] = field(default_factory=list)
    missed: list[Ingot] = field(default_factory=list)
    ahead: list[Ingot] = field(default_factory=list)
    running: list[Ingot] = field(default_factory=list)
    last_number: int = 0
    open_before: int = 0

    @property
    def owed(self) -> list[Ingot]:
        """What the plan has yet to make. A falling quantity takes pieces off the end."""
        return [*self.ahead, *self.missed, *self.scrapped]

    @property
    def unbooked(self) -> list[Ingot]:
        """What the planner says was poured, and a list of open orders still has."""
        surplus = len(self.listed) - len(self.owed)
        return self.said[-surplus:] if self.lists_open and surplus > 0 else []

    @property
    def wanted(self) -> int:
        """The pieces that are still to pour, by the book."""
        return max(0, len(self.listed) - len(self.unbooked if self.lists_open else self.made))

    @property
    def is_raised(self) -> bool:
        """A quantity above last time's says nothing against a pour."""
        return self.wanted > self.open_before

    @property
    def still_listed(self) -> list[Ingot]:
        """The assumed pours that a list of open orders denies."""
        surplus = self.wanted - len(self.owed)
        is_denied = self.lists_open and surplus > 0 and not self.is_raised
        return self.unconfirmed[-surplus:] if is_denied else []

    @property
    def vanished(self) -> int:
        """The pieces that have left the book although the plan has yet to make them."""
        return max(0, len(self.owed) - self.wanted)

    @property
    def spares_vanished(self) -> int:
        """Those of them that the order did not need."""
        return 0

    @property
    def in_words(self) -> str:
        """What the book lists."""
        return f"{len(self.listed):,}"

    def new_ids(self, taken: Collection[str]) -> Iterator[str]:
        """The book's own ids where the plan has not used them, then numbers that it never has."""
        used = {self.line, *(f"{self.line}/{n + 1}" for n in range(self.last_number))}
        own = (i.id for i in self.listed if not (self.last_number and i.id in used))
        yield from (id_ for id_ in own if id_ not in taken)
        numbered = (f"{self.line}/{number}" for number in count(self.last_number + 1))
        yield from (id_ for id_ in numbered if id_ not in taken)

    def as_listed(self, id_: str, listed: dict[str, Ingot]) -> Ingot:
        """The piece with the book's details, or with the plan's if the book lacks the line."""
        model = listed.get(id_)
        if model is None or model.line != self.line:
            model = (self.listed or self.owed or self.made)[0]
        return model if model.id == id_ else replace(model, id=id_, order=self.line)

    @property
    def asks_for(self) -> str:
        return "".join(f"{piece.weight} of {piece.grade}" for piece in self.listed[:1])


def accounts(situation: Situation, settled: Collection[str]) -> list[Account]:
    """An account for each line of the book, then for each that only the plan has.

    The `settled` pieces had happened by the last replan.
    """
    found: dict[str, Account] = {}
    made = []
    plan, lists_open = situation.plan, situation.book_lists == "open"
    assumed, unseen = situation.facts.assumed, situation.unseen

    def account_of(line: str) -> Account:
        return found.get(line) or found.setdefault(line, Account(line, lists_open))

    for ingot in situation.listed:
        account_of(ingot.line).listed.append(ingot)
    for id_, (period, ingot, outcome) in _in_order(situation).items():
        account, is_recent = account_of(ingot.line), id_ not in settled or id_ in assumed
        account.last_number = max(account.last_number, piece_number(ingot))
        account.open_before += is_recent and id_ not in unseen
        if period is None or not (plan.is_history(period) or id_ in situation.begun):
            account.ahead.append(ingot)
            account.running += [ingot] * (period == plan.history_until + 1)
        elif outcome == "not poured":
            account.missed.append(ingot)
            account.open_before += not is_recent
        elif outcome == "scrapped" and id_ not in situation.written_off:
            account.scrapped.append(ingot)
            account.open_before += not is_recent
        elif outcome == "scrapped":
            account.written_off.append(ingot)
        else:
            made.append((ingot, is_recent, not outcome))
    for ingot, is_recent, is_assumed in made:
        _enter_made(situation, found[ingot.line], ingot, is_recent, is_assumed)
    return list(found.values())


def _enter_made(
    situation: Situation, account: Account, piece: Ingot, is_recent: bool, is_assumed: bool
) -> None:
    """The planner's word holds for the line as it was listed, not for a later namesake."""
    said_for, listed = situation.facts.said_poured.get(piece.id), account.listed
    matches = fits if account.owed and piece.id not in situation.written_off else is_still
    is_vouched_for = said_for in (WHATEVER_IS_LISTED, account.asks_for)
    if is_vouched_for or not listed or any(matches(piece, each) for each in listed):
        account.made.append(piece)
        is_unseen = piece.id in situation.unseen
        account.said += [piece] * (said_for is not None or is_unseen)
        account.unconfirmed += [piece] * (is_recent and is_assumed and not is_unseen)
    elif is_recent or not account.lists_open:  # to a list of open orders, older pours are nothing
        account.unlike.append(piece)


def _in_order(situation: Situation) -> dict[str, tuple[int | None, Ingot, Outcome | None]]:
    """The ordered pieces by id, with their periods. The checker names one that is there twice."""
    plan = situation.plan
    first_period = plan.history_until + 1
    pours = sorted(
        plan.pours(),
        key=lambda each: (
            each[0].number,
            each[1].heats * (each[0].number == first_period and situation.in_folder),
            piece_number(each[2].ingot),
        ),
    )
    places: dict[str, tuple[int | None, Ingot, Outcome | None]] = {}
    for period, _, pour in (each for each in pours if not each[2].ingot.stock):
        places.setdefault(pour.ingot.id, (period.number, pour.ingot, pour.outcome))
    for held in plan.held:
        places.setdefault(held.ingot.id, (None, held.ingot, None))
    return places
