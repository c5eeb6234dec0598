"""Messages that carry the options they name as data, for each front end to word."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, Self, SupportsIndex

_PLAIN = re.compile(r"[\w./+,-]+|[\w./+-]+=[A-Z\d/+-]*", re.ASCII)
_FLAGS = {
    "columns": "column",
    "roles": "role",
    "statuses": "status",
    "units": "unit",
    "cells": "cell",
    "from_week": "from",
}


class Setting(NamedTuple):
    """An option by its keyword, with the value that is advised, if any."""

    name: str
    value: object = None


Speech = Callable[[Setting], str]


def as_flag(setting: Setting) -> str:
    """As this machine's shell takes it. Several values repeat the flag."""
    name, value = setting
    flag = f"--{_FLAGS.get(name, name).replace('_', '-')}"
    if isinstance(value, bool):
        return flag if value else f"--no-{flag[2:]}"
    if value is None:
        return flag
    if isinstance(value, Mapping):
        value = [f"{key}={item}" for key, item in value.items()]
    texts = map(str, value if isinstance(value, list) else [value])
    quoted = _windows_quoted if sys.platform == "win32" else _posix_quoted
    # After a space, a value that starts with a dash would be taken for a flag.
    return " ".join(flag + ("=" if text.startswith("-") else " ") + quoted(text) for text in texts)


def _posix_quoted(text: str) -> str:
    return text if _PLAIN.fullmatch(text) else "'" + text.replace("'", "'\"'\"'") + "'"


def _windows_quoted(text: str) -> str:
    """cmd.exe knows no single quotes, and PowerShell makes a list of what has commas."""
    if _PLAIN.fullmatch(text) and "," not in text:
        return text
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", text).replace('"', '""') + '"'


def as_keyword(setting: Setting) -> str:
    return f"`{setting.name}`" if setting.value is None else f"`{setting.name}={setting.value!r}`"


class Message(str):
    """Text and settings. As a string it names flags, until it is `worded` otherwise.

    `+` and `*` keep the settings. An f-string or `join` would lose them.
    """

    parts: tuple[str | Setting, ...]

    def __new__(cls, parts: Iterable[str | Setting], speech: Speech = as_flag) -> Self:
        flat = tuple(x for part in parts for x in getattr(part, "parts", [part]))
        message = super().__new__(
            cls, "".join(x if isinstance(x, str) else speech(x) for x in flat)
        )
        message.parts = flat
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.parts,)

    def __add__(self, other: str) -> "Message":
        return Message((self, other))

    def __radd__(self, other: str) -> "Message":
        return Message((other, self))

    def __mul__(self, times: SupportsIndex) -> "Message":
        return Message([self] * times)

    @property
    def settings(self) -> list[Setting]:
        return [part for part in self.parts if isinstance(part, Setting)]


def option(name: str, value: object = None) -> Message:
    return Message([Setting(name, value)])


def column(field: str, header: str = "HEADER") -> Message:
    return option("columns", {field: header})


def role(header: str, name: str) -> Message:
    return option("roles", {header: name})


def shortened(message: str, most: int) -> str:
    """Without the middle of its first long text, where the lists of names are. Settings stay."""
    parts, excess = list(Message([message]).parts), len(message) - most
    longest = max(parts, key=lambda part: len(part) if isinstance(part, str) else 0)
    if excess <= 0 or not isinstance(longest, str):
        return message
    half = max(most // 3, (len(longest) - excess) // 2)
    start, end = longest[:half].rpartition(" ")[0], longest[-half:].partition(" ")[2]
    parts[parts.index(longest)] = min(longest, f"{start} ... {end}", key=len)
    return Message(parts)


def wrapped(message: str, speech: Speech, width: int) -> list[str]:
    """A line never ends within a setting, even if it is then too long."""
    words = [""]
    for part in Message([message]).parts:
        first, *others = part.split(" ") if isinstance(part, str) else [speech(part)]
        words[-1:] = [words[-1] + first, *others]
    lines = words[:1]
    for word in words[1:]:
        fits = len(lines[-1]) + 1 + len(word) <= width
        lines[-1:] = [f"{lines[-1]} {word}"] if fits else [lines[-1], word]
    return lines


def worded(message: str, speech: Speech) -> str:
    return Message([message], speech) if isinstance(message, Message) else message
