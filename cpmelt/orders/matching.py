"""Today's book against a plan: which pieces are still open, under the names that the plan uses."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cpmelt.orders.accounts import Account
from cpmelt.orders.counted import CountedAccount, line_accounts
from cpmelt.orders.doubts import doubts_in, require_agreement
from cpmelt.orders.left_the_book import with_pours_shown
from cpmelt.orders.lines import is_still, item_of, piece_names, plan_with_ingots
from cpmelt.orders.renaming import Renaming, before_the_answers, new_ids, with_pieces_renamed
from cpmelt.orders.situation import Situation
from cpmelt.orders.splitting import Splits, Splitting
from heuristics.problem import Ingot, Plan, Problem, Result, check
from heuristics.problem.caps import limit_faults
from heuristics.problem.ingot import some_ids


@dataclass
class Match:
    """`plan` has its ingots as it records them, and `ingots` the open ones as the book has them.

    The `settled` pieces had happened by the last replan. `returned` leave history, among them
    those `still_listed`. `replaced` gives the scrapped piece by the id of the one that is made for
    it. `cancelled` were owed, and no longer are. `unlike` were poured, but are not what their line
    asks for. `doubts` are for the planner to settle.

    Of the `counted` lines, `remade` are the boxes for scrap beyond the spares, and `spare` those
    among the cancelled that held only spares.
    """

    situation: Situation
    settled: frozenset[str]
    doubts: list[str]
    ingots: list[Ingot] = field(default_factory=list)
    new: list[Ingot] = field(default_factory=list)
    scrapped: list[Ingot] = field(default_factory=list)
    replaced: dict[str, Ingot] = field(default_factory=dict)
    returned: list[Ingot] = field(default_factory=list)
    still_listed: list[Ingot] = field(default_factory=list)
    unlike: list[Ingot] = field(default_factory=list)
    cancelled: list[Ingot] = field(default_factory=list)
    counted: list[CountedAccount] = field(default_factory=list)
    remade: list[Ingot] = field(default_factory=list)
    spare: list[Ingot] = field(default_factory=list)

    @property
    def plan(self) -> Plan:
        return self.situation.plan

    @property
    def begun(self) -> list[Ingot]:
        """What the running period has poured. It is no longer open, but has used its heats."""
        pours = (pour for _, _, pour in self.plan.ahead.pours() if pour.outcome != "not poured")
        return [pour.ingot for pour in pours if pour.ingot.id in self.situation.begun]

    @property
    def problem(self) -> Problem:
        """What has begun is part of it, if today's shop could pour that at all."""
        shop = self.situation.shop
        fitting = (i for i in self.begun if not (shop.refusal(i) or any(limit_faults(shop, [i]))))
        return self.situation.problem_of([*self.ingots, *fitting])

    @property
    def not_made_again(self) -> list[Ingot]:
        """Pieces that went wrong, and that the book no longer asks for."""
        failed = {*self.scrapped, *self.returned}
        return [piece for piece in self.cancelled if piece in failed]


def reconciled(situation: Situation) -> Situation:
    """The saved plan with the book's details for the ingots ahead, audited for the open orders."""
    found = match(situation)
    situation, plan, problem = found.situation, found.plan, found.problem
    ordered, notices = problem.by_id, found.doubts
    if stale := [i for i in plan.ahead.ingots if _differ(i, ordered.get(i.id, i))]:
        names = some_ids(stale, 5)
        notices.append(f"the plan's details of {names} differ from the book's, which hold")
    if gone := situation.promises.keys() - {ingot.id for ingot in plan.ingots}:
        notices.append(f"promised, but no longer in the plan: {', '.join(sorted(gone))}")
    plan = plan_with_ingots(plan.ahead, ordered).after(plan.history)
    audit = check(problem, plan)
    result = Result(problem, plan, audit, situation.origin.method or "saved", audit.figures.cost, 0)
    return situation.with_result(result).noting(*notices)


def _differ(planned: Ingot, ordered: Ingot) -> bool:
    """The book's other columns do not count."""
    return planned != ordered and replace(planned, extra=ordered.extra) != ordered


def match(
    situation: Situation, settled: frozenset[str] | None = None, *, is_new_export: bool = False
) -> Match:
    """In a replan, the book may deny what has happened since the pieces that were `settled`.

    A folder's new export may also tell of the running period.
    """
    is_replan, is_news = settled is not None, is_new_export or not situation.in_folder
    is_running = is_new_export and situation.export_period == situation.running
    situation, settled, doubts = _under_the_books_names(situation, settled, is_running)
    lines = line_accounts(situation, settled)
    if is_running:
        shown, more = with_pours_shown(situation, lines)
        lines = lines if shown is situation else line_accounts(shown, settled)
        situation, doubts = shown, doubts + more
    if is_replan and situation.book_lists is None:
        require_agreement(lines)
    doubts += doubts_in(situation, lines, is_news=is_news)
    counted = [line for line in lines if isinstance(line, CountedAccount)]
    situation = _with_what_is_left_open(situation, lines)
    situation = situation.knowing(tallies={line.line: line.now for line in counted})
    found = Match(situation, settled, doubts, counted=counted)
    listed = {ingot.id: ingot for ingot in situation.listed}
    taken = {ingot.id for ingot in situation.plan.ingots}
    for line in lines:
        _settle(found, line, listed, taken)
    _lift_past_freezes(found, lines)
    return found


