"""Writing a shop file."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib.resources import files
from typing import Any

from cpmelt.files.shop.record import SECTIONS, shop_record
from heuristics.problem import Shop


def default_shop_toml() -> bytes:
    """With comments on every key."""
    return files("cpmelt.files.shop").joinpath("default.toml").read_bytes()


def shop_toml(shop: Shop, comment: str, prices: Mapping[str, object] | None = None) -> bytes:
    real = tuple(o for o in shop.outages if o.heats is not None or o.plates or o.furnaces)
    record = shop_record(replace(shop, outages=real))
    parts = {name: record.pop(name, ()) for name in SECTIONS}
    lines = [f"# {comment}", *_keys(record)]
    lines += ["", "[prices]", *_keys(prices)] if prices else []
    for name, tables in parts.items():
        for table in tables:
            lines += ["", f"[[{name}]]", *_keys(table)]
    return "\n".join([*lines, ""]).encode()


def _keys(table: Mapping[str, Any]) -> Iterator[str]:
    """JSON spells these values as TOML does, but for an open end, a date and a table."""
    for key, value in table.items():
        if key == "diameters":
            yield f"{key} = [{value[0]}, {value[1]}]"
        elif key == "holidays":
            yield f"{key} = [{', '.join(value)}]"
        elif value not in ([], {}):
            yield f"{key} = {json.dumps(value, ensure_ascii=False, separators=(', ', ' = '))}"
