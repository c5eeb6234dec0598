"""The folder as the board last read it, and the work that goes on behind the page."""

import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Self

from cpmelt.api.opening import ready
from cpmelt.board.chores import Chores
from cpmelt.board.jobs import Job, Work
from cpmelt.files.source import Loaded
from cpmelt.folder.folder import Folder
from cpmelt.folder.proposal import OutdatedError, Proposal
from cpmelt.folder.revisions import Revisions
from cpmelt.options import Options
from cpmelt.orders.situation import Situation
from heuristics.problem import InputError, NoPlanError

_MOST_UPLOADS = 4


class Desk:
    """A situation is kept only for as long as its `state` is the folder's, and for one day."""

    def __init__(self, path: Path, on: date | None = None) -> None:
        self.path, self.on, self.chores = path, on, Chores(path)
        self.job: Job | None = None
        self._known: tuple[tuple[str, date], Situation] | None = None
        self._uploads: dict[str, Loaded] = {}
        self._lock = threading.RLock()

    def __enter__(self) -> Self:
        self.chores.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.leave_job()
        self.chores.finish()

    @property
    def is_made(self) -> bool:
        return bool(Revisions(self.path).all())

    def folder(self, state: str | None = None) -> Folder:
        """With the `state` that a page shows, it must not have changed since."""
        folder = Folder(self.path)
        if state not in (None, folder.state):
            raise OutdatedError(self.path)
        return folder

    def situation(self, folder: Folder) -> Situation:
        with self._lock:
            if self._known is None or self._known[0] != (folder.state, date.today()):
                saved = folder.situation(Options(on=self.on))
                self._remember(folder.state, ready(saved, is_completed=True))
            assert self._known is not None
            return self._known[1]

    def readable_situation(self) -> Situation | None:
        with suppress(InputError, NoPlanError):
            return self.situation(self.folder())
        return None

    def _remember(self, state: str, situation: Situation) -> None:
        self._known = (state, date.today()), situation
        self.chores.attend_to(situation)

    @contextmanager
    def changing(self, state: str) -> Iterator[Folder]:
        with self.chores.paused(), self._lock, Folder.changing(self.path) as folder:
            if folder.state != state:
                raise OutdatedError(self.path)
            yield folder

    def change(self, state: str, make: Callable[[Situation], tuple[Situation, str]]) -> None:
        """For a change by hand, which leaves all but the plan as it was read."""
        with self.changing(state) as folder:
            after, what = make(self.situation(folder))
            folder.add(after, what, with_views=False)
            self._remember(Folder(self.path).state, after)

    def take(self, proposal: Proposal) -> None:
        with self.changing(proposal.state) as folder:
            proposal.add_to(folder, with_views=False)

    def start_job(self, kind: str, work: Work) -> Job:
        with self._lock:
            if self.job and not self.job.is_done:
                raise InputError("another search is running; stop it, or wait for it")
            self.job = Job(kind, work, self.chores.paused)
            return self.job

    def job_named(self, id_: str) -> Job:
        if (job := self.job) is None or job.id != id_:
            raise OutdatedError(self.path)
        return job

    def leave_job(self) -> None:
        job, self.job = self.job, None
        if job:
            job.end()

    def keep_upload(self, file: Loaded) -> str:
        with self._lock:
            latest = list(self._uploads.items())[1 - _MOST_UPLOADS :]
            self._uploads = dict([*latest, (id_ := secrets.token_hex(8), file)])
        return id_

    def upload(self, id_: str) -> Loaded:
        if (file := self._uploads.get(id_)) is None:
            raise InputError("that file is no longer at hand; drop it again")
        return file
