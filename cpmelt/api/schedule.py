"""A plan as the API hands it over."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from cpmelt import files
from cpmelt.api.reported import Reported
from cpmelt.files.source import FilePath
from cpmelt.options import RECORDED
from cpmelt.orders.situation import Situation
from cpmelt.reports.page import plan_fragment, plan_page
from cpmelt.reports.plan import plan_report
from cpmelt.reports.terminal import Report
from heuristics.problem import InputError, Result
from heuristics.problem.amounts import settle

PLAN_FORMATS: dict[str, Callable[[Situation], bytes]] = {
    ".json": lambda situation: files.json_bytes(files.plan_document(situation)),
    ".csv": files.plan_csv,
    ".xlsx": files.plan_workbook,
    ".html": lambda situation: plan_page(situation).encode(),
}


@dataclass(frozen=True, repr=False)
class Schedule(Reported):
    """An audited plan. `result` has the exact figures; printing it gives the report.

    After a replan, the figures are those of the weeks that lie ahead.
    """

    result: Result
    start: date | None = None
    inputs: tuple[Path, ...] = ()
    dossier: Situation = field(default_factory=Situation)
    """The released name of its `situation`."""

    def __post_init__(self) -> None:
        problem, given = self.result.problem, self.dossier
        # The options of the call that made it do not go on to the next.
        options = given.options.only(*RECORDED).but(start=self.start or problem.shop.start)
        # A result that comes straight from `solve` has its stock list only in its problem.
        given = given if given.stock else replace(given, stock=problem.stock)
        situation = replace(
            given.with_result(self.result), shop=problem.shop, options=options, revision=""
        )
        settle(self, dossier=situation)

    @classmethod
    def of(cls, situation: Situation) -> "Schedule":
        return cls(situation.result, situation.start, situation.sources, situation)

    @property
    def situation(self) -> Situation:
        return self.dossier

    @property
    def cost(self) -> float:
        return float(self.result.figures.cost)

    @property
    def waste(self) -> float:
        return float(self.result.figures.waste)

    @property
    def tardiness(self) -> int:
        return self.result.figures.tardiness

    @property
    def objective(self) -> float:
        """The cost, or for `week` the Level II objective."""
        return float(self.result.objective)

    @property
    def bound(self) -> float | None:
        """A proven lower bound on the objective."""
        return None if self.result.bound is None else float(self.result.bound)

    @property
    def status(self) -> str:
        return self.result.status if self.ok else "broken"

    @property
    def ok(self) -> bool:
        """Whether every rule is kept. Only a checked plan can break one."""
        return self.result.audit.ok

    @property
    def pours(self) -> pd.DataFrame:
        """A row per ingot."""
        return files.pours_frame(self.situation)

    @property
    def melts(self) -> pd.DataFrame:
        """A row per melt."""
        return files.melts_frame(self.result, self.start)

    @property
    def violations(self) -> pd.DataFrame:
        """A row per broken rule."""
        rows = [
            (str(v.rule), v.period, v.furnace, v.heats, v.ingots, v.message)
            for v in self.result.audit.violations
        ]
        shop = self.situation.shop
        columns = ["rule", shop.period, "furnace", "heats", "ingots", "message"]
        return pd.DataFrame(rows, columns=columns).drop(
            columns=[] if shop.furnaces[0].name else ["furnace"]
        )

    def to_dict(self) -> dict[str, Any]:
        """The plan file's contents."""
        return files.plan_document(self.situation)

    def save(self, *paths: FilePath) -> None:
        """Write the plan in the format of each path's extension: json, csv, xlsx or html."""
        if not self.ok:
            raise InputError("a plan that breaks a rule is not saved")
        files.save_all(paths, self.inputs, PLAN_FORMATS, self._bytes)

    def _bytes(self, suffix: str) -> bytes:
        return PLAN_FORMATS[suffix](self.situation)

    def report(self) -> Report:
        return plan_report(self.situation)

    def _in_short(self) -> str:
        return f"cost {self.cost}, waste {self.waste}, tardiness {self.tardiness}, {self.status}"

    def _repr_html_(self) -> str:
        return plan_fragment(self.situation)
