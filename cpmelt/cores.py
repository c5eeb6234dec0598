"""How many processors this process may really use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_GROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def cores() -> int:
    """A container sees all of its host's cores, whatever its quota."""
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([seen or 1, *_quotas()])


def _quotas() -> Iterator[int]:
    """Control groups of version 2 keep quota and period in one file, and those of 1 in two."""
    for folder in _folders():
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # no such file, or "max"
                quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)


def _folders() -> set[Path]:
    """The process's own groups and all above them, since each of their quotas holds."""
    own = [PurePosixPath()]
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own.append(PurePosixPath(path.lstrip("/")))
    mounts = _GROUPS, _GROUPS / "cpu", _GROUPS / "cpu,cpuacct"
    return {mount / group for mount in mounts for path in own for group in (path, *path.parents)}
