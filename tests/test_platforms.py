"""Windows and containers, by simulation, and this system's own shell."""

import builtins
import json
import locale
import os
import re
import signal
import subprocess
import sys
from operator import methodcaller
from pathlib import Path
from queue import Queue
from types import SimpleNamespace

import pytest

from cpmelt import cores, executors
from cpmelt.cli import main
from cpmelt.files.findings import Findings
from cpmelt.files.source import decode
from cpmelt.horizon.workers.pool import WorkerPool
from cpmelt.words.messages import option
from heuristics.problem import Problem, default_shop

NOT_ON_WINDOWS = pytest.mark.skipif(sys.platform == "win32", reason="this is simulated on Linux")
QUOTAS = {
    "version 2": ("0::/", {"cpu.max": "200000 100000"}, 2),
    "part of a core": ("0::/", {"cpu.max": "50000 100000"}, 1),
    "no quota": ("0::/", {"cpu.max": "max 100000"}, 32),
    "a group above": ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
    "version 1": (
        "4:cpu,cpuacct:/docker/1f",
        {"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"},
        4,
    ),
    "version 1 with none": ("", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "1"}, 32),
    "no control groups": (None, {}, 32),
}


@pytest.mark.parametrize("case", QUOTAS)
def test_a_containers_quota_limits_the_cores(case, tmp_path, monkeypatch):
    membership, files, expected = QUOTAS[case]
    for name, text in {"membership": membership, **files}.items():
        if text is not None:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(cores, "_GROUPS", tmp_path)
    monkeypatch.setattr(cores, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 32)
    assert cores.cores() == expected


@NOT_ON_WINDOWS
def test_a_worker_gets_its_own_process_group_and_ignores_ctrl_c(monkeypatch, capfd):
    started, popen, heard = {}, subprocess.Popen, Queue()

    def as_on_windows(*arguments, creationflags, start_new_session, **options):
        started.update(flags=creationflags, process=popen(*arguments, **options))
        return started["process"]

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", as_on_windows)
    monkeypatch.setattr(sys, "path", [*sys.path, Path("not text")])
    with WorkerPool(Problem((), default_shop()), 1) as pool:
        pool.employ(lambda _: methodcaller("send", "ready"), heard.put)
        assert heard.get(timeout=60) == "ready"
        started["process"].send_signal(signal.SIGINT)
        with pytest.raises(subprocess.TimeoutExpired):
            started["process"].wait(0.3)
    assert (started["flags"], capfd.readouterr().err) == (0x200, "")


@pytest.mark.parametrize(
    ("platform", "size"), [("win32", 61), pytest.param("linux", 128, marks=NOT_ON_WINDOWS)]
)
def test_a_pool_on_windows_has_at_most_61_workers(platform, size, monkeypatch):
    monkeypatch.setattr(executors, "sys", SimpleNamespace(platform=platform))
    with executors.local_executor(128) as executor:
        assert executor._max_workers == size


@pytest.mark.parametrize(
    ("own", "text", "page"),
    [("cp1252", "Ижора", "cp1251"), ("cp1252", "Größe", "cp1252"), ("cp1250", "Żółć", "cp1250")],
)
def test_a_pcs_code_page_comes_first_unless_it_is_the_western_one(own, text, page, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: own)
    text = f"id,customer\nA,{text}\n"
    assert decode(text.encode(page), Findings("book.csv"), may_guess=True) == text


def refusing(function, refuses, error):
    def refuse(*arguments, **options):
        if refuses(*arguments):
            raise error
        return function(*arguments, **options)

    return refuse


def test_a_plan_is_saved_beside_a_workbook_that_is_open_in_excel(run, monkeypatch):
    Path("plan.xlsx").write_text("open")
    Path("plan-2.xlsx").write_text("older")
    locked = PermissionError(13, "Access is denied")

    def names_it(*arguments):
        return any(str(each).endswith("plan.xlsx") for each in arguments)

    monkeypatch.setattr(os, "replace", refusing(os.replace, names_it, locked))
    monkeypatch.setattr(builtins, "open", refusing(open, names_it, locked))
    done = run("plan book.csv --out plan.xlsx --out plan.json")
    early, late = done.err.splitlines()
    assert (done.status, "Week 1" in done.out) == (0, True)
    assert "close it" in early
    assert late.endswith("plan-3.xlsx")
    assert [Path(n).read_text() for n in ("plan.xlsx", "plan-2.xlsx")] == ["open", "older"]
    assert [run(f"check book.csv {name}").status for name in ("plan-3.xlsx", "plan.json")] == [0, 0]


def test_an_output_that_fails_takes_neither_the_report_nor_the_others(run, monkeypatch):
    def is_a_page(_, target):
        return target.suffix == ".html"

    monkeypatch.setattr(os, "replace", refusing(os.replace, is_a_page, OSError(28, "No space")))
    done = run("plan book.csv --out plan.html --out plan.json")
    assert (done.status, "Week 1" in done.out) == (2, True)
    assert "plan.html: cannot be written" in done.err
    assert sorted(os.listdir()) == ["book.csv", "plan.json"]


def test_a_folder_that_only_seems_writable_is_refused_at_the_first_try(run, monkeypatch):
    """On Windows, os.access calls every folder writable."""
    tries = []

    def is_new(path, *_):
        tries.extend([path] * (".cpmelt" in str(path)))
        return ".cpmelt" in str(path)

    monkeypatch.setattr(builtins, "open", refusing(open, is_new, PermissionError(13, "Denied")))
    done = run("plan book.csv --out plan.json")
    assert (done.status, done.out, len(tries)) == (2, "", 1)
    assert "plan.json: cannot be written" in done.err


@pytest.fixture
def pasted(monkeypatch, tmp_path):
    """Options are printed for this system's shell. It gives what a program then gets of them."""
    monkeypatch.setattr("cpmelt.words.messages.sys", sys)
    script = tmp_path / "arguments.py"
    script.write_text("import json, sys; print(json.dumps(sys.argv[1:]))")

    def pasted(printed):
        command = f'"{sys.executable}" "{script}" {printed}'
        done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, check=True)
        return json.loads(done.stdout)

    return pasted


@pytest.mark.parametrize(
    "value",
    [
        "A/1,A/2",
        "days 1-4",
        "L1=M,N",
        "% Delivered=delivered_percent",
        '6" & up\\',
        "O'Neil (No. 2) <a|b> ^ $5 *",
        "Größe – Ижора",
    ],
)
def test_a_printed_option_survives_the_shell(pasted, value):
    assert pasted(option("poured", value)) == ["--poured", value]


def test_a_printed_answer_settles_its_question(pasted, run):
    Path("b.csv").write_text(
        "id,weight,diameter,grade,due,Lot size\nA,20,44,G,1,3\nB,20,44,G,1,2\n"
    )
    asked = run("plan b.csv")
    [printed] = re.findall(r"give (--column .*?);", asked.err)
    assert asked.status == 2
    assert main(["plan", "b.csv", "--out", "p.json", *pasted(printed)]) == 0
    assert '"A/3"' in Path("p.json").read_text()
