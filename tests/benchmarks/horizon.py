"""The horizon method against the reference figures and two peers."""

from statistics import mean

from cpmelt import Effort, Problem, solve
from cpmelt.reports.plots import new_figure, picture
from cpmelt.research.generate import generate
from tests.benchmarks.common import OUT, REFERENCE, SMALL, USUAL, shown
from tests.benchmarks.isolated import run_peer
from tests.benchmarks.shops import shop_book
from tests.shops import forge_book

PEERS = {"thesis_programme": "HiGHS", "plain_cp_sat": "Plain CP-SAT"}
WITH_PEERS = "100a", "300a"
WITH_OPTIONS = "repeat", "allowance", "consolidate"
GENERATED = {
    "overloaded": {"load": 1.3},
    "mixed grades": {"mixed": True},
    "four grades": {"grades": 4, "load": 0.95},
    "arrivals, frozen": {"arrivals": 0.6, "frozen": 0.05},
}


def limit(name):
    return 5 if name in SMALL else 30


def run(card):
    names = list(REFERENCE) if card.full else [*SMALL, "60a", "100a"]
    ours = {name: solve(forge_book(name), "horizon", Effort(limit(name))) for name in names}
    others = {n: solve(shop_book(n), "horizon", Effort(30)) for n in WITH_OPTIONS if card.full}
    peers = {
        # A peer needs a fixed horizon, and gets the length of our plan and one week more.
        name: {
            label: run_peer(module, result.problem, result.plan.last_week + 1, limit(name))
            for module, label in PEERS.items()
        }
        for name, result in ours.items()
        if name == "40a" or (card.full and name in WITH_PEERS)
    }
    rows = [
        [
            n,
            REFERENCE[n].best if n in REFERENCE else None,
            r.objective,
            r.bound,
            f"{r.gap:.1%}",
            shown(r.seconds),
            shown(found_at(r)),
        ]
        for n, r in (ours | others).items()
    ]
    card.table(
        "Horizon", ["Book", ">Reference", ">Cost", ">Bound", ">Gap", ">s", ">Found at"], rows
    )
    rows = [
        [n, *(shown(peer[key]) for peer in both.values() for key in ("cost", "bound"))]
        for n, both in peers.items()
    ]
    card.table(
        "Peers at the same limits",
        ["Book", *(f">{p} {k}" for p in PEERS.values() for k in ("cost", "bound"))],
        rows,
    )
    slowest, proven = (
        max(ours[n].seconds for n in SMALL),
        sum(ours[n].status == "optimal" for n in SMALL),
    )
    card.target(
        "40 ingots proven within 5 s",
        f"{proven} of {len(SMALL)}, in {slowest:.1f} s",
        proven == len(SMALL),
    )
    usual = [name for name in names if name in USUAL]
    reached = sum(float(ours[name].objective) <= REFERENCE[name].best for name in usual)
    card.target("at or below the reference", f"{reached} of {len(usual)}", reached == len(usual))
    gap = mean(ours[name].gap for name in usual)
    card.target("mean proven gap at most 5%", f"{gap:.1%}", gap <= 0.05)
    gaps = [r.gap for r in (ours | others).values() if len(r.problem.ingots) >= 100]
    card.target("mean gap at most 1% from 100 ingots", f"{mean(gaps):.2%}", mean(gaps) <= 0.01)
    card.target("no gap over 3%", f"{max(gaps):.1%}", max(gaps) <= 0.03)
    usual_book = ours["100a"]
    found = f"{usual_book.status} after {usual_book.seconds:.1f} s"
    card.target("100a proven in 5 s", found, usual_book.seconds <= 5)
    overrun = max(result.seconds / limit(name) for name, result in ours.items())
    card.target("time limit kept within 5%", f"{overrun:.1%} of it", overrun <= 1.05)
    plot(ours, peers)


def run_generated(card):
    rows = []
    for label, options in GENERATED.items():
        problem = Problem(generate(120, seed=2026, **options))
        result = solve(problem, "horizon", Effort(30 if card.full else 5))
        rows.append(
            [
                label,
                solve(problem, "thesis").objective,
                result.objective,
                result.bound,
                f"{result.gap:.1%}",
                shown(result.seconds),
            ]
        )
    card.table(
        "Generated books of 120 ingots", ["Book", ">thesis", ">Cost", ">Bound", ">Gap", ">s"], rows
    )


def found_at(result):
    return min(moment.seconds for moment in result.trace if moment.cost == result.trace[-1].cost)


def plot(ours, peers):
    names = [name for name in peers if name not in SMALL[1:]]
    figure, grid = new_figure(
        -(-len(names) // 3), min(3, len(names)), 12, 3.6 * -(-len(names) // 3)
    )
    for axes, name in zip(grid.flat, names, strict=False):
        result = ours[name]
        own = [(moment.seconds, float(moment.cost), float(moment.bound)) for moment in result.trace]
        traces = {
            "cpmelt": [*own, (result.seconds, *own[-1][1:])],
            **{label: peer["trace"] for label, peer in peers[name].items()},
        }
        for colour, (label, trace) in enumerate(traces.items()):
            for column, style, what in ((1, "-", "cost"), (2, ":", "bound")):
                points = [
                    (p[0], p[column])
                    for p in trace
                    if p[column] is not None and abs(p[column]) < 1e9
                ]
                axes.step(
                    [x for x, _ in points],
                    [y for _, y in points],
                    style,
                    where="post",
                    marker="o",
                    markersize=3,
                    markevery=[-1] if points else None,
                    color=f"C{colour}",
                    label=f"{label} {what}",
                )
        axes.set(
            title=f"forge-{name}",
            xlabel="Seconds",
            ylabel="Cost",
            ylim=(0, 4 * float(result.objective)),
        )
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    (OUT / "cost-and-bound.png").write_bytes(picture(figure, ".png"))
