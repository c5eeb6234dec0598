"""Changing a shop file's text, with its comments and its order as they were."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, Comment, Item, Table, Whitespace

from cpmelt.options import OPTIONS
from heuristics.problem import InputError


def _parsed(text: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text if text.endswith("\n") or not text else text + "\n")
    except TOMLKitError as error:
        raise InputError(f"the shop file is not valid TOML: {error}") from None


def with_options(text: str, chosen: Mapping[str, str]) -> str:
    """Each of the options that has a key there. An empty value takes the key out."""
    document = _parsed(text)
    for name, value in chosen.items():
        heading, _, key = (OPTIONS[name].key or "").partition(".")
        if not isinstance(document.get(heading, {}), dict):
            raise InputError(f"the shop file's {heading} must be a table, written [{heading}]")
        if value.strip():
            table = document.setdefault(heading, tomlkit.table())
            following = _cut_following(table)
            table[key] = _value(value.strip())
            _put_following(table, following)
        else:
            document.get(heading, {}).pop(key, None)
    return tomlkit.dumps(document)


def _end(item: object) -> list[tuple[Any, Item]]:
    """The lines of the innermost table with which the item ends."""
    if isinstance(item, AoT) and item:
        return _end(item[-1])
    lines = item.value.body if isinstance(item, Table) else []
    return _end(lines[-1][1]) if lines and isinstance(lines[-1][1], AoT | Table) else lines


def _cut_following(item: object) -> list[Item]:
    """To tomlkit, the comment above the next table is the end of this one."""
    lines, following = _end(item), list[Item]()
    while lines and isinstance(lines[-1][1], Comment | Whitespace):
        following.insert(0, lines.pop()[1])
    return following


def _put_following(item: object, following: list[Item]) -> None:
    _end(item).extend((None, line) for line in following)


def _value(text: str) -> object:
    """What is no number stays text, for the reader to judge."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        return text
    if not number.is_finite() or abs(number.adjusted()) > 15:
        return text
    return int(number) if number == int(number) else float(number)


def with_outage(text: str, unit: str, first: date, last: date, furnace: str, heats: int) -> str:
    """Of a named `furnace`, or else of the whole shop."""
    document = _parsed(text)
    outages = document.setdefault("outages", tomlkit.aot())
    if not isinstance(outages, AoT | Array):
        raise InputError("the shop file's outages must be a list, each written [[outages]]")
    outage = tomlkit.table() if isinstance(outages, AoT) else tomlkit.inline_table()
    outage.update({unit: first} | ({"until": last} if last != first else {}))
    if furnace:
        outage["furnaces"] = left = tomlkit.inline_table()
        left[furnace] = heats
    else:
        outage["heats"] = heats
    following = _cut_following(outages)
    outages.append(outage)
    _put_following(outages, following)
    return tomlkit.dumps(document)
