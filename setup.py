"""Builds the C kernel. On a machine with no compiler, pip fetches the one in package ziglang."""

import os
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext

KERNEL = Path("cpmelt/horizon/kernel")
# No fused multiply-add, so that one seed gives one plan on every processor.
FLAGS = "-shared -fPIC -O3 -std=gnu11 -ffp-contract=off -fvisibility=hidden -Wall"
ZIG = [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline", "-s"]
# For `make wheels`: the compiler's target, the wheel's platform and the library's suffix.
WHEELS = {
    "linux": ("x86_64-linux-gnu.2.17", "manylinux2014_x86_64", ".so"),
    "macos": ("aarch64-macos.11.0", "macosx_11_0_arm64", ".so"),
    "windows": ("x86_64-windows-gnu", "win_amd64", ".pyd"),
}
TARGET, PLATFORM, SUFFIX = WHEELS.get(os.environ.get("CPMELT_WHEEL"), ("", "", ""))


def own_compiler():
    """The machine's compiler, if it has one that finds the standard headers."""
    if TARGET:
        return None
    command = shlex.split(os.environ.get("CC", "cc"))
    try:
        probe = [*command, "-fsyntax-only", "-x", "c", KERNEL / "kernel.h"]
        subprocess.run(probe, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return command


class BuildKernel(build_ext):
    """The kernel is a plain library that ctypes loads, so it needs no Python headers."""

    def get_ext_filename(self, fullname):
        if TARGET:
            return os.path.join(*fullname.split(".")) + SUFFIX
        return super().get_ext_filename(fullname)

    def build_extension(self, ext):
        target = Path(self.get_ext_fullpath(ext.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        cache = str(Path(self.build_temp).resolve() / "zig")
        settings = {"ZIG_GLOBAL_CACHE_DIR": cache, "ZIG_LOCAL_CACHE_DIR": cache}
        command = [*(own_compiler() or ZIG), *FLAGS.split(), "-o", target, *ext.sources, "-lm"]
        command += ["-target", TARGET] if TARGET else []
        subprocess.run(command, check=True, env={**settings, **os.environ})
        for by_product in (*target.parent.glob("*.lib"), *target.parent.glob("*.pdb")):
            by_product.unlink()
        # Run inside the checkout, Python imports the source rather than what was installed.
        with suppress(OSError):
            shutil.copy(target, draft := KERNEL / f"{target.name}.new")
            draft.replace(KERNEL / target.name)


class Wheel(bdist_wheel):
    def get_tag(self):
        return ("py3", "none", PLATFORM) if TARGET else super().get_tag()


def files(pattern):
    return sorted(path.as_posix() for path in KERNEL.glob(pattern))


setup(
    ext_modules=[Extension("cpmelt.horizon.kernel._library", files("*.c"), depends=files("*.h"))],
    cmdclass={"build_ext": BuildKernel, "bdist_wheel": Wheel},
    setup_requires=[] if own_compiler() else ["ziglang>=0.13,<0.18"],
)
