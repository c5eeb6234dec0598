"""Changing a shop file's text, with its comments and its order as they were."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal, InvalidOperation

import tomlkit
from tomlkit.exceptions import TOMLKitError

from cpmelt.options import OPTIONS
from heuristics.problem import InputError


def _parsed(text: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text)
    except TOMLKitError as error:
        raise InputError(f"the shop file is not valid TOML: {error}") from None


def with_options(text: str, chosen: Mapping[str, str]) -> str:
    """Each of the options that has a key there. An empty value takes the key out."""
    document = _parsed(text)
    for name, value in chosen.items():
        table, _, key = (OPTIONS[name].key or "").partition(".")
        if value.strip():
            document.setdefault(table, tomlkit.table())[key] = _value(value.strip())
        else:
            document.get(table, {}).pop(key, None)
    return tomlkit.dumps(document)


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
    document, outage = _parsed(text), tomlkit.table()
    outage.update({unit: first} | ({"until": last} if last != first else {}))
    if furnace:
        outage["furnaces"] = left = tomlkit.inline_table()
        left[furnace] = heats
    else:
        outage["heats"] = heats
    document.setdefault("outages", tomlkit.aot()).append(outage)
    return tomlkit.dumps(document)
