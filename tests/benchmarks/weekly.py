"""The weekly method, and the fairness of the thesis baseline."""

from statistics import mean

from cpmelt import solve
from tests.benchmarks.common import REFERENCE, USUAL, best_thesis, shown, thesis
from tests.shops import forge_book

ALLOWANCES = (0, 5, 15, None)


def run(card):
    names = list(REFERENCE) if card.full else ["60a", "150a"]
    weekly = {
        (n, a): solve(forge_book(n, max_waste=a), "weekly") for n in names for a in ALLOWANCES
    }
    shares = {
        key: float(result.objective / thesis(*key).objective) for key, result in weekly.items()
    }
    rows = [
        [
            n,
            REFERENCE[n].thesis,
            best_thesis(n).objective,
            weekly[n, None].objective,
            shown(weekly[n, None].seconds),
            *(shown(shares[n, a], 2) for a in ALLOWANCES),
        ]
        for n in names
    ]
    header = ["Book", ">Reference", ">thesis", ">weekly", ">s", *(f">÷ at {a}" for a in ALLOWANCES)]
    card.table("Weekly, and its cost ÷ the thesis method's at each allowance", header, rows)
    savings = [
        1 - float(weekly[n, None].objective) / REFERENCE[n].thesis for n in names if n in USUAL
    ]
    card.target("25% under the reference on average", f"{mean(savings):.1%}", mean(savings) >= 0.25)
    card.target(
        "above the reference on no book", f"at least {min(savings):.1%} under", min(savings) >= 0
    )
    worst = max(shares.values())
    card.target("no dearer than thesis at any allowance", f"at most {worst:.2f} times", worst <= 1)
    slowest = max(result.seconds for (n, _), result in weekly.items() if n.startswith("150"))
    card.target("150 ingots within 10 s", f"{slowest:.1f} s", slowest <= 10)
    excess = mean(float(best_thesis(n).objective) / REFERENCE[n].thesis - 1 for n in names)
    card.target("thesis within 15% of the reference", f"{excess:+.1%}", excess <= 0.15)
