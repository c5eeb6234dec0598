"""Following a search, and taking or leaving what it proposes."""

from cpmelt.board.desk import Desk
from cpmelt.board.endpoints.asking import Asked, get, post
from cpmelt.board.views.board import board_view, job_view
from cpmelt.board.views.choices import proposal_view
from cpmelt.folder.proposal import Proposal
from heuristics.problem import InputError


def progress(desk: Desk, _: Asked) -> object:
    return job_view(desk.job)


def stop(desk: Desk, asked: Asked) -> object:
    """The search ends with the best that it has."""
    desk.job_named(asked.one("job", str)).stop.cancel()
    return job_view(desk.job)


def _proposal(desk: Desk, asked: Asked) -> Proposal:
    choices, number = desk.job_named(asked.one("job", str)).choices, asked.one("choice", int)
    if not 0 <= number < len(choices):
        raise InputError("there is no such proposal")
    return choices[number].proposal


def show(desk: Desk, asked: Asked) -> object:
    proposal = _proposal(desk, asked)
    return proposal_view(proposal.situation, desk.readable_situation())


def take(desk: Desk, asked: Asked) -> object:
    desk.take(_proposal(desk, asked))
    desk.leave_job()
    return board_view(desk)


def leave(desk: Desk, asked: Asked) -> object:
    if desk.job and desk.job.id == asked.one("job", str):
        desk.leave_job()
    return board_view(desk)


routes = [
    get("job", progress),
    post("job/stop", stop),
    post("job/show", show),
    post("job/take", take),
    post("job/leave", leave),
]
