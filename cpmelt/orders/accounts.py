"""One order line's account: the pieces that a plan has of it, against what the book lists."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from cpmelt.orders.lines import piece_number
from heuristics.problem import Ingot, Plan


@dataclass
class Account:
    """The plan's pieces as it records them, each list in the order of pouring.

    `unconfirmed` are those of `made` that the plan only assumes poured since the last replan.
    `scrapped` leaves out those written off before.
    """

    line: str
    listed: list[Ingot] = field(default_factory=list)
    made: list[Ingot] = field(default_factory=list)
    unconfirmed: list[Ingot] = field(default_factory=list)
    scrapped: list[Ingot] = field(default_factory=list)
    missed: list[Ingot] = field(default_factory=list)
    ahead: list[Ingot] = field(default_factory=list)
    last_number: int = 0
    open_before: int = 0

    @property
    def owed(self) -> list[Ingot]:
        """What the plan has yet to make. A falling quantity takes pieces off the end."""
        return [*self.ahead, *self.missed, *self.scrapped]

    def open_count(self, book_lists: str | None) -> int:
        return max(0, len(self.listed) - (0 if book_lists == "open" else len(self.made)))

    def still_listed(self) -> list[Ingot]:
        """The assumed pours that a list of open orders denies.

        A quantity above last time's has been raised, which says nothing against a pour.
        """
        surplus = len(self.listed) - len(self.owed)
        raised = len(self.listed) > self.open_before
        return [] if surplus <= 0 or raised else self.unconfirmed[-surplus:]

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
            model = (self.listed or self.owed)[0]
        return model if model.id == id_ else replace(model, id=id_, order=self.line)


def accounts(
    book: Collection[Ingot], plan: Plan, confirmed_until: int, written_off: Collection[str]
) -> list[Account]:
    """An account for each line of the book, then for each that only the plan has."""
    found: dict[str, Account] = {}

    def account_of(ingot: Ingot) -> Account:
        return found.get(ingot.line) or found.setdefault(ingot.line, Account(ingot.line))

    for ingot in book:
        account_of(ingot).listed.append(ingot)
    pours = sorted(plan.pours(), key=lambda each: (each[0].number, piece_number(each[2].ingot)))
    places = [(week.number, pour.ingot, pour.outcome) for week, _, pour in pours]
    seen = set()
    for number, ingot, outcome in [*places, *((0, held.ingot, None) for held in plan.held)]:
        if ingot.id in seen:
            continue  # the checker names it
        seen.add(ingot.id)
        account = account_of(ingot)
        account.last_number = max(account.last_number, piece_number(ingot))
        is_recent = not 1 <= number <= confirmed_until
        account.open_before += is_recent
        if not plan.is_history(number):
            account.ahead.append(ingot)
        elif outcome == "not poured":
            account.missed.append(ingot)
            account.open_before += not is_recent
        elif outcome == "scrapped" and ingot.id not in written_off:
            account.scrapped.append(ingot)
            account.open_before += not is_recent
        elif outcome != "scrapped":
            account.made.append(ingot)
            account.unconfirmed += [ingot] if is_recent and outcome is None else []
    return list(found.values())
