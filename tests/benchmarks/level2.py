"""The exact Level II against the thesis's programme on HiGHS."""

import time
from statistics import median

from cpmelt import ExactLevel2, Problem
from cpmelt.level2.model import PeriodModel
from heuristics import Packer, SearchSettings
from heuristics.knapsack import Knapsack, by_index, within_cutoff
from tests.benchmarks.common import REFERENCE, shown, thesis
from tests.benchmarks.isolated import run_peer
from tests.shops import forge_book, task_of

REWARD, PEER_SECONDS, REPEATS = 50, 20, 5


def selections():
    """The knapsack's first choice in each of the first three weeks of the thesis's plan."""
    settings = SearchSettings()
    for name in REFERENCE:
        problem, week_of = forge_book(name), thesis(name, None).plan.week_of()
        capacity = round(settings.capacity * problem.shop.heats_per_week * problem.shop.max_mass)
        for week in (1, 2, 3):
            pool = within_cutoff(
                [i for i in problem.ingots if week_of[i.id] >= week], week, settings.cutoff
            )
            ranked = by_index(pool, {ingot.id: ingot.due for ingot in pool}, settings)
            yield f"{name}/{week}", Problem(Knapsack(problem.shop).select(ranked, capacity, [], ()))


def timed(job):
    """The answer and the median time."""
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - started)
    return answer, median(times)


def measure(problem):
    task = task_of(problem, REWARD)
    packed, packing = timed(lambda: Packer(judge="objective").solve(task).week)
    result, exact = timed(lambda: ExactLevel2().solve(task))
    return {
        "result": result,
        "packed": task.objective(packed),
        "exact": exact,
        "packing": packing,
        "building": timed(lambda: PeriodModel(task, packed).hint(packed))[1],
        "unhinted": timed(lambda: ExactLevel2(hint=False).solve(task))[1],
    }


def run(card):
    ours, peers, rows = [], [], []
    for index, (name, problem) in enumerate(selections()):
        own = measure(problem)
        ours.append(own)
        if card.full or index % 6 == 0:
            peer = run_peer("thesis_programme", problem, 1, PEER_SECONDS, REWARD)
            peers.append((own, peer))
            seconds = shown(peer["seconds"]) + " (limit)" * (not peer["optimal"])
            rows.append(
                [
                    name,
                    len(problem.ingots),
                    own["packed"],
                    own["result"].bound,
                    shown(1000 * own["exact"]),
                    shown(peer["cost"]),
                    seconds,
                ]
            )
    card.table(
        "Level II", ["Selection", ">Ingots", ">Packer", ">Exact", ">ms", ">HiGHS", ">s"], rows
    )
    ms = {
        key: shown(1000 * median(own[key] for own in ours))
        for key in ("exact", "packing", "building", "unhinted")
    }
    card.note(
        f"Median ms: {ms['exact']} in all, of which packer {ms['packing']} and "
        f"model {ms['building']}; {ms['unhinted']} without the hint."
    )
    unbeaten = sum(own["packed"] == own["result"].bound for own in ours)
    card.note(f"The packer alone is optimal on {unbeaten} of {len(ours)}.")
    proven = sum(own["result"].status == "optimal" for own in ours)
    card.target("all proven optimal", f"{proven} of {len(ours)}", proven == len(ours) >= 24)
    ratio = median(peer["seconds"] / own["exact"] for own, peer in peers)
    card.target("600 times faster than HiGHS", f"{ratio:,.0f} times, on {len(peers)}", ratio >= 600)
    both = [
        abs(float(own["result"].bound) - peer["cost"]) < 1e-3
        for own, peer in peers
        if peer["optimal"]
    ]
    card.target("equal optima where both finish", f"{sum(both)} of {len(both)}", all(both))
    hint_under_a_limit(card)


def hint_under_a_limit(card):
    rows = []
    for name in ("100a", "150a", "300a"):
        task = task_of(forge_book(name), REWARD)
        weeks = [ExactLevel2(effort=0.02, hint=hint).solve(task).week for hint in (True, False)]
        packed = Packer(judge="objective").solve(task).week
        rows.append([name, *map(task.objective, (packed, *weeks))])
    card.table(
        "A whole book as one week, stopped early",
        ["Book", ">Packer", ">With hint", ">Without"],
        rows,
    )
