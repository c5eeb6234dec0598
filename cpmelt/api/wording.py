"""Messages name flags. For a caller in Python, this turns them into keywords."""

import re
from ast import literal_eval
from contextvars import ContextVar

from cpmelt.api.keywords import KEYWORDS

SPEAKS_FLAGS = ContextVar("speaks_flags", default=False)
"""The command line sets it."""

_NAMES = (*KEYWORDS, "column", "from_week", "keep", "due", "week", "drop_promise")
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_CHOICES = "open|all|point|comma|dmy|mdy|plan|calendar|highest|lowest|cp1252"
_FLAG = re.compile(
    rf"(?<!\w)(?:{_QUOTED})(?!\w)"  # the user's own text, which stays as it is
    rf"|(?<!\S)--(?P<name>{'|'.join(name.replace('_', '-') for name in _NAMES)})(?![\w-])"
    rf"(?: (?P<value>{_QUOTED}|\w+=[\w+]*|(?:{_CHOICES})\b|(?<=promise ).+?(?= to replan)))?"
)


def in_keywords(message: str) -> str:
    return _FLAG.sub(_keyword, message)


def _keyword(found: re.Match[str]) -> str:
    if not found["name"]:
        return found[0]
    name, value = found["name"].replace("-", "_"), found["value"]
    name = "columns" if name == "column" else name
    if value is None:
        return f"`{name}`"
    value = literal_eval(value) if re.fullmatch(_QUOTED, value) else value
    if name == "columns":
        field, _, header = value.partition("=")
        return f"`columns={ {field: header} }`"
    return f"`{name}={value!r}`"
