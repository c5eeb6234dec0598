"""`horizon` with and without past orders, week by week, on streams that it was not tuned on."""

from functools import partial
from random import Random
from statistics import mean, stdev

from scipy import stats

from cpmelt import Effort, Problem
from cpmelt.executors import InProcess, local_executor, sweep
from cpmelt.files import BookOptions, read_book
from cpmelt.research.streams import order_stream
from cpmelt.simulation.contest import hindsight, play
from cpmelt.simulation.policies import Policy
from cpmelt.simulation.world import World
from heuristics import Costs
from tests.benchmarks.common import shown
from tests.shops import FORGE, ROOT

EFFORT = Effort(time_limit=3, workers=1)
PLAIN, PAST = Policy("horizon"), Policy("horizon", "past orders")
MIX = Policy("horizon", "the book's mix")
# The forecast was tuned on seeds below 300.
SEEDS = range(1_000, 1_012)


def shape(seed):
    random = Random(seed)
    return {
        "load": random.choice((0.55, 0.65, 0.75, 0.85)),
        "grades": random.choice((10, 14, 18, 24, 30)),
        "notice": random.choice(((0, 4), (1, 4), (1, 6), (2, 8))),
        "mixed": random.random() < 0.25,
    }


def world_of(stream, shift=False, move_cost=0):
    if stream in SEEDS:
        book = order_stream(seed=stream, shift=shift, **shape(stream))
    else:
        path = ROOT / "instances" / "streams" / f"stream-{stream}.csv"
        book = read_book(path, FORGE, BookOptions(ordered="need")).ingots
    return World.of(Problem((), costs=Costs(move=move_cost)), book)


def costs_in(world, policies):
    played, failed = play(world, policies, EFFORT, InProcess())
    assert not failed, failed
    return {policy: float(each.result.objective) for policy, each in played.items()}


def all_costs(stream):
    world = world_of(stream)
    known = hindsight(world, [], Effort(time_limit=1, workers=1))
    return costs_in(world, [PLAIN, PAST, MIX]) | {"hindsight": float(known.objective)}


def costs_after_a_shift(stream):
    return costs_in(world_of(stream, shift=True), [PLAIN, PAST])


def on_each(streams, job):
    with local_executor() as executor:
        outcome = sweep({stream: partial(job, stream) for stream in streams}, executor)
    assert not outcome.failed, outcome.failed
    return outcome.done


def savings(found, policy=PAST, against=PLAIN):
    return [1 - each[policy] / each[against] for each in found.values()]


def summary(name, shares):
    """The mean with its 95% confidence interval, by Student's t."""
    half = stats.t.ppf(0.975, len(shares) - 1) * stdev(shares) / len(shares) ** 0.5
    interval = f"{mean(shares) - half:.1%} to {mean(shares) + half:.1%}"
    return [name, len(shares), f"{mean(shares):.1%}", interval, f"{min(shares):.1%}"]


def run(card):
    fixed, generated = range(1, 5), SEEDS if card.full else ()
    found = on_each([*fixed, *generated], all_costs)
    columns = PLAIN, MIX, PAST, "hindsight"
    rows = [
        [str(s), *map(str, shape(s).values() if s in SEEDS else [""] * 4)]
        + [shown(each[column], 0) for column in columns]
        for s, each in found.items()
    ]
    header = ["Stream", ">Load", ">Grades", "Notice", "Mixed"]
    card.table("Streams", [*header, ">horizon", ">Mix", ">Past", ">Hindsight"], rows)
    shares = savings(found)
    rows = [
        summary("Past orders", shares),
        summary("The book's mix", savings(found, MIX)),
        summary("Hindsight", savings(found, "hindsight")),
    ]
    if card.full:
        shifted = on_each(generated[:8], costs_after_a_shift)
        rows.append(summary("A shift of the mix", savings(shifted)))
    card.table("Under horizon's cost", ["Case", ">Streams", ">Mean", ">95%", ">Least"], rows)
    card.target("past orders save 30% on average", f"{mean(shares):.1%}", mean(shares) >= 0.3)
    card.target("dearer on no stream", f"at least {min(shares):.1%} cheaper", min(shares) >= 0)
