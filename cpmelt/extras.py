"""Optional dependencies."""

from importlib import import_module
from typing import Any

from heuristics.problem import InputError


def require(module: str, extra: str) -> Any:
    """The module, or an error with the command that installs it."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(
            f"this needs {package}, which is not installed; "
            f'in the cpmelt folder, run: pip install ".[{extra}]"; '
            f"or with pipx: pipx inject cpmelt {package}"
        ) from None
