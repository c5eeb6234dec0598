"""Solves the books that it is asked for, with the cpmelt of the folder that it is run in.

Each line that it reads is a book's maker and arguments, a time limit and a seed, as JSON.
"""

import json
import os
import sys
from random import Random

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path[0] = os.getcwd()

from cpmelt import Effort, solve  # noqa: E402
from cpmelt.research.random_works import random_works  # noqa: E402
from tests.benchmarks.fresh import book_like, forge  # noqa: E402
from tests.benchmarks.works import pits  # noqa: E402


def one_pit(seed, count=20):
    """Stays of up to 100 days, due at random in the middle of the time that they all take."""
    random = Random(seed)
    stays = [random.randint(1, 100) for _ in range(count)]
    middle, spread = random.choice((0.2, 0.4, 0.6)), random.choice((0.1, 0.2))
    due = [round(sum(stays) * random.uniform(middle - spread, middle + spread)) for _ in stays]
    return pits({"pits": 1, "occupies": stays, "due": due})


MAKERS = {
    "forge": forge,
    "works": lambda seed: random_works(seed=seed),
    "like": book_like,
    "pit": one_pit,
}

if __name__ == "__main__":
    for line in sys.stdin:
        (maker, *arguments), seconds, seed = json.loads(line)
        result = solve(MAKERS[maker](*arguments), "horizon", Effort(seconds, seed))
        print(json.dumps([float(result.objective), float(result.bound)]), flush=True)
