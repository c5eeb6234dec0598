"""A replan in the terminal: the balance, then the plan."""

from cpmelt.planner.remarks import kept_weeks
from cpmelt.planner.replan import Replan
from cpmelt.report_parts.tables import Tables
from cpmelt.reports.plan import details, opening, totals
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import Report, line
from cpmelt.words.spelling import count, dated, percent_up


def replan_report(replan: Replan) -> Report:
    result, situation, solved = replan.result, replan.situation, replan.open_weeks
    balance = Tables(situation).balance()
    yield from opening(situation)
    yield line(f"Balance at week {dated(result.problem.first_week, situation.start)}", "bold")
    yield table(balance.header, balance.rows)
    yield line("")
    yield from totals(situation)
    yield line(
        f"Orders: {len(replan.new)} new, {len(replan.cancelled)} cancelled, "
        f"{len(replan.changed)} changed. {count(len(replan.moved), 'ingot')} moved."
    )
    if solved.gap is not None and solved.problem.ingots:
        verdict = (
            f"are within {percent_up(solved.gap)} of the best"
            if solved.gap
            else "cannot be bettered"
        )
        given = f"With {kept} kept, and at" if (kept := kept_weeks(result.plan)) else "At"
        price, first = situation.money(solved.problem.costs.move), solved.problem.first_week
        yield line(f"{given} {price} a move, the weeks from {first} on {verdict}.")
    yield from details(situation)
