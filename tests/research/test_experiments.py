import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product

import pandas as pd
import pytest
from distributed import LocalCluster
from scipy import stats

from cpmelt import simulate
from cpmelt.executors import dask_executor, local_executor, sweep
from cpmelt.reports.experiments import experiments_report
from cpmelt.reports.terminal import as_text
from cpmelt.research.experiments.anova import anova, duncan, significant_range
from cpmelt.research.experiments.designs import findings, jobs
from tests.shops import ingot

# Montgomery's tensile strengths (Design and Analysis of Experiments), a standard worked example.
STRENGTH = {
    15: [7, 7, 15, 11, 9],
    20: [12, 17, 12, 18, 18],
    25: [14, 18, 18, 19, 19],
    30: [19, 25, 22, 19, 23],
    35: [7, 10, 11, 15, 11],
}
RUNS = pd.DataFrame(
    [(level, y) for level, ys in STRENGTH.items() for y in ys], columns=["cotton", "y"]
)


def test_one_factor_anova_equals_scipys():
    [row] = anova(RUNS, ["cotton"], "y").itertuples()
    assert (row.F, row.p) == pytest.approx(tuple(stats.f_oneway(*STRENGTH.values())))


def test_an_interaction_is_told_from_main_effects():
    # Cell means are ±3 in a chequer, and replicates ±1 around them: 72 against an error of 2.
    cells = product((-1, 1), (-1, 1), (-1, 1))
    runs = pd.DataFrame(
        [(a, b, 3 * a * b + noise) for a, b, noise in cells], columns=["a", "b", "y"]
    )
    assert anova(runs, ["a", "b"], "y")["F"].tolist() == pytest.approx([0, 0, 36])


def test_duncans_ranges_and_groups():
    assert [significant_range(p, 20) for p in (2, 3, 5)] == pytest.approx(
        [2.95, 3.10, 3.25], abs=0.01
    )
    # Neighbours differ from 3.75 apart, and the means are 9.8, 15.4, 17.6, 21.6, 10.8.
    assert duncan(RUNS, ["cotton"], "cotton", "y")["group"].tolist() == ["C", "B", "B", "A", "C"]


def test_the_designs_have_the_thesiss_runs():
    kinds = pd.Series([key[0] for key in jobs(10, 0)]).value_counts()
    assert (kinds["screening"], kinds["factorial"], kinds["policies"]) == (64, 64, 9)


def sample_jobs():
    return dict(list(jobs(12, 0).items())[::12])


def without_times(outcome):
    return {
        name: table.drop(columns="CPU seconds") for name, table in findings(outcome).tables.items()
    }


def test_a_dask_cluster_gives_the_same_results_as_local_processes():
    todo = {**sample_jobs(), ("broken",): partial(int, "x")}
    with local_executor(2) as executor:
        local = sweep(todo, executor)
    cluster = LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, dask_executor(cluster.scheduler_address) as executor:
        remote = sweep(todo, executor)
        book = [ingot(f"n{week}", 65, due=week, ordered=week) for week in range(-9, 3)]
        played = simulate(book, executor=executor, repeatable=True).table
    assert played["cost"].tolist() == [10, 120, 120, 120, 120, 10, 10]
    assert list(local.failed) == list(remote.failed) == [("broken",)]
    for name, table in without_times(local).items():
        pd.testing.assert_frame_equal(table, without_times(remote)[name])


def test_a_dead_process_loses_no_finished_run():
    todo = {"first": partial(int, "1"), "fatal": partial(os._exit, 1)}
    with local_executor(1) as executor:
        outcome = sweep(todo, executor)
    assert outcome.done == {"first": 1}
    assert "BrokenProcessPool" in outcome.failed["fatal"]


def test_a_failed_run_is_reported_and_its_design_is_not_analysed():
    todo = {key: job for key, job in jobs(8, 0).items() if key[0] == "factorial"}
    todo["screening", 1] = partial(int, "x")
    with ThreadPoolExecutor(1) as executor:
        report = as_text(experiments_report(findings(sweep(todo, executor))))
    assert "screening 1: ValueError" in report
    assert report.count("ANOVA") == 1
