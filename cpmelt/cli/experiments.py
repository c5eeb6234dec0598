"""The `experiments` command."""

from argparse import Namespace

from cpmelt import files
from cpmelt.cli.console import deliver, live_line
from cpmelt.executors import chosen_executor
from cpmelt.extras import require
from cpmelt.files.output import make_directory
from cpmelt.options.option import whole_option
from cpmelt.reports.experiments import experiment_pictures, experiments_report
from cpmelt.reports.terminal import as_text
from cpmelt.research.experiments.designs import run_experiments
from heuristics.problem import Progress


def run(arguments: Namespace) -> int:
    require("matplotlib", "plot")
    folder, size = arguments.folder, whole_option("size", arguments.size, 5, 2_000)
    make_directory(folder)
    files.check_outputs([folder / "report.txt"], [], [".txt"])
    pool = chosen_executor(arguments.workers, arguments.dask)
    with pool as executor, live_line("experiments") as on_progress:
        findings = run_experiments(
            executor,
            size,
            arguments.seed,
            lambda done, total: on_progress(Progress(f"{done} of {total} runs", done / total, 0)),
        )
    report = list(experiments_report(findings))

    def save() -> None:
        for name, runs in findings.tables.items():
            files.write_atomically(folder / f"{name}.csv", runs.to_csv(index=False).encode())
        for name, data in experiment_pictures(findings, f".{arguments.pictures}"):
            files.write_atomically(folder / name, data)
        files.write_atomically(folder / "report.txt", as_text(report).encode())

    deliver(report, save)
    return int(bool(findings.failed))
