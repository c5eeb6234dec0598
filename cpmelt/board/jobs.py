"""A search that runs beside the page, and ends in proposals."""

import secrets
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from decimal import Decimal

from cpmelt.folder.proposal import Proposal
from cpmelt.mishaps import unforeseen
from cpmelt.options import Options
from heuristics.problem import Budget, InputError, NoPlanError, Progress

_PATIENCE_SECONDS = 10


@dataclass(frozen=True)
class Choice:
    title: str
    remarks: Sequence[str]
    proposal: Proposal


Work = Callable[[Options], Sequence[Choice]]
"""It is given the options by which it is stopped and heard."""


class Job:
    def __init__(
        self, kind: str, work: Work, undisturbed: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self.id, self.kind, self.stop = secrets.token_hex(8), kind, Budget()
        self.costs: list[Decimal] = []
        self.choices: Sequence[Choice] = ()
        self.faults: Sequence[str] = ()
        self._started = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(work, undisturbed), daemon=True)
        self._thread.start()

    def _run(self, work: Work, undisturbed: Callable[[], AbstractContextManager[None]]) -> None:
        try:
            with undisturbed():
                self.choices = work(Options(stop=self.stop, on_progress=self._hear))
        except InputError as error:
            self.faults = error.faults
        except NoPlanError as error:
            self.faults = str(error).splitlines()
        except Exception as error:
            self.faults = [unforeseen(error, "Nothing has been changed")]

    def _hear(self, progress: Progress) -> None:
        if progress.cost is not None and [progress.cost] != self.costs[-1:]:
            self.costs.append(progress.cost)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def is_done(self) -> bool:
        return not self._thread.is_alive()

    def end(self) -> None:
        self.stop.cancel()
        self._thread.join(_PATIENCE_SECONDS)
