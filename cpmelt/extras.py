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
            f'in the cpmelt checkout, run: pip install ".[{extra}]"'
        ) from None
