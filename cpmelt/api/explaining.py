"""Explaining an order's place in a plan."""

from dataclasses import dataclass
from datetime import date
from typing import Unpack

from cpmelt.api.opening import (
    PlanSource,
    with_a_plan,
)
from cpmelt.api.public import public
from cpmelt.api.reported import Reported
from cpmelt.api.schedule import Schedule
from cpmelt.files.situation import BookSource
from cpmelt.folder.folder import is_folder
from cpmelt.options import Keywords, Options
from cpmelt.planner import explain as explaining
from cpmelt.reports.explanation import explanation_report
from cpmelt.reports.terminal import Report
from heuristics.problem import InputError, Shop


@dataclass(frozen=True, repr=False)
class Explained(Reported):
    details: explaining.Explanation
    schedule: Schedule

    @property
    def shop(self) -> Shop:
        return self.schedule.situation.shop

    @property
    def start(self) -> date | None:
        return self.schedule.start

    def report(self) -> Report:
        return explanation_report(self.details, self.schedule.situation)


@public
def explain(
    book: BookSource,
    plan: PlanSource | None = None,
    ingot: str | None = None,
    **options: Unpack[Keywords],
) -> Explained:
    """Why an order line, or the ingot's, is late or wastes steel, and what being on time takes."""
    if ingot is None and isinstance(plan, str) and is_folder(book):
        plan, ingot = None, plan
    if ingot is None:
        raise InputError("name the order line or the ingot to explain")
    situation = with_a_plan(book, plan, Options(**options))
    return Explained(explaining.explain(situation, ingot), Schedule.of(situation))
