"""Builds the C kernel. On a machine with no compiler, pip fetches the one in package ziglang."""

import os
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNEL = Path("cpmelt/horizon/kernel")
# No fused multiply-add, so that one seed gives one plan on every processor.
FLAGS = "-shared -fPIC -O3 -std=gnu11 -ffp-contract=off -fvisibility=hidden -Wall"
ZIG = [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline", "-s"]


def own_compiler():
    """The machine's compiler, if it has one that finds the standard headers."""
    command = shlex.split(os.environ.get("CC", "cc"))
    try:
        probe = [*command, "-fsyntax-only", "-x", "c", KERNEL / "kernel.h"]
        subprocess.run(probe, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return command


class BuildKernel(build_ext):
    """The kernel is a plain library that ctypes loads, so it needs no Python headers."""

    def build_extension(self, ext):
        target = Path(self.get_ext_fullpath(ext.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        cache = str(Path(self.build_temp).resolve() / "zig")
        settings = {"ZIG_GLOBAL_CACHE_DIR": cache, "ZIG_LOCAL_CACHE_DIR": cache}
        command = [*(own_compiler() or ZIG), *FLAGS.split(), "-o", target, *ext.sources, "-lm"]
        subprocess.run(command, check=True, env={**os.environ, **settings})
        # Run inside the checkout, Python imports the source rather than what was installed.
        with suppress(OSError):
            shutil.copy(target, draft := KERNEL / f"{target.name}.new")
            draft.replace(KERNEL / target.name)


def files(pattern):
    return sorted(path.as_posix() for path in KERNEL.glob(pattern))


setup(
    ext_modules=[Extension("cpmelt.horizon.kernel._library", files("*.c"), depends=files("*.h"))],
    cmdclass={"build_ext": BuildKernel},
    setup_requires=[] if own_compiler() else ["ziglang>=0.13,<0.18"],
)
