"""Why a piece is late, why a melt is short, and what a place would cost."""

from collections.abc import Iterator
from typing import Any

from cpmelt.board.views.messages import change, said
from cpmelt.orders.situation import Situation
from cpmelt.planner.explain import explain
from cpmelt.planner.places import Offer, happened
from cpmelt.planner.waste_reasons import waste_reasons
from cpmelt.report_parts.waiting import expectation
from heuristics.problem import InputError, Rule

_RULES = {
    Rule.HEATS: "No heat",
    Rule.GRADE: "Other grade",
    Rule.LOAD: "Too heavy",
    Rule.PLATES: "No plate",
    Rule.OPEN_RUNNERS: "No plate",
    Rule.TIME: "Wrong date",
    Rule.MIX: "Limit is full",
    Rule.ALLOWANCE: "Too much waste",
}


def offer_view(offer: Offer) -> dict[str, Any]:
    rule = _RULES.get(offer.rule, "Not allowed") if offer.rule else "May fit"
    return {
        **vars(offer.target),
        "cost": None if offer.cost is None else float(offer.cost),
        "isBarred": offer.rule is not None,
        "label": rule if offer.cost is None else change(offer.cost),
        "reason": offer.reason,
    }


def piece_reasons(situation: Situation, id_: str) -> list[dict[str, Any]]:
    """For the last piece of its line. Those before it met no more in their way."""

    def reasons() -> Iterator[str]:
        why, titled = explain(situation, id_, with_remedy=False), situation.words.titled
        if why.unavoidable_lateness:
            yield f"No plan pours it on time: {why.unavoidable_lateness}."
        for number, obstacle in reversed(why.obstacles.items()):
            yield f"{titled.period} {number}: {obstacle.reason}."

    return list(map(said, reasons()))


def melt_reasons(situation: Situation, id_: str) -> list[dict[str, Any]]:
    """For the melt that pours this piece."""
    found = [(w, m) for w, m, pour in situation.plan.pours() if pour.ingot.id == id_]
    if not found:
        raise InputError(f"the plan does not pour {id_}")
    if id_ in happened(situation):
        return []
    reasons = list(waste_reasons(situation.problem, situation.plan, *found[-1]))
    if situation.waiting and any(id_ in wait.ingots for wait in situation.waiting.melts):
        reasons.insert(
            0, f"It waits to be filled. {expectation(situation.waiting, situation.words)}"
        )
    return list(map(said, reasons))
