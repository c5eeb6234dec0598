"""The record of facts in a plan's file. Each key is there only if it has something to say."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from cpmelt.files.plan.values import number_in, ordinal_in, prose_in, text_in, texts_in
from cpmelt.orders.facts import Aged, Export, Facts
from cpmelt.orders.naming import Place
from cpmelt.orders.tally import Tally


def facts_record(facts: Facts) -> dict[str, Any]:
    return {
        "on": facts.on and facts.on.isoformat(),
        "is_played": facts.is_played,
        "exports": [f"{day.isoformat()} {digest}".strip() for day, digest in facts.exports],
        "begun": sorted(facts.begun),
        "said_poured": dict(facts.said_poured),
        "assumed": sorted(facts.assumed),
        "missed": list(map(_place_record, sorted(facts.missed))),
        "returned": {id_: _place_record(place) for id_, place in facts.returned.items()},
        "written_off": sorted(facts.written_off),
        "aged": any(facts.aged) and facts.aged._asdict(),
        "tallies": {line: tally._asdict() for line, tally in facts.tallies.items()},
        "departed": sorted(facts.departed),
        "renamed": {id_: list(was) for id_, was in facts.renamed.items()},
    }


def _place_record(place: Place) -> list[object]:
    return [place.period, *place.heats, *filter(None, [place.furnace])]


def _place(period: object, *rest: object) -> Place:
    heats = tuple(ordinal_in(each) for each in rest if not isinstance(each, str))
    return Place(ordinal_in(period), heats, "".join(each for each in rest if isinstance(each, str)))


def _export(text: str) -> Export:
    day, _, digest = text.partition(" ")
    return Export(date.fromisoformat(day), digest)


def _counts(value: Mapping[str, Any]) -> dict[str, int]:
    return {name: int(number_in(count)) for name, count in value.items()}


def _ids(value: object) -> frozenset[str]:
    return frozenset(texts_in(value))


FACT_READERS: dict[str, Callable[[Any], object]] = {
    "on": date.fromisoformat,
    "is_played": bool,
    "exports": lambda value: tuple(map(_export, texts_in(value))),
    **dict.fromkeys(("begun", "assumed", "written_off", "departed"), _ids),
    "said_poured": lambda value: {text_in(id_): prose_in(what) for id_, what in value.items()},
    "missed": lambda value: frozenset(_place(*place) for place in value),
    "returned": lambda value: {text_in(id_): _place(*place) for id_, place in value.items()},
    "aged": lambda value: Aged(**_counts(value)),
    "tallies": lambda value: {text_in(line): Tally(**_counts(x)) for line, x in value.items()},
    "renamed": lambda value: {
        text_in(id_): (text_in(old), text_in(line)) for id_, (old, line) in value.items()
    },
}
