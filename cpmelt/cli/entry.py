"""From arguments to an exit status. The solvers load only once the arguments are good."""

import gc
import logging
import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module

from cpmelt.cli.parser import build_parser
from cpmelt.mishaps import heard_by, unforeseen
from cpmelt.words.messages import as_flag, worded

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(argv: Sequence[str] | None = None) -> int:
    """0 when done, 1 when a plan breaks a rule or none can exist, 2 on any other failure."""
    arguments = build_parser().parse_args(argv)
    # The search runs a process per core, so numpy's own threads would only compete with it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with _without_tracebacks():
            return _load_and_run(arguments, is_whole_process=argv is None)
    except KeyboardInterrupt:
        print("cpmelt: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
    finally:
        signal.signal(signal.SIGTERM, previous)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    def tell(level: int, message: str) -> None:
        print(f"{logging.getLevelName(level).lower()}: {message}", file=sys.stderr)

    usual = threading.excepthook
    threading.excepthook = lambda thread: thread.exc_value and unforeseen(thread.exc_value)
    try:
        with heard_by(tell):
            yield
    finally:
        threading.excepthook = usual


def _load_and_run(arguments: Namespace, *, is_whole_process: bool) -> int:
    aftermath = None
    try:
        with _loading() if is_whole_process else nullcontext():
            import_module("cpmelt.cli.commands")
        from cpmelt.folder.aftermath import watch

        source = getattr(arguments, "folder", None) or getattr(arguments, "book", None)
        aftermath = watch(source) if source else None
        return _run(arguments)
    except Exception as error:
        unforeseen(error, aftermath() if aftermath else "")
        return 2


@contextmanager
def _loading() -> Iterator[None]:
    """Modules are never garbage. To search them for it takes a fifth of a short command's time."""
    gc.disable()
    yield
    gc.freeze()
    # Nor is a large plan, which at the usual threshold is searched over and over.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()


def _run(arguments: Namespace) -> int:
    from cpmelt.cli.console import tell
    from heuristics.problem import InputError, NoPlanError

    command = getattr(import_module("cpmelt.cli.commands"), arguments.command)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # not a planner's to act on
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            return int(command(arguments) or 0)
    except ImportError as error:  # such as a checkout whose kernel is not built
        tell(f"error: {error}")
        return 2
    except (InputError, NoPlanError) as error:
        faults = error.faults if isinstance(error, InputError) else [str(error)]
        for fault in (line for each in faults for line in worded(each, as_flag).splitlines()):
            tell(f"error: {fault}")
        return 2 if isinstance(error, InputError) else 1
