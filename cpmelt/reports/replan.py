"""A replan in the terminal: the balance, then the plan."""

from cpmelt.planner.replan import Replan
from cpmelt.report_parts.sentences import verdict
from cpmelt.report_parts.tables import Tables
from cpmelt.reports.plan import details, opening, totals
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import Report, line
from cpmelt.words.spelling import count


def replan_report(replan: Replan) -> Report:
    result, situation = replan.result, replan.situation
    balance = Tables(situation).balance()
    yield from opening(situation)
    words, when = situation.words, situation.calendar.dated(result.problem.first_period)
    yield line(f"Balance at {words.period} {when}", "bold")
    yield table(balance.header, balance.rows)
    yield line("")
    yield from totals(situation)
    yield line(
        f"Orders: {len(replan.new)} new, {len(replan.cancelled)} cancelled, "
        f"{len(replan.changed)} changed. {count(len(replan.moved), words.piece)} moved."
    )
    yield from map(line, verdict(situation))
    yield from details(situation)
