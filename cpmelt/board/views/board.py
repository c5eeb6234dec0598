"""The whole page: the folder's stage, its plan, and any search."""

from contextlib import suppress
from datetime import date
from typing import Any

from cpmelt.board.desk import Desk
from cpmelt.board.jobs import Job
from cpmelt.board.views.forms import forms_view
from cpmelt.board.views.messages import amount, said
from cpmelt.board.views.plan import plan_view
from cpmelt.files.limits import MAX_FILE_BYTES
from cpmelt.folder.folder import Folder
from cpmelt.orders.day import day_of
from heuristics.problem import InputError, NoPlanError

_MOST_COSTS = 200
_OLDER_WORKBOOK = (
    "plan.xlsx shows an earlier plan, as it was open in another program. The next change replaces "
    "it once it is closed, and the button Workbook gives this plan."
)


def job_view(job: Job | None) -> dict[str, Any] | None:
    if job is None:
        return None
    is_done, costs = job.is_done, job.costs[-_MOST_COSTS:]
    choices = ({"title": c.title, "remarks": list(map(said, c.remarks))} for c in job.choices)
    return {
        "id": job.id,
        "kind": job.kind,
        "isDone": is_done,
        "seconds": round(job.seconds),
        "cost": amount(costs[-1]) if costs else None,
        "costs": list(map(float, costs)),
        "faults": list(map(said, job.faults)),
        "choices": list(choices),
    }


def _warnings(folder: Folder) -> tuple[str, ...]:
    return folder.warnings + (_OLDER_WORKBOOK,) * folder.has_older_workbook


def version_of(desk: Desk) -> str:
    """It changes whenever the page would."""
    state = "new"
    with suppress(InputError):
        if desk.is_made:
            state = (folder := desk.folder()).state
            state += f" {len(_warnings(folder))}"
    return f"{state} {date.today()} {desk.chores.progress} {desk.job and desk.job.id}"


def board_view(desk: Desk) -> dict[str, Any]:
    """A folder that cannot be read is shown with its faults, so that they can be mended."""
    view: dict[str, Any] = {"name": desk.path.resolve().name, "today": str(desk.on or date.today())}
    view["mostBytes"] = MAX_FILE_BYTES
    view |= {"stage": "new", "state": "", "faults": [], "plan": None, "forms": None}
    view |= {"undo": None, "redo": None, "job": job_view(desk.job), "version": version_of(desk)}
    warnings: tuple[str, ...] = ()
    try:
        if desk.is_made:
            folder = desk.folder()
            view |= {"stage": "no plan", "state": folder.state, "redo": folder.undone}
            view["undo"] = folder.last_change if folder.has_earlier else None
            warnings = _warnings(folder)
            if folder.has_plan:
                situation = desk.situation(folder)
                view["today"] = str(day_of(situation, is_export=True))
                plan = plan_view(situation, desk.chores.bound(situation))
                plan["remarks"][:0] = map(said, warnings)
                view |= {"stage": "plan", "plan": plan, "forms": forms_view(situation)}
    except (InputError, NoPlanError) as error:
        faults = error.faults if isinstance(error, InputError) else [str(error)]
        view |= {"stage": "unreadable", "faults": list(map(said, (*faults, *warnings)))}
    return view
