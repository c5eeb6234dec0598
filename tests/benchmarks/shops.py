"""`horizon` in other shops: fixed ones against the counting model, and a sweep of random ones."""

from statistics import mean, median

from cpmelt import Budget, Effort, ExactLevel2, Problem, read_problem, solve
from cpmelt.planner.carry_over import most_of
from cpmelt.research.random_shops import random_shop
from heuristics import Plan, Result
from tests.benchmarks.common import judge_the_worst, shown
from tests.benchmarks.isolated import run_peer
from tests.shops import ROOT, forge_book

FOLDER = ROOT / "instances" / "shops"
OPTIONS = {
    "allowance": {"max_waste": 15},
    "consolidate": {"consolidate": True},
    "outage": {"waste_cost": 0},
}
OUTAGE_OPTIMUM = 2_720_010
# The search was tuned on seeds below 100.
SWEEP = range(1_000, 1_020)


def shop_book(name):
    shop = FOLDER / f"{name}.toml"
    return read_problem(
        FOLDER / f"{name}.csv", shop=shop if shop.exists() else None, **OPTIONS.get(name, {})
    )


def references():
    """By book, the costs of release 0.1 and of the counting model's prototype."""
    rows = (row.split("|") for row in (FOLDER / "README.md").read_text().splitlines())
    return {
        r[1].strip(" `"): (float(r[-3]), float(r[-2]))
        for r in rows
        if r[4:] and r[-2].strip()[:1].isdigit()
    }


def counted(problem, weeks, seconds):
    """The counting model's plan. What a week cannot pour goes on to the next."""
    week_of = run_peer("counting_model", problem, weeks, seconds)
    if not week_of or "seconds" in week_of:
        return None
    poured, left = [], list(problem.ingots)
    while left:
        number = len(poured) + 1
        task = most_of(
            problem, number, [i for i in left if week_of[i.id] <= number], False, Budget(2)
        )
        poured.append(ExactLevel2().solve(task).week)
        left = [ingot for ingot in left if ingot not in set(poured[-1].ingots)]
    return Result.of(problem, Plan(tuple(poured)), "counting", 0).objective


def run(card):
    rows, gaps, beaten, known = [], [], 0, references()
    names = list(known) if card.full else ["ingots-a"]
    for name in names:
        problem = shop_book(name)
        result = solve(problem, "horizon", Effort(30))
        peer = counted(problem, result.plan.last_week + 1, 30 if card.full else 10)
        beaten += float(result.objective) <= min(*known[name], peer or float("inf"))
        gaps.append(result.gap)
        figures = result.objective, result.bound, f"{result.gap:.1%}", shown(result.seconds)
        rows.append([name, *known[name], peer, *figures])
    header = ["Book", ">Release", ">Prototype", ">Peer", ">Cost", ">Bound", ">Gap", ">s"]
    card.table("Other shops", header, rows)
    card.target("at or below release and peer", f"{beaten} of {len(names)}", beaten == len(names))
    card.target("mean gap at most 15%", f"{mean(gaps):.1%}", mean(gaps) <= 0.15)
    outage = solve(shop_book("outage"), "horizon", Effort(10))
    found = f"{outage.objective:,}, {outage.status}, in {outage.seconds:.1f} s"
    card.target("outage proven in 10 s", found, outage.bound == outage.objective == OUTAGE_OPTIMUM)
    mill, forge = solve(shop_book("mill"), "thesis"), solve(forge_book("300a"), "thesis")
    times = f"{mill.seconds:.1f} s, {mill.seconds / forge.seconds:.1f} times forge-300a's"
    card.target("thesis on mill well under 26 s", times, mill.seconds <= 13)


def swept_problem(seed):
    shop, ingots = random_shop(seed=seed)
    return Problem(ingots, shop, consolidate=seed % 3 == 0)


def run_sweep(card):
    rows, results = [], []
    for seed in SWEEP if card.full else SWEEP[:3]:
        problem = swept_problem(seed)
        results.append(result := solve(problem, "horizon", Effort(15 if card.full else 5)))
        shop, pieces = problem.shop, len(problem.ingots) / result.figures.heats
        shape = len(problem.ingots), shop.heats_per_week, len(shop.plates), round(pieces)
        rows.append([str(seed), *shape, result.objective, shown(result.bound), f"{result.gap:.1%}"])
    header = ["Seed", ">Ingots", ">Heats", ">Types", ">Pieces", ">Cost", ">Bound", ">Gap"]
    card.table("Random shops", header, rows)
    gaps, proven = [r.gap for r in results], sum(r.status == "optimal" for r in results)
    card.note(
        f"Gap: median {median(gaps):.1%}, worst {max(gaps):.1%}; {proven} of {len(gaps)} proven."
    )
    judge_the_worst(card, "random shops", results)
