"""Changes by hand in the terminal."""

from collections.abc import Sequence

from cpmelt.orders.lines import piece_names
from cpmelt.orders.situation import Situation
from cpmelt.planner.places import Offer, Target
from cpmelt.report_parts.sentences import remarks, scope
from cpmelt.report_parts.tables import Tables
from cpmelt.reports.plan import cost_line, day_lines
from cpmelt.reports.tables import section, table
from cpmelt.reports.terminal import Report, line
from cpmelt.words.messages import option
from cpmelt.words.spelling import signed
from heuristics.problem import Ingot


def _place(target: Target) -> str:
    if target.furnace is None:
        return "anywhere"
    return f"{target.furnace} {f'heat {target.heat}' if target.heat else 'new melt'}".lstrip()


def places_report(pieces: Sequence[Ingot], offers: Sequence[Offer], situation: Situation) -> Report:
    """Each place that takes the pieces, and for a period that has none, why not."""
    yield line(f"Places for {piece_names(pieces)}", "bold")
    served = {
        o.target.period for o in offers if o.cost is not None and o.target.furnace is not None
    }
    rows = (
        (
            situation.calendar.dated(offer.target.period),
            _place(offer.target),
            None if offer.cost is None else signed(offer.cost),
            offer.reason + f" (rule: {offer.rule})" * bool(offer.rule),
        )
        for offer in offers
        if (offer.target.furnace is None) != (offer.target.period in served)
        and (offer.cost is not None or offer.target.furnace is None)
    )
    cost = situation.money.header(">Change in cost")
    yield table([situation.words.titled.period, "Place", cost, "Remark"], rows)
    yield line("Nothing is saved. To make a move, add " + option("to") + ".", "dim")
    yield from day_lines(situation)


def change_report(situation: Situation, what: str, revision: int) -> Report:
    yield line(f"Saved {what} as revision {revision}.", "bold")
    yield cost_line(situation)
    yield line(scope(situation.result))
    yield from (line(remark, "yellow") for remark in remarks(situation))
    yield from section(Tables(situation).changes())
    yield from day_lines(situation)
