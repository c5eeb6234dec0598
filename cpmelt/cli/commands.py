"""One function per command."""

from argparse import Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from cpmelt import api, files
from cpmelt.api.alternatives import FRONTIER_FORMATS
from cpmelt.api.schedule import PLAN_FORMATS, Schedule
from cpmelt.api.simulation import SIMULATION_FORMATS
from cpmelt.cli import synthetic
from cpmelt.cli.console import deliver, gentle_interrupt, live_line, tell
from cpmelt.cli.parser import ORDER_FIELDS
from cpmelt.executors import chosen_executor
from cpmelt.extras import require
from cpmelt.files.output import is_locked
from cpmelt.files.situation import paths_among
from cpmelt.folder.folder import is_folder, own_files
from cpmelt.methods import METHODS
from cpmelt.options import OPTIONS, Options
from cpmelt.reports.plan import check_report
from cpmelt.reports.plots import PLOT_FORMATS
from cpmelt.reports.terminal import Report, line, show
from cpmelt.words.messages import as_flag, worded
from heuristics.problem import InputError


@contextmanager
def _working(
    arguments: Namespace, formats: Collection[str] = PLAN_FORMATS, *, is_gentle: bool = True
) -> Iterator[dict[str, Any]]:
    """Check the outputs, then give the API's options while the live line and Ctrl-C are set up."""
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    inputs = [value for value in given.values() if isinstance(value, Path)]
    inputs += paths_among(given.get("plan"))
    inputs += [path for each in inputs if is_folder(each) for path in own_files(each)]
    files.check_outputs(given.get("out", []), inputs, formats)
    if any(path.suffix.lower() in PLOT_FORMATS for path in given.get("out", [])):
        require("matplotlib", "plot")
    for path in filter(is_locked, given.get("out", [])):
        tell(f"note: {path} is open in another program; close it, or the new one goes beside it")
    options = {name: value for name, value in given.items() if name in OPTIONS}
    notices: set[str] = set()

    def on_notice(notice: str) -> None:
        if notice not in notices:
            notices.add(notice)
            tell(f"note: {worded(notice, as_flag)}")

    interrupt = gentle_interrupt() if is_gentle else nullcontext()
    with interrupt as stop, live_line(arguments.command) as on_progress:
        yield {**options, "stop": stop, "on_progress": on_progress, "on_notice": on_notice}


def _hand_over(arguments: Namespace, schedule: Schedule, report: Report | None = None) -> None:
    deliver(report or schedule.report(), partial(schedule.save, *arguments.out))


def init(arguments: Namespace) -> None:
    with _working(arguments, is_gentle=False) as options:
        made = api.init(arguments.folder, **options)
    show(made.report())


def update(arguments: Namespace) -> None:
    with _working(arguments) as options:
        done = api.update(arguments.folder, arguments.export, **options)
    _hand_over(arguments, done.schedule, done.report())


def undo(arguments: Namespace) -> None:
    show(api.undo(arguments.folder, on=arguments.on).report())


def redo(arguments: Namespace) -> None:
    show(api.redo(arguments.folder, on=arguments.on).report())


def board(arguments: Namespace) -> None:
    """No other command should wait for the server to load."""
    from cpmelt.board.server import serve

    on = Options(on=arguments.on).on
    serve(arguments.folder, arguments.port, opens_browser=not arguments.no_browser, on=on)


def move(arguments: Namespace) -> None:
    with _working(arguments) as options:
        if arguments.to is not None:
            report = api.move(arguments.folder, arguments.what, **options).report()
        elif arguments.furnace or arguments.heat:
            raise InputError("--furnace and --heat need --to")
        else:
            report = api.places(arguments.folder, arguments.what, **options).report()
    show(report)


def mark(arguments: Namespace) -> None:
    with _working(arguments) as options:
        done = api.mark(arguments.folder, **options)
    show(done.report())


def columns(arguments: Namespace) -> None:
    with _working(arguments, is_gentle=False) as options:
        reading = api.columns(arguments.book, **options)
    show(reading.report())


def plan(arguments: Namespace) -> None:
    with _working(arguments) as options:
        schedule = api.plan(arguments.book, **options)
    _hand_over(arguments, schedule)


def week(arguments: Namespace) -> None:
    with _working(arguments) as options:
        schedule = api.week(arguments.book, arguments.level2, arguments.reward, **options)
    _hand_over(arguments, schedule)


def check(arguments: Namespace) -> int:
    with _working(arguments) as options:
        schedule = api.check(arguments.book, arguments.plan, **options)
    report = check_report(schedule.situation, bool(arguments.complete))
    if schedule.ok:
        _hand_over(arguments, schedule, report)
        return 0
    if arguments.out:
        tell("note: nothing was written, since the plan breaks a rule")
    show(report)
    return 1


def replan(arguments: Namespace) -> None:
    with _working(arguments) as options:
        done = api.replan(arguments.book, arguments.plan, **options)
    _hand_over(arguments, done.schedule, done.report())


def explain(arguments: Namespace) -> None:
    with _working(arguments) as options:
        why = api.explain(arguments.book, arguments.plan, arguments.ingot, **options)
    show(why.report())


def quote(arguments: Namespace) -> None:
    cells = {
        name: value for name in ORDER_FIELDS if (value := getattr(arguments, name)) is not None
    } | dict(arguments.cell)
    is_whole = "part" in cells or cells.keys() >= {"weight", "grade"}
    if bool(arguments.order) == bool(cells) or (cells and not is_whole):
        raise InputError(
            "give the order as --order FILE, or as --weight, --diameter and --grade, or as --part"
        )
    with _working(arguments) as options:
        done = api.quote(arguments.book, arguments.plan, arguments.order or cells, **options)
    _hand_over(arguments, done.schedule, done.report())


def frontier(arguments: Namespace) -> None:
    with _working(arguments, FRONTIER_FORMATS) as options:
        if arguments.week is None:
            found = api.frontier(arguments.book, arguments.plan, **options)
        elif arguments.keep is not None:
            raise InputError("--keep is for whole plans, not for one week or day")
        else:
            found = api.week_frontier(arguments.book, arguments.week, arguments.plan, **options)
    saved = next((path for path in arguments.out if path.suffix.lower() == ".json"), None)
    advice = f"cpmelt pick BOOK {saved or 'FILE.json'} OPTION --out plan.xlsx"
    lead = "To take an option" if saved else "To take an option, add --out FILE.json, then"
    report = [*found.report(), line(""), line(f"{lead}: {advice}")]
    deliver(report, partial(found.save, *arguments.out))


def pick(arguments: Namespace) -> None:
    with _working(arguments) as options:
        schedule = api.pick(arguments.book, arguments.frontier, arguments.option, **options)
    _hand_over(arguments, schedule)


def compare(arguments: Namespace) -> int:
    with _working(arguments) as options:
        compared = api.compare(arguments.book, arguments.plans or METHODS, **options)
    show(compared.report())
    return int(not all(schedule.ok for schedule in compared.schedules.values()))


def simulate(arguments: Namespace) -> int:
    with (
        _working(arguments, SIMULATION_FORMATS, is_gentle=False) as options,
        chosen_executor(arguments.workers, arguments.dask) as executor,
    ):
        done = api.simulate(arguments.book, executor=executor, **options)
    deliver(done.report(), partial(done.save, *arguments.out))
    return int(bool(done.details.failed))


def experiments(arguments: Namespace) -> int:
    """Its statistics take a second to load, which no other command should wait for."""
    from cpmelt.cli.experiments import run

    return run(arguments)


generate, example = synthetic.generate, synthetic.example
