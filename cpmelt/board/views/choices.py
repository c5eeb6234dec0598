"""What a search has found, as choices, and one of them in full."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cpmelt.api.quoting import describe_promise
from cpmelt.board.jobs import Choice
from cpmelt.board.views.messages import amount, change, table_view
from cpmelt.board.views.plan import plan_view, totals_view
from cpmelt.folder.folder import Folder
from cpmelt.folder.proposal import Proposal
from cpmelt.orders.situation import WARNING, Situation
from cpmelt.planner.quote import Quote
from cpmelt.report_parts.intake import what_was_read
from cpmelt.report_parts.tables import Tables
from cpmelt.words.spelling import count

_TITLES = {
    "export": "The plan for this export",
    "improve": "The best plan found",
    "try": "The plan with your change",
    "record": "The plan after what happened",
    "early": "Was it poured out of turn?",
}
_MOST_CHANGES = 300


def update_choice(kind: str, proposal: Proposal) -> Choice:
    situation = proposal.situation
    read = (*what_was_read(situation), *situation.notices) if kind == "export" else ()
    warnings = (alert for alert in situation.alerts if alert.startswith(WARNING))
    return Choice(_TITLES[kind], (*warnings, *read), proposal)


def quote_choice(title: str, quote: Quote, before: Situation, folder: Folder) -> Choice:
    words, currency = before.words, f" {before.options.currency or ''}".rstrip()

    def when(period: int) -> str:
        ships = quote.ships_after(period)
        return f"{words.period} {before.calendar.dated(period)}" + f", ships {ships}" * bool(ships)

    remarks = [
        f"The cost changes by {change(quote.extra_cost)}{currency}.",
        *(notice for notice in quote.situation.notices if notice not in before.notices),
    ]
    if quote.asked not in (None, quote.period):
        how = "It cannot" if quote.asked_is_impossible else "No way was found for it to"
        remarks.insert(0, f"{how} be poured by {when(quote.asked or 0)}.")
    proposal = Proposal(folder.path, folder.state, quote.situation, describe_promise(quote))
    return Choice(f"{title}: {when(quote.period)}", remarks, proposal)


def frontier_choices(options: Sequence[Situation], folder: Folder) -> list[Choice]:
    def choice(number: int, option: Situation) -> Choice:
        figures, words = option.result.figures, option.words
        waste = f"{amount(figures.waste)} {option.shop.weight_unit} of waste"
        late = count(figures.tardiness, f"late {words.period}")
        cost = f"It costs {amount(figures.cost)} {option.options.currency or ''}".strip()
        proposal = Proposal(folder.path, folder.state, option, f"option {number} of the frontier")
        return Choice(f"{waste}, {late}", [cost + "."], proposal)

    return [choice(number, option) for number, option in enumerate(options, 1)]


def proposal_view(after: Situation, before: Situation | None) -> dict[str, Any]:
    """A first plan has no changes to show, since all of it is new."""
    tables, was = Tables(after), before.plan.period_of() if before else None
    changes = tables.changes()
    now = totals_view(before, None)[:3] if before else []
    is_same = before and (after.plan, after.problem, after.promises) == (
        before.plan,
        before.problem,
        before.promises,
    )
    return {
        "plan": plan_view(after, after.result.bound, was),
        "before": [total["value"] for total in now],
        "isSame": bool(is_same),
        "verdict": after.changes.verdict if after.changes else "",
        "balance": table_view(tables.balance()),
        "changes": before and table_view(replace(changes, rows=changes.rows[:_MOST_CHANGES])),
        "moreChanges": max(0, len(changes.rows) - _MOST_CHANGES) if before else 0,
    }
