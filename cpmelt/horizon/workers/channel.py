"""Messages between two processes that plan the same problem, over a pair of pipes."""

import os
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from queue import SimpleQueue
from typing import IO, Any, NamedTuple

from heuristics.problem import Ingot, Problem


class Logged(NamedTuple):
    """By a worker, for the planner's own log."""

    level: int
    text: str


def leave() -> None:
    """End this process at once, whatever a solver is doing on another thread."""
    os._exit(0)


class _Writer(pickle.Pickler):
    """Both ends have the book, so an ingot travels as its id."""

    def persistent_id(self, obj: object) -> str | None:
        return obj.id if isinstance(obj, Ingot) else None


class _Reader(pickle.Unpickler):
    def __init__(self, pipe: IO[bytes], problem: Problem) -> None:
        super().__init__(pipe)
        self.ingots = problem.by_id

    def persistent_load(self, pid: str) -> Ingot:
        return self.ingots[pid]


class Channel:
    """Threads do the reading and writing, so that neither process ever waits for the other."""

    def __init__(self, problem: Problem, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self.problem, self.incoming, self.outgoing = problem, incoming, outgoing
        self._queue: SimpleQueue[bytes | None] = SimpleQueue()
        self._threads = [threading.Thread(target=self._write, daemon=True)]
        self._threads[0].start()

    def send(self, message: object) -> None:
        data = BytesIO()
        _Writer(data).dump(message)
        self.send_bytes(data.getvalue())

    def send_bytes(self, data: bytes) -> None:
        self._queue.put(data)

    def _write(self) -> None:
        with suppress(OSError), self.outgoing:
            while (data := self._queue.get()) is not None:
                self.outgoing.write(data)
                self.outgoing.flush()

    def receive(self) -> Any:
        return _Reader(self.incoming, self.problem).load()

    def listen(
        self, on_message: Callable[[Any], object], on_end: Callable[[], None] = leave
    ) -> None:
        self._threads.append(
            threading.Thread(target=self._read, args=(on_message, on_end), daemon=True)
        )
        self._threads[-1].start()

    def _read(self, on_message: Callable[[Any], object], on_end: Callable[[], None]) -> None:
        try:
            with suppress(EOFError, pickle.UnpicklingError), self.incoming:
                while True:
                    on_message(self.receive())
        finally:
            on_end()

    def close(self) -> None:
        """Wait for both threads. The other process must have ended."""
        self._queue.put(None)
        for thread in self._threads:
            thread.join()
        self.incoming.close()
