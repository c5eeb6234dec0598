"""Small books and shops for tests, fixed and random."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from random import Random

from cpmelt import read_problem
from cpmelt.files import read_book
from heuristics import (
    Costs,
    Furnace,
    Grade,
    Ingot,
    MixLimit,
    Outage,
    PlateType,
    Problem,
    Shop,
    WeekTask,
    default_shop,
)

ROOT = Path(__file__).parent.parent
FORGE = default_shop()
FOUNDRY = Shop(6, 125, 145)
MONDAY = date(2027, 3, 1)
WORKS_FOLDER = ROOT / "instances" / "works"
TINY_OPTIMA = {"tiny-1": Decimal("52.78"), "tiny-2": Decimal("29.9"), "tiny-3": Decimal("105.9")}
WORKS = 100_000
"""From this seed on, a random problem also has days, furnaces, busy moulds or stock."""


def seeds(plain, works):
    """The `plain` seeds, and so many of works."""
    return [*plain, *range(WORKS + plain[0], WORKS + plain[0] + works)]


def ingot(id_, weight, diameter=60, grade="A", due=1, **others):
    return Ingot(id_, weight, grade, due, diameter, **others)


def lot(prefix, count, weight, diameter=60, **others):
    return [ingot(f"{prefix}{n}", weight, diameter, **others) for n in range(count)]


def book_path(name):
    return ROOT / "instances" / f"forge-{name}.csv"


def forge_book(name, **options):
    return Problem(read_book(book_path(name), FORGE).ingots, **options)


def works_book(name):
    book, shop, stock = (WORKS_FOLDER / f"{name}{end}" for end in (".csv", ".toml", "-stock.csv"))
    return read_problem(book, shop=shop, start=MONDAY, stock=stock if stock.exists() else None)


def task_of(problem, reward=1000, **options):
    """Week 1 with every released ingot as a candidate."""
    candidates = tuple(i for i in problem.ingots if problem.may_pour(i, 1))
    return WeekTask(problem, 1, candidates, {i.id: Decimal(reward) for i in candidates}, **options)


def random_shop(random):
    plates = []
    for number in range(random.choice((0, 1, 2, 2, 3))):
        low = random.randint(1, 3)
        plates.append(
            PlateType(
                name=f"T-{number}",
                count=random.randint(1, 2),
                ingots=random.randint(1, 3),
                diameters=(low, random.choice((low, low + 1, float("inf")))),
                max_load=random.choice((None, random.randint(8, 16))),
                open_runners=random.random() < 0.4,
            )
        )
    heats, most = random.randint(1, 4), random.randint(10, 14)
    outages = [
        Outage(
            week, random.randint(0, heats), {p.name: random.randint(0, p.count) for p in plates[:1]}
        )
        for week in (1, 2, 3)
        if random.random() < 0.12
    ]
    limits = [
        MixLimit("thin", diameters=(1, 2), max_ingots=random.randint(1, 2)),
        MixLimit("rolls", column="product", values=("roll",), max_tons=random.randint(8, 20)),
    ]
    limits = [limit for limit in limits if random.random() < 0.15]
    least = most - random.choice((0, 1, 2, 4))
    return Shop(heats, least, most, random.random() < 0.7, plates, outages, limits)


def random_ingots(random, shop, count):
    grades, ingots = "ABC"[: random.randint(1, 3)], []
    for _ in range(20 * count):
        if ingots and random.random() < 0.25:
            drawn = replace(ingots[-1], id=f"N{len(ingots)}")
        else:
            release = random.choice((1, 1, 1, 1, 2, 3, 9))
            drawn = Ingot(
                f"N{len(ingots)}",
                Decimal(random.randint(2, random.choice((8, 14, 22))))
                + Decimal(random.choice(("0", "0", "0.5", "0.001"))),
                random.choice(grades),
                due=random.choice((-1, 0, 1, 1, 2, 3, 40)),
                diameter=random.randint(1, 4),
                release=release,
                frozen=random.choice((None,) * 8 + (release, release + 1)),
                priority=random.choice((1, 1, 1, 2, "0.5", 0)),
                height=random.choice((None, None, 1, 2)),
                alt_grades=tuple(random.sample(grades, random.randint(0, 1))),
                extra={"product": random.choice(("roll", "shaft"))},
            )
        if len(ingots) < count and not shop.refusal(drawn):
            ingots.append(drawn)
    return ingots


def random_problem(seed, most_ingots=6):
    """Every rule and option turns up over a few dozen seeds."""
    random = Random(seed)
    shop = random_shop(random)
    ingots = random_ingots(random, shop, random.randint(max(1, most_ingots - 3), most_ingots))
    previous = {i.id: random.randint(1, 4) for i in ingots} if random.random() < 0.15 else {}
    problem = Problem(
        ingots,
        shop,
        Costs(random.choice((1, 1, 2, "0.3", 0)), random.choice((1, 3, 10, 0)), "0.1", 2),
        max_waste=random.choice((None, None, 0, 2)),
        consolidate=random.random() < 0.3,
        previous_weeks=previous,
    )
    if random.random() < 0.3:
        grades = [Grade(name, random.choice((0, "0.5", 3, 7))) for name in "AB"]
        problem = replace(problem, shop=replace(shop, grades=grades))
    if random.random() < 0.3:
        # Brute force goes through every week up to the last due one.
        near = [replace(i, due=random.randint(3, 9)) if i.due > 9 else i for i in ingots]
        early, most = random.choice(((0, 0), (0, 2), ("0.1", None), (1, None), ("0.25", 3)))
        costs = replace(problem.costs, early=early)
        problem = replace(problem, ingots=near, costs=costs, max_early=most)
    return problem if seed < WORKS else _as_works(random, problem)


def _works_shop(random, shop):
    if random.random() < 0.7:
        [only] = shop.furnaces
        main = replace(only, name="main", heats=min(3, only.heats))
        main = replace(main, combine_heats=random.randint(1, 3), heat_cost=random.choice((0, 2)))
        most = random.randint(4, 9)
        sizes = random.randint(1, 2), most - random.randint(0, 3), most, random.randint(1, 2)
        small = Furnace("small", *sizes, random.choice((0, "0.5", 3)), random.choice(((), "A")))
        outages = [
            Outage(o.week, None, o.plates, o.week + random.randint(0, 2), {"main": o.heats // 2})
            for o in shop.outages
        ]
        furnaces = random.sample([main, small], 2)
        shop = Shop(furnaces=furnaces, plates=shop.plates, outages=outages, limits=shop.limits)
    if random.random() < 0.6:
        days = random.choice((None, ("Mon", "Tue", "Wed", "Thu", "Fri"), ("Mon", "Wed", "Sat")))
        start = MONDAY + timedelta(days=random.randint(0, 6))
        holidays = [start + timedelta(days=n) for n in range(4) if random.random() < 0.15]
        shop = replace(shop, period="day", working_days=days, holidays=holidays, start=start)
    limits = [
        MixLimit("moulds", diameters=(2, 3), max_ingots=random.randint(1, 2), busy=2),
        MixLimit(
            "patterns",
            column="pattern",
            each=True,
            max_ingots="cap",
            busy=random.choice((1, "cooling")),
        ),
        MixLimit("pit", column="product", values=("shaft",), max_tons=22, busy="cooling"),
    ]
    return replace(shop, limits=(*shop.limits, *(x for x in limits if random.random() < 0.4)))


def _as_works(random, problem):
    caps, twins = {"p": "1", "q": "2", "": "1"}, {}

    def with_cells(piece):
        pattern = random.choice(list(caps))
        cells = {"pattern": pattern, "cap": caps[pattern], "cooling": str(random.randint(1, 3))}
        cells = twins.setdefault((piece.weight, piece.due), cells)
        return replace(
            piece, extra={**piece.extra, **cells}, release=min(piece.release, piece.frozen or 4)
        )

    shop = _works_shop(random, problem.shop)
    prices = {grade.name: grade.waste_cost for grade in problem.shop.grades}
    grades = [Grade(name, prices.get(name), random.randint(0, 2)) for name in "ABC"]
    shop = replace(shop, grades=grades)
    size = len(problem.ingots)
    spare = [replace(i, id=f"S{i.id}", frozen=None) for i in random_ingots(random, problem.shop, 3)]
    pieces = [with_cells(piece) for piece in (*problem.ingots, *spare)]
    ingots, spare = (
        [i for i in part if not shop.refusal(i)] for part in (pieces[:size], pieces[size:])
    )
    stock = spare[1 : 1 + random.choice((0, 1, 2))]
    return replace(
        problem,
        shop=shop,
        ingots=ingots[: max(3, size - len(stock))],
        stock=stock,
        costs=replace(problem.costs, stock=random.choice((None, None, 0, "0.6"))),
        elsewhere={0: tuple(spare[:1])} if random.random() < 0.3 else {},
    )
