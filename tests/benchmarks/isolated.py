"""Running a peer in a process of its own, which loads only that peer's solver."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

# Building a large model can overrun a peer's limit; after this much more it is stopped.
GRACE_SECONDS = 20
NO_ANSWER = {"cost": None, "bound": None, "optimal": False, "trace": []}


def run_peer(module, problem, weeks, seconds, *others):
    try:
        done = subprocess.run(
            [sys.executable, "-m", __name__, module],
            input=pickle.dumps((problem, weeks, seconds, *others)),
            stdout=subprocess.PIPE,
            cwd=Path(__file__).parents[2],
            timeout=seconds + GRACE_SECONDS,
            check=True,
        )
    except subprocess.TimeoutExpired:
        return {**NO_ANSWER, "seconds": seconds}
    return pickle.loads(done.stdout)


if __name__ == "__main__":
    solve = import_module(f"tests.benchmarks.{sys.argv[1]}").solve
    pickle.dump(solve(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
