"""A shop as a plan records it: the shop file's keys, in plain JSON types."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

from heuristics.problem import Grade, MixLimit, Outage, PlateType, Shop

SECTIONS: dict[str, Any] = {
    "plates": PlateType,
    "outages": Outage,
    "limits": MixLimit,
    "grades": Grade,
}


def file_key(field: str) -> str:
    return field.replace("period", "week")


def shop_record(shop: Shop) -> dict[str, Any]:
    record: dict[str, Any] = _plain(shop)
    # A proof's fingerprint is made from the record, and older ones have no such key.
    return {key: value for key, value in record.items() if key != "grades" or value}


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        keys = (field.name for field in fields(value) if field.init)
        return {
            file_key(key): _plain(item) for key in keys if (item := getattr(value, key)) is not None
        }
    if isinstance(value, Mapping):
        return {key: _plain(value[key]) for key in sorted(value)}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, Decimal):
        return "inf" if value.is_infinite() else int(value) if value % 1 == 0 else float(value)
    return value if isinstance(value, bool | str) else int(value)


def recorded_shop(record: Mapping[str, Any]) -> Shop:
    parts = {
        name: tuple(kind(**_with_open_end(part)) for part in record.get(name, ()))
        for name, kind in SECTIONS.items()
    }
    return Shop(**{**record, **parts})


def _with_open_end(part: Mapping[str, Any]) -> Mapping[str, Any]:
    if "diameters" not in part:
        return part
    return {**part, "diameters": [float(end) if end == "inf" else end for end in part["diameters"]]}


def shop_differences(was: Shop, now: Shop) -> Iterator[str]:
    old, new = _flat(was), _flat(now)
    for name in {**old, **new}:
        if name not in old or name not in new:
            yield f"{name} is {'new' if name in new else 'gone'}"
        elif not isinstance(new[name], dict):
            yield from [f"{name} is {new[name]}, not {old[name]}"] * (old[name] != new[name])
        else:
            for key in {**old[name], **new[name]}:
                before, after = (part[name].get(key, "none") for part in (old, new))
                yield from [f"{name} has {key} {after}, not {before}"] * (before != after)


def _flat(shop: Shop) -> dict[str, Any]:
    record = shop_record(shop)
    return {
        **{key: value for key, value in record.items() if key not in SECTIONS},
        **{f"plate type {plate['name']}": plate for plate in record["plates"]},
        **{f"the outage of week {outage['week']}": outage for outage in record["outages"]},
        **{f"the limit {limit['name']}": limit for limit in record["limits"]},
        **{f"grade {grade['name']}": grade for grade in record.get("grades", ())},
    }
