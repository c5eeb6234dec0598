"""Python's own values for numpy's and pandas's, without importing either."""

from dataclasses import fields
from datetime import datetime
from typing import Any

from heuristics.problem.amounts import settle


def plain(value: Any) -> Any:
    """An array or a Series becomes a tuple, and a moment its day."""
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, dict):
        return {plain(key): plain(each) for key, each in value.items()}
    if not hasattr(type(value), "dtype"):
        return value
    if value.ndim:
        return tuple(map(plain, value))
    if value.dtype.kind == "M":
        return value.astype("datetime64[D]").item()
    # Through its text, so that a single-precision 0.1 stays 0.1.
    return float(str(value)) if value.dtype.kind == "f" else value.item()


def settle_plain(frozen_instance: Any) -> None:
    names = (each.name for each in fields(frozen_instance) if each.init)
    settle(frozen_instance, **{name: plain(getattr(frozen_instance, name)) for name in names})
