"""Windows and containers, by simulation."""

import os

import pytest

from cpmelt import cores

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
