"""A planner who runs `update` each Monday with only the date, on streams not used in tuning."""

import tempfile
import time
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from statistics import mean, median

import cpmelt
from cpmelt import Costs, Problem, Shop
from cpmelt.files import book_csv
from cpmelt.files.shop.writer import shop_toml
from cpmelt.research.streams import order_stream
from cpmelt.simulation.policies import Policy, thesis_policies
from cpmelt.simulation.world import Decision, Play, World
from heuristics import Plan
from tests.benchmarks.common import shown
from tests.benchmarks.streams import SEEDS, costs_in, on_each, summary, world_of

START = date(2027, 3, 1)
# Pieces of 1 to 25 t in heats of 40, with prices in money. The folder was tuned on seeds below 20.
SMALL = Shop(10, 32, 40)
SMALL_STREAMS = {
    "small 1000": ({"seed": 1_000, "grades": 24, "notice": (2, 8)}, Costs(300, 200)),
    "small 1001": ({"seed": 1_001, "grades": 14, "notice": (1, 4), "pieces": 3}, Costs(300, 900)),
}
PAST, NO_PAST, OFF = "With past orders", "No past orders", "Forecast off"
REPLAN, THESIS = "replan's defaults", "thesis"


def world_for(stream):
    if stream not in SMALL_STREAMS:
        return world_of(stream, move_cost=Costs().move)
    shape, prices = SMALL_STREAMS[stream]
    return World.of(Problem((), SMALL, prices), order_stream(shop=SMALL, **shape))


def new_folder(path, world, case):
    shop, prices = world.problem.shop, world.problem.costs
    text = f"[prices]\nwaste = {prices.waste}\nlate = {prices.late}\n"
    text += "[planning]\nforecast = false\n" * (case == OFF)
    (path / "shop.toml").write_bytes(shop_toml(shop, "A synthetic shop.") + text.encode())
    cpmelt.init(path, start=START, past_orders=world.past if case == PAST else None)


def through_a_folder(world, case, **options):
    """The play, and the seconds that each Monday took. The export does not say when orders came."""
    play, seconds = Play(world), []
    with tempfile.TemporaryDirectory() as name:
        new_folder(path := Path(name), world, case)
        for week in world.weeks:
            ingots = (
                replace(i, ordered=None, release=1, extra={})
                for i in play.monday(week).problem.ingots
            )
            (path / "export.csv").write_bytes(book_csv(list(ingots)))
            on, started = START + timedelta(weeks=week - 1), time.monotonic()
            done = cpmelt.update(path, path / "export.csv", on=on, on_notice=len, **options)
            seconds.append(time.monotonic() - started)
            weeks = done.schedule.result.plan.ahead.weeks
            own = (each.restricted(world.problem.shop, world.problem.by_id) for each in weeks)
            play.follow(Decision(Plan(tuple(own))), week)
    return play, seconds


def played(job):
    """The cost, and for `update` the ingots that changed week on a mean Monday and its seconds."""
    stream, case = job
    world = world_for(stream)
    if case == REPLAN:
        return min(costs_in(world, [Policy("horizon", keep=2)]).values()), None, None
    if case == THESIS:
        free = replace(
            world, problem=replace(world.problem, costs=replace(world.problem.costs, move=0))
        )
        return min(costs_in(free, thesis_policies(free.problem, 2, "fresh")).values()), None, None
    play, seconds = through_a_folder(world, case)
    return float(play.result("update", 0).objective), play.moves / world.last_week, mean(seconds)


def run(card):
    groups = {"Shared": range(1, 5) if card.full else (1, 2)}
    groups |= {"Generated": SEEDS[:8], "Small pieces": SMALL_STREAMS} if card.full else {}
    streams = [stream for group in groups.values() for stream in group]
    cases = REPLAN, THESIS, OFF, NO_PAST, PAST
    found = on_each([(stream, case) for stream in reversed(streams) for case in cases], played)
    rows = [
        [str(s), *(shown(found[s, case][0], 0) for case in cases), *map(shown, found[s, PAST][1:])]
        for s in streams
    ]
    header = ["Stream", ">replan", ">thesis", ">Off", ">No past", ">Past", ">Moves", ">s"]
    card.table("Mondays through a folder", header, rows)

    def savings(case, against, among=streams):
        return [1 - found[s, case][0] / found[s, against][0] for s in among]

    rows = [
        summary(f"{case}, against {against}: {name.lower()}", savings(case, against, among))
        for case in (PAST, NO_PAST)
        for against in (REPLAN, THESIS, OFF)
        for name, among in {**groups, "All": streams}.items()
    ]
    card.table("What update saves", ["Case", ">Streams", ">Mean", ">95%", ">Least"], rows)
    for against, goal in ((REPLAN, 0.5), (THESIS, 0.35)):
        saved = mean(savings(PAST, against))
        card.target(f"{PAST}: {goal:.0%} under {against}", f"{saved:.1%}", saved >= goal)
    for case in (PAST, NO_PAST):
        moves = [found[stream, case][1] for stream in streams]
        measured = f"{mean(moves):.1f}, and at most {max(moves):.1f} on a stream"
        card.target(f"{case}: at most 5 ingots move on a mean Monday", measured, max(moves) <= 5)
    least = min(savings(NO_PAST, OFF))
    card.target("never dearer than with the forecast off", f"at least {least:.1%} less", least >= 0)


def run_years(card):
    """The search is held short, so that the time is that of reading and writing the folder."""
    weeks = 104 if card.full else 30
    world = World.of(Problem(()), order_stream(weeks, seed=1_000))
    _, seconds = through_a_folder(world, PAST, time_limit=0.1, workers=1)
    early, late = median(seconds[4:16]), median(seconds[-13:-1])
    measured = (
        f"{late:.2f} s in week {weeks} against {early:.2f} s at first, {late / early:.2f} times"
    )
    card.target("the years make an update at most twice as slow", measured, late <= 2 * early)