def _under_the_books_names(
    situation: Situation, settled: frozenset[str] | None, is_running: bool
) -> tuple[Situation, frozenset[str], list[str]]:
    """Only a replan, which gives what was `settled`, follows new numbers."""
    follows, settled = settled is not None, situation.settled if settled is None else settled
    situation, back = before_the_answers(situation)
    settled = new_ids(settled, back)
    is_midweek = is_running and situation.is_past_first_day and situation.book_lists == "open"
    splitting = Splitting(situation, settled) if follows else None
    renaming = Renaming(situation, splitting, is_midweek=is_midweek)
    renamed, splits = renaming.pieces(settled), splitting.found if splitting else Splits()
    pieces = renamed | splits.pieces
    items = {ingot.line: item_of(ingot) for ingot in situation.listed}
    # A piece that gets another weight with its name cannot be given its own back.
    old = (i for i in situation.plan.ingots if i.id in pieces)
    was = {
        pieces[i.id].id: (i.id, i.line)
        for i in old
        if items.get(pieces[i.id].line, item_of(i)) == item_of(i)
    }
    if situation.in_folder and (was or back):
        situation = situation.knowing(renamed=was)
    situation = with_pieces_renamed(situation, renamed)
    tallies = {**situation.facts.tallies, **splits.tallies}
    situation = with_pieces_renamed(situation, splits.pieces).knowing(tallies=tallies)
    return situation, new_ids(settled, pieces), [*renaming.doubts, *splits.doubts]


def _with_what_is_left_open(situation: Situation, lines: Sequence[Account]) -> Situation:
    """The book has had its say, but not on later pours, nor on a promise that it lacks."""
    facts, carried = situation.facts, [line for line in lines if _is_carried(line, situation)]
    unknown = {piece.id for line in carried for piece in line.made}
    said = {i: what for i, what in facts.said_poured.items() if i in unknown}
    for line in lines:
        own = (piece.id for piece in _still_contradicted(line) if piece.id in facts.said_poured)
        said |= dict.fromkeys(own, line.asks_for)
    departed = frozenset(line.line for line in lines if not (line.listed or line.lists_open))
    return replace(situation, unlisted=frozenset(line.line for line in carried)).knowing(
        said_poured=said, assumed=facts.assumed & (situation.unseen | unknown), departed=departed
    )


def _still_contradicted(account: Account) -> list[Ingot]:
    """The planner's word that a piece was poured holds until the book has caught up."""
    if account.lists_open or not account.listed:
        return account.unbooked
    return [piece for piece in account.said if not is_still(piece, account.listed[0])]


def _is_carried(account: Account, situation: Situation) -> bool:
    """A promise that the book does not have yet, or a failed pour that it may have closed."""
    if account.listed or account.line in situation.inactive:
        return False
    if not (account.owed or account.wanted):
        is_promised = any(piece.id in situation.promises for piece in account.made)
        return is_promised and account.line in situation.unlisted
    failed_alone = not account.ahead and situation.book_lists is None
    return account.line in situation.unlisted or failed_alone


def _settle(found: Match, account: Account, listed: dict[str, Ingot], taken: set[str]) -> None:
    is_carried = account.line in found.situation.unlisted
    wanted = len(account.owed) if is_carried else account.wanted
    denied, scrapped, to_remake = account.still_listed, account.scrapped, 0
    known = [*account.ahead, *account.missed, *denied]
    if isinstance(account, CountedAccount) and account.has_boxes:
        wanted = account.wanted if account.is_alive else wanted
        scrapped, to_remake = account.against_spares(wanted - len(known))
        if known[wanted:]:  # a box that is denied stays, so that the planner can contradict that
            known = [*denied, *account.ahead, *account.missed]
        found.spare += known[wanted:] * (not account.shortfall)
    found.returned += [*account.missed, *denied]
    found.still_listed += denied
    found.scrapped += scrapped
    found.unlike += account.unlike
    found.cancelled += [*known, *scrapped][wanted:]
    found.ingots += [account.as_listed(piece.id, listed) for piece in known[:wanted]]
    ids = account.new_ids(taken)
    for index in range(wanted - len(known)):
        piece = account.as_listed(next(ids), listed)
        taken.add(piece.id)
        found.ingots.append(piece)
        if index < len(scrapped):
            found.replaced[piece.id] = scrapped[index]
        elif index < to_remake:
            found.remade.append(piece)
        else:
            found.new.append(piece)


def _lift_past_freezes(found: Match, lines: Sequence[Account]) -> None:
    """A line that missed its frozen period must still be poured. In a new line it is a slip."""
    known = {account.line for account in lines if account.last_number}
    situation, lifted = found.situation, []
    periods = (each for each in found.plan.periods if each.number == situation.running)
    pours = [pour for period in periods for melt in period.melts for pour in melt.pours]
    staying = {pour.ingot.id for pour in pours if not pour.failed}
    spoilt = {p.ingot.line for p in pours if p.failed or p.ingot.id in situation.scrap}
    for index, ingot in enumerate(found.ingots):
        is_shut_out = ingot.id not in staying and bool(ingot.line in spoilt or situation.missed_now)
        if ingot.frozen and ingot.frozen < situation.running + is_shut_out and ingot.line in known:
            found.ingots[index] = replace(ingot, frozen=None)
            lifted.append(ingot)
    if lifted:
        unit = found.situation.words.period
        notice = f"no longer frozen, since its {unit} has passed: {piece_names(lifted)}"
        found.situation = found.situation.noting(notice)
