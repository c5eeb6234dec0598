"""A shop as a plan records it: the shop file's keys, in plain JSON types."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from heuristics.problem import Furnace, Grade, MixLimit, Outage, Parts, PlateType, Shop

SECTIONS: dict[str, Any] = {
    "furnaces": Furnace,
    "plates": PlateType,
    "outages": Outage,
    "limits": MixLimit,
    "grades": Grade,
}
# Format 2 has these. They are left out at their defaults, so that older fingerprints still hold.
_ADDED = {
    Shop: ("furnaces", "period", "working_days", "holidays", "piece_name", "parts"),
    Outage: ("until", "furnaces"),
    MixLimit: ("each", "busy"),
    Grade: ("rank",),
}
_DEFAULTS: tuple[object, ...] = None, (), {}
_OWN_DEFAULTS = {"period": "week", "piece_name": "ingot", "each": False, "busy": 1, "rank": 0}


def file_keys(kind: type, unit: str) -> dict[str, str]:
    """The fields of a shop or one of its parts, by their keys."""
    names = (field.name for field in fields(kind) if field.init and field.name != "start")
    return {
        n if (kind, n) == (Shop, "period") else n.replace("period", unit).rstrip("_"): n
        for n in names
    }


def _additions(part: Any) -> set[str]:
    unused = {"furnaces"} if isinstance(part, Shop) and not part.furnaces[0].name else set()
    values = ((name, getattr(part, name)) for name in _ADDED.get(type(part), ()))
    return {n for n, x in values if x not in _DEFAULTS and x != _OWN_DEFAULTS.get(n)} - unused


def fits_format_1(shop: Shop) -> bool:
    parts = shop, *shop.outages, *shop.limits, *shop.grades
    return not any(map(_additions, parts)) and all(g.waste_cost is not None for g in shop.grades)


def shop_record(shop: Shop) -> dict[str, Any]:
    record: dict[str, Any] = _plain(shop, shop.period)
    unused = ["grades"] * (not shop.grades) + ["combine_heats"] * ("furnaces" in record)
    return {key: value for key, value in record.items() if key not in unused}


def _plain(value: Any, unit: str) -> Any:
    if is_dataclass(value):
        unused = set(_ADDED.get(type(value), ())) - _additions(value)
        return {
            key: _plain(item, unit)
            for key, name in file_keys(type(value), unit).items()
            if (item := getattr(value, name)) is not None and name not in unused
        }
    if isinstance(value, Mapping):
        return {key: _plain(value[key], unit) for key in sorted(value)}
    if isinstance(value, tuple | list):
        return [_plain(item, unit) for item in value]
    if isinstance(value, Decimal):
        return "inf" if value.is_infinite() else int(value) if value % 1 == 0 else float(value)
    if isinstance(value, date):
        return value.isoformat()
    return value if isinstance(value, bool | str) else int(value)


def recorded_shop(record: Mapping[str, Any]) -> Shop:
    unit = record.get("period", "week")

    def built(kind: Any, part: Mapping[str, Any]) -> Any:
        names = file_keys(kind, unit)
        return kind(**{names[key]: value for key, value in _with_open_end(part).items()})

    parts = {n: [built(kind, part) for part in record.get(n, ())] for n, kind in SECTIONS.items()}
    holidays = [date.fromisoformat(day) for day in record.get("holidays", ())]
    own = {"holidays": holidays, "parts": built(Parts, record.get("parts", {}))}
    shop: Shop = built(Shop, {**record, **parts, **own})
    return shop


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
    record, unit = shop_record(shop), shop.period
    outages = (
        (f"{unit} {outage[unit]}", " and ".join(outage.get("furnaces", ())), outage)
        for outage in record["outages"]
    )
    return {
        **{key: value for key, value in record.items() if key not in (*SECTIONS, "holidays")},
        **{f"the holiday {day}": day for day in record.get("holidays", ())},
        **{f"furnace {furnace['name']}": furnace for furnace in record.get("furnaces", ())},
        **{f"plate type {plate['name']}": plate for plate in record["plates"]},
        **{f"the outage of {when}{f' ({of})' * bool(of)}": each for when, of, each in outages},
        **{f"the limit {limit['name']}": limit for limit in record["limits"]},
        **{f"grade {grade['name']}": grade for grade in record.get("grades", ())},
    }
