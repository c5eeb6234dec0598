"""Worker processes for the other cores.

They are plain subprocesses, so a user's script needs no main guard. Each ends when its pipe closes,
so none outlives the planner, however that stops.
"""

import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any, Self

from cpmelt.cores import cores
from cpmelt.horizon import tuning
from cpmelt.horizon.workers.channel import Channel, Logged
from cpmelt.mishaps import log, written_down
from heuristics.problem import Budget, Problem

Job = Callable[[Channel], None]


def spare_workers(problem: Problem, workers: int | None, budget: Budget) -> int:
    """The processes worth starting beside this one."""
    is_too_short = budget.remaining < tuning.FEWEST_SECONDS_FOR_WORKERS
    return 0 if is_too_short else _spare_cores(problem, workers, budget)


def suits_a_thread(problem: Problem, workers: int | None, budget: Budget) -> bool:
    """In place of them. It starts at once, but runs Python only in turns with this one."""
    spare, (least, most) = _spare_cores(problem, workers, budget), tuning.SECONDS_FOR_A_THREAD
    most = most if spare == 1 else tuning.FEWEST_SECONDS_FOR_WORKERS
    is_small = len(problem.ingots) <= tuning.MOST_INGOTS_FOR_A_THREAD
    return spare > 0 and is_small and least < budget.remaining < most


def _spare_cores(problem: Problem, workers: int | None, budget: Budget) -> int:
    """A repeatable search runs alone."""
    if budget.repeatable or len(problem.ingots) < tuning.FEWEST_INGOTS_FOR_WORKERS:
        return 0
    return min(tuning.MOST_WORKERS, workers or cores()) - 1


class WorkerPool:
    """Starts its workers at once, so that they load while the first plan is made."""

    def __init__(self, problem: Problem, size: int) -> None:
        self.problem, self.size = problem, size
        self.channels: list[Channel] = []
        self.lost: set[int] = set()
        self._closing = False
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            try:
                if self.size:
                    errors = stack.enter_context(TemporaryFile())
                    stack.callback(self._tell_of_the_lost, errors)
                for _ in range(self.size):
                    self._start(stack, errors)
            except OSError as error:
                log.warning("a worker process could not start (%s); the rest went on", error)
                self.size = len(self.channels)
            self._stack = stack.pop_all()
        return self

    def _start(self, stack: ExitStack, errors: IO[bytes]) -> None:
        # One thread each for numpy: the workers already fill the cores.
        settings = {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "cpmelt.horizon.workers.process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env={**os.environ, **settings},
            # Ctrl-C is for the planner alone. Windows has no sessions, and only it has the flag.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert process.stdin is not None
        assert process.stdout is not None
        channel = Channel(self.problem, process.stdout, process.stdin)
        for ending in (channel.close, process.wait, process.kill):
            stack.callback(ending)
        channel.send_bytes(pickle.dumps(self.problem))
        self.channels.append(channel)

    def employ(self, job: Callable[[int], Job], on_message: Callable[[Any], object]) -> None:
        """Give worker number n, from 1, `job(n)`: a callable that can be pickled."""

        def hear(message: object) -> None:
            if isinstance(message, Logged):
                log.log(*message)
            else:
                on_message(message)

        for number, channel in enumerate(self.channels, 1):
            channel.send(job(number))
            channel.listen(hear, partial(self._ended, number))

    def _ended(self, number: int) -> None:
        if not self._closing:
            self.lost.add(number)

    def tell(self, message: object) -> None:
        for number, channel in enumerate(self.channels, 1):
            if number not in self.lost:
                channel.send(message)

    def __exit__(self, *_: object) -> None:
        self._closing = True
        self._stack.close()

    def _tell_of_the_lost(self, errors: IO[bytes]) -> None:
        if self.lost:
            message = f"{len(self.lost)} of {self.size} worker processes died; the rest went on"
            errors.seek(0)
            if last_words := errors.read().decode(errors="replace"):
                message += f". {written_down(last_words)}"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
