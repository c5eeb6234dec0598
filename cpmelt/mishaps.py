"""What goes wrong through no fault of the planner's. It is logged, without a traceback."""

import logging

log = logging.getLogger("cpmelt")


class WrongAnswerError(Exception):
    """A solver has answered what cannot be true."""


def solver_failed(solver: str, error: Exception) -> None:
    """The caller goes on as if that search had run out of time."""
    log.warning("a search was given up, since %s failed (%s)", solver, in_brief(error))


def in_brief(error: BaseException) -> str:
    cause = str(error).partition("\n")[0][:100]
    return f"{type(error).__name__}: {cause}" if cause else type(error).__name__
