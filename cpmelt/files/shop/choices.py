"""The tables of a shop file that hold options: its prices and its standing choices."""

from typing import Any

from cpmelt.files.findings import quoted, suggestion
from cpmelt.options import OPTIONS
from cpmelt.words.messages import Setting, as_flag, worded
from heuristics.problem import InputError

_NAMES = {option.key: name for name, option in OPTIONS.items() if option.key}
TABLES = tuple(dict.fromkeys(key.partition(".")[0] for key in _NAMES))


def chosen(table: str, key: str, value: Any) -> Setting:
    """The option that a key stands for, with its checked value."""
    if (name := _NAMES.get(f"{table}.{key}")) is None:
        own = [each.partition(".")[2] for each in _NAMES if each.startswith(f"{table}.")]
        raise InputError(f"there is no such key here; {home_of(key) or suggestion(key, own)}")
    if isinstance(value, bool) != (OPTIONS[name].kind == "toggle"):
        wanted = "not be" if isinstance(value, bool) else "be"
        raise InputError(f"{key} must {wanted} true or false, but is {quoted(value)}")
    try:
        return Setting(name, OPTIONS[name].checked(name, value))
    except InputError as error:
        raise InputError(*(str(worded(f, lambda _: key)) for f in error.faults)) from None


def home_of(key: str) -> str | None:
    """Advice for a key that belongs in one of these tables, also by its flag's name."""
    for path, name in _NAMES.items():
        table, _, own = path.partition(".")
        if key.replace("-", "_") in (own, name):
            return f"write it as {own} under [{table}]"
    return None


def as_shop_key(setting: Setting) -> str:
    """For a planner whose choices live in the shop file."""
    name, value = setting
    if name not in OPTIONS or (path := OPTIONS[name].key) is None:
        return as_flag(setting)
    table, _, key = path.partition(".")
    written = f'"{value}"' if isinstance(value, str) else str(value).lower()
    return f"{key}{f' = {written}' * (value is not None)} in the shop file's [{table}]"
