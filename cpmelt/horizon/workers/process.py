"""A worker process: take the problem and a job from standard input, and work until it closes."""

import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading
import traceback


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # before the slow imports
    faulthandler.enable()  # the planner keeps the standard error of a worker that dies
    gc.disable()  # as in cli/entry.py
    import cpmelt.horizon.search  # noqa: F401 - loaded while the planner makes its first plan
    from cpmelt.horizon.workers.channel import Channel, Logged, leave
    from cpmelt.mishaps import heard_by

    gc.freeze()
    gc.enable()
    # Whatever a native library prints must not land among the messages.
    outgoing = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    # On Windows, loading SciPy or numpy can hang while another thread waits on standard input.
    incoming = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    try:
        channel = Channel(pickle.load(incoming), incoming, outgoing)
        with heard_by(lambda level, text: channel.send(Logged(level, text))):
            channel.receive()(channel)
        threading.Event().wait()
    except (EOFError, pickle.UnpicklingError):
        pass
    except Exception:
        traceback.print_exc()
    leave()


if __name__ == "__main__":
    main()
