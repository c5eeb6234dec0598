"""Today's book against a plan: which pieces are still open, under the names that the plan uses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from cpmelt.orders.accounts import Account, accounts
from cpmelt.orders.lines import piece_names, plan_with_ingots
from cpmelt.orders.promises import taken_over
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from heuristics.problem import Ingot, InputError, Plan, Result, check
from heuristics.problem.ingot import some_ids

_MOST_NAMED = 30


@dataclass
class Match:
    """`plan` has its ingots as it records them, and `ingots` the open ones as the book has them.

    `returned` leave history, among them those `still_listed`. `replaced` gives the scrapped piece
    by the id of the one that is made for it. `cancelled` were owed, and no longer are.
    """

    situation: Situation
    confirmed_until: int
    ingots: list[Ingot] = field(default_factory=list)
    new: list[Ingot] = field(default_factory=list)
    scrapped: list[Ingot] = field(default_factory=list)
    replaced: dict[str, Ingot] = field(default_factory=dict)
    returned: list[Ingot] = field(default_factory=list)
    still_listed: list[Ingot] = field(default_factory=list)
    cancelled: list[Ingot] = field(default_factory=list)

    @property
    def plan(self) -> Plan:
        return self.situation.plan

    @property
    def not_made_again(self) -> list[Ingot]:
        """Pieces that went wrong, and that the book no longer asks for."""
        failed = {*self.scrapped, *self.returned}
        return [piece for piece in self.cancelled if piece in failed]


def reconciled(situation: Situation) -> Situation:
    """The saved plan with the book's details for the ingots ahead, audited for the open orders."""
    found = match(situation)
    situation, plan = found.situation, found.plan
    problem = situation.problem_of(found.ingots)
    ordered, notices = problem.by_id, []
    if stale := [i for i in plan.ahead.ingots if _differ(i, ordered.get(i.id, i))]:
        names = some_ids(stale, 5)
        notices.append(f"the plan's details of {names} differ from the book's, which hold")
    if gone := situation.promises.keys() - {ingot.id for ingot in plan.ingots}:
        notices.append(f"promised, but no longer in the plan: {', '.join(sorted(gone))}")
    ahead = plan_with_ingots(plan.ahead, ordered)
    plan = replace(plan, weeks=plan.history.weeks + ahead.weeks, held=ahead.held)
    audit = check(problem, plan)
    result = Result(problem, plan, audit, situation.origin.method or "saved", audit.figures.cost, 0)
    return situation.with_result(result).noting(*notices)


def _differ(planned: Ingot, ordered: Ingot) -> bool:
    """The book's other columns do not count."""
    return planned != ordered and replace(planned, extra=ordered.extra) != ordered


def match(situation: Situation, confirmed_until: int | None = None) -> Match:
    """In a replan, the history after `confirmed_until` is new, and the book may deny it."""
    situation = taken_over(situation)
    book, plan = situation.listed, situation.plan
    until = plan.history_until if confirmed_until is None else confirmed_until
    lines = accounts(book, plan, until, situation.written_off)
    if confirmed_until is not None and situation.book_lists is None:
        _require_agreement(lines)
    unlisted = frozenset(line.line for line in lines if _is_carried(line, situation))
    found = Match(replace(situation, unlisted=unlisted), until)
    listed = {ingot.id: ingot for ingot in book}
    taken = {ingot.id for ingot in plan.ingots}
    for line in lines:
        _settle(found, line, listed, taken)
    _lift_past_freezes(found, lines)
    found.situation = found.situation.noting(*_notices(found, lines))
    return found


def _is_carried(account: Account, situation: Situation) -> bool:
    """A promise that the book does not have yet, or a failed pour that it may have closed."""
    if account.listed or not account.owed:
        return False
    failed_alone = not account.ahead and situation.book_lists is None
    return account.line in situation.unlisted or failed_alone


def _require_agreement(lines: Sequence[Account]) -> None:
    doubts = [
        f"{line.line}: the book lists {len(line.listed)}, and the plan has {len(line.made)} poured "
        f"and {len(line.owed)} to go"
        for line in lines
        if line.listed and line.made and line.open_count("all") < len(line.owed)
    ]
    if doubts:
        raise InputError(
            *doubts,
            "does the book list only what is still open, or all that was ordered? Answer with "
            + option("book_lists", "open")
            + " or "
            + option("book_lists", "all")
            + "; the new plan remembers it",
        )


def _settle(found: Match, account: Account, listed: dict[str, Ingot], taken: set[str]) -> None:
    situation = found.situation
    carried = account.line in situation.unlisted
    wanted = len(account.owed) if carried else account.open_count(situation.book_lists)
    denied = account.still_listed() if situation.book_lists == "open" else []
    known = [*account.ahead, *account.missed, *denied]
    found.returned += [*account.missed, *denied]
    found.still_listed += denied
    found.scrapped += account.scrapped
    found.cancelled += [*known, *account.scrapped][wanted:]
    found.ingots += [account.as_listed(piece.id, listed) for piece in known[:wanted]]
    ids = account.new_ids(taken)
    for index in range(wanted - len(known)):
        piece = account.as_listed(next(ids), listed)
        taken.add(piece.id)
        found.ingots.append(piece)
        if index < len(account.scrapped):
            found.replaced[piece.id] = account.scrapped[index]
        else:
            found.new.append(piece)


def _lift_past_freezes(found: Match, lines: Sequence[Account]) -> None:
    """A line that missed its frozen week must still be poured. In a new line that is a mistake."""
    known = {account.line for account in lines if account.last_number}
    lifted = []
    for index, ingot in enumerate(found.ingots):
        if ingot.frozen and found.plan.is_history(ingot.frozen) and ingot.line in known:
            found.ingots[index] = replace(ingot, frozen=None)
            lifted.append(ingot)
    if lifted:
        notice = f"no longer frozen, since its week has passed: {piece_names(lifted)}"
        found.situation = found.situation.noting(notice)


def _notices(found: Match, lines: Sequence[Account]) -> Iterator[str]:
    if found.situation.book_lists is None:
        recent = [piece for line in lines if line.listed for piece in line.unconfirmed]
        earlier = [piece for line in lines if line.listed for piece in line.made]
        if named := list(dict.fromkeys([*recent, *earlier])):
            yield (
                "these ingots are in the book, and count as poured: "
                f"{some_ids(named, max(_MOST_NAMED, len(recent)))}. If it lists only open orders, "
                "give "
                + option("book_lists", "open")
                + "; if not, give "
                + option("book_lists", "all")
            )
    if found.still_listed:
        names = piece_names(found.still_listed)
        yield f"still listed as open after the planned pour, so planned again: {names}"
