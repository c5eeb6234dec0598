"""Running many jobs through a standard executor, without losing one to another's failure."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any

from cpmelt.cores import cores
from cpmelt.extras import require
from cpmelt.options.option import whole_option
from heuristics.problem import InputError

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.25
_MOST_ON_WINDOWS = 61


@dataclass
class Sweep:
    """What each job returned or why it failed, by its key."""

    done: dict[Any, Any] = field(default_factory=dict)
    failed: dict[Any, str] = field(default_factory=dict)
    interrupted: bool = False


def sweep(
    jobs: Mapping[Any, Callable[[], object]],
    executor: Executor,
    on_each: Callable[[Sweep], None] = lambda so_far: None,
) -> Sweep:
    """Run the jobs. Ctrl-C ends the sweep, with the unfinished jobs among the failed."""
    outcome, futures = Sweep(), {}
    try:
        futures = {executor.submit(job): key for key, job in jobs.items()}
        for future in _as_completed(set(futures)):
            try:
                outcome.done[futures[future]] = future.result()
            except (Exception, CancelledError) as error:
                outcome.failed[futures[future]] = f"{type(error).__name__}: {error}"
            on_each(outcome)
    except KeyboardInterrupt:
        outcome.interrupted = True
        for future in futures:
            future.cancel()
        unfinished = (key for key in jobs if key not in outcome.done and key not in outcome.failed)
        outcome.failed.update(dict.fromkeys(unfinished, "interrupted"))
    outcome.done = {key: outcome.done[key] for key in jobs if key in outcome.done}
    return outcome


def _as_completed(pending: set[Future[Any]]) -> Iterator[Future[Any]]:
    """On Windows, a wait without a timeout is deaf to Ctrl-C."""
    while pending:
        done, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
        yield from done


class InProcess(Executor):
    """Runs each job at once, so a script that uses it needs no main guard."""

    def submit(self, job: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(job(*arguments, **keywords))
        except Exception as error:
            future.set_exception(error)
        return future


def chosen_executor(workers: int | None, dask: str | None) -> AbstractContextManager[Executor]:
    if dask:
        return dask_executor(dask)
    return local_executor(None if workers is None else whole_option("workers", workers, 1, 1024))


@contextmanager
def local_executor(workers: int | None = None) -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")
    others = set(context.active_children())
    size = workers or cores()
    size = min(size, _MOST_ON_WINDOWS) if sys.platform == "win32" else size
    executor = ProcessPoolExecutor(size, context, _follow_parent)
    try:
        yield executor
    finally:
        for process in set(context.active_children()) - others:
            process.kill()
        executor.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """The cluster whose scheduler is at `address`. Its workers need cpmelt installed."""
    distributed = require("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
