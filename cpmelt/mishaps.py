"""What goes wrong through no fault of the planner's. It is logged, without a traceback."""

import logging
import platform
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from tempfile import NamedTemporaryFile

log = logging.getLogger("cpmelt")


class WrongAnswerError(Exception):
    """A solver has answered what cannot be true."""


def solver_failed(solver: str, error: Exception) -> None:
    """The caller goes on as if that search had run out of time."""
    log.warning("a search was given up, since %s failed (%s)", solver, _in_brief(error))


def unforeseen(error: BaseException, consequence: str = "") -> str:
    """Log the error in one line, which is also returned, and write the rest to a file."""
    traceback.clear_frames(error.__traceback__)  # they may hold all the memory
    cause = f"cpmelt has failed ({_in_brief(error)})"
    if isinstance(error, MemoryError):
        cause = "the memory has run out; fewer --workers need less"
    where = written_down("".join(traceback.format_exception(error)))
    log.error(message := ". ".join(filter(None, (cause, consequence, where))))
    return message


def written_down(details: str) -> str:
    """Says where they are. That is never a planner's folder, which must stay as it is."""
    try:
        return f"The details are in {_file_with(details)}"
    except (OSError, MemoryError):
        return "The details could not be written to a file"


@lru_cache(maxsize=100)
def _file_with(details: str) -> str:
    """Only one, since the board's page asks again and again."""
    versions = (
        f"{name} {getattr(sys.modules.get(name), '__version__', '?')}"
        for name in ("cpmelt", "ortools")
    )
    system = f"Python {platform.python_version()} on {platform.system()}"
    text = f"{', '.join(versions)}, {system}\n{sys.argv}\n\n{details}"
    with NamedTemporaryFile(prefix="cpmelt-error-", suffix=".txt", delete=False) as file:
        file.write(text.encode(errors="backslashreplace"))
    return file.name


def _in_brief(error: BaseException) -> str:
    cause = "".join(filter(str.isprintable, str(error).partition("\n")[0][:100]))
    return f"{type(error).__name__}: {cause}" if cause else type(error).__name__


@contextmanager
def heard_by(tell: Callable[[int, str], object]) -> Iterator[None]:
    """`tell` gets the level and the text of each message that is logged, once."""
    told: set[str] = set()

    class Once(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if (message := record.getMessage()) not in told:
                told.add(message)
                tell(record.levelno, message)

    log.addHandler(handler := Once())
    try:
        yield
    finally:
        log.removeHandler(handler)
