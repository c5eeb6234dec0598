"""Recognising a book's columns in the headers that people type."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from cpmelt.files.book.amount_headers import (
    BRACKETS,
    Amount,
    amount_of,
    without_qualifiers,
    words_of,
)
from cpmelt.files.book.fields import FIELDS, NAMED_FIELDS
from cpmelt.files.findings import suggestion
from cpmelt.files.units import DIMENSIONS, WEIGHT
from cpmelt.words.messages import option
from heuristics.problem import InputError

SPELLINGS = {
    "id": "ingot ingotid ingotno ingotnumber ingotnr pieceid pieceno casting castingid castingno",
    "diameter": "dia diam ø ingotdiameter moulddiameter molddiameter",
    "grade": "steelgrade alloy alloygrade materialgrade meltgrade gradecode",
    "due": "dueweek duewk dueday duedate dueby meltby meltbyweek meltbydate deadline",
    "release": "releaseweek releasewk releaseday releasedate earliest earliestweek earliestday "
    "earliestdate notbefore",
    "frozen": "frozenweek frozenwk frozenday frozendate fixedweek fixeddate",
    "priority": "prio",
    "height": "ingotheight mouldheight moldheight",
    "alt_grades": "altgrade alternativegrades alternativegrade alternategrades alternategrade",
}
"""Weights and quantities have too many to list; `amount_of` knows them by their words."""
_OWN_NAMES = {field.replace("_", ""): field for field in FIELDS}
_ORDERS = ("order", "salesorder", "workorder")
_ORDER_NAMES = {f"{o}{n}" for o in _ORDERS for n in ("", "id", "no", "nr", "num", "number")}
_DOCUMENT_NAMES = {
    *("auftrag", "auftragsnr", "auftragsnummer", "sono", "sonumber"),
    *("documentno", "documentnumber", "salesdocument"),
}
_GERMAN_NAMES = {"durchmesser": "diameter", "werkstoff": "grade", "güte": "grade"}
_DELIVERY_NAMES = (
    "deliverydate deliveryweek delivdate requireddate requesteddate needdate needby needbydate "
    "promiseddate promisedate shipdate shipmentdate reqdate reqdelivdate requesteddeliverydate "
    "liefertermin lieferdatum termin kw cw calendarweek duekw duecw "
    "duecalendarweek dueisoweek"
)
_CLAIMS = (
    _OWN_NAMES,
    {word: field for field, words in SPELLINGS.items() for word in words.split()},
    dict.fromkeys(("itemid", "itemno", "orderid", "orderno", "ordernumber"), "id"),
    dict.fromkeys(_ORDER_NAMES, "id") | _GERMAN_NAMES,
    dict.fromkeys(_DOCUMENT_NAMES, "id") | dict.fromkeys(_DELIVERY_NAMES.split(), "due"),
)
"""Names by the strength of their claim: an order number is the id only for want of another."""
CALENDAR_WORDS = {"kw", "cw", "calendar", "kalenderwoche", "iso", "isoweek", "calendarweek"}
_OF_WEEKS = {
    **dict.fromkeys(("due", "meltby", "delivery", "liefer", "termin", "required"), "due"),
    **dict.fromkeys(("release", "earliest", "earlieststart", "notbefore", "frühestens"), "release"),
    **dict.fromkeys(("frozen", "fixed", "fix", "fixtermin"), "frozen"),
}
"""What a header such as Earliest KW says beside its calendar. These are the weakest claims."""
_OF_PARTS = re.compile(
    "(part|item|article|artikel|material|product|sku|teile?|sach|stock|pn|artículo|articolo)"
    "(no|nr|num|number|nummer|id|code|ref)?|matnr|référence"
)
_ONE_COLUMN_EACH = {*NAMED_FIELDS} - {"status"}
_NOT_FOR_SCORES = (Amount.UNCLEAR_QUANTITY, Amount.DONE)


def squashed(header: str) -> str:
    """The header's letters and digits alone, in lower case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", header).casefold())


def _words(header: str) -> list[str]:
    return words_of(BRACKETS.sub(" ", header))


def bare_name(header: str) -> str:
    """The header's letters and digits, without what it has in brackets."""
    return "".join(_words(header[:100]))


def calendar_subject(header: str) -> str | None:
    """What a header of calendar weeks says that they are, such as earliest in Earliest KW."""
    words = words_of(header[:100])
    rest = (word for word in words if word not in {*CALENDAR_WORDS, "week", "no", "nr"})
    return "".join(rest) if CALENDAR_WORDS.intersection(words) else None


@lru_cache(maxsize=4096)
def field_of(header: str) -> tuple[str, int] | None:
    """The field that a header names, and the rank of its claim. A unit may follow the name."""
    words = _words(header[:100])
    for end in range(len(words), 0, -1):
        name, rest = "".join(words[:end]), words[end:]
        unit = " ".join(rest[1:] if rest[1:] and rest[0] == "in" else rest)
        for rank, names in enumerate(_CLAIMS):
            field = names.get(name)
            if field and (not rest or (field in DIMENSIONS and DIMENSIONS[field].unit(unit))):
                return field, rank
    if field := _OF_WEEKS.get(calendar_subject(header) or ""):
        return field, len(_CLAIMS)
    if (amount := amount_of(header)) is None or amount in _NOT_FOR_SCORES:
        return None
    return "weight" if amount.name.endswith("WEIGHT") else "quantity", 1


def names_an_order(header: str) -> bool:
    return bare_name(header) in _ORDER_NAMES | _DOCUMENT_NAMES


def remarks(header: str, field: str) -> Iterator[str]:
    """What a header says beyond the column's name: text in brackets, and a unit."""
    is_amount = field in ("weight", "quantity")
    noted = map(str.strip, BRACKETS.findall(header))
    yield from filter(None, map(without_qualifiers, noted) if is_amount else noted)
    if dimension := WEIGHT if is_amount else DIMENSIONS.get(field):
        words = _words(header)
        # In "diameter in mm", "in" is not the inch, and in "weight to pour", "to" is no tonne.
        words = [word for word in words[:-1] if word not in ("in", "to")] + words[-1:]
        phrases = (" ".join(words[n : n + size]) for size in (2, 1) for n in range(len(words)))
        if unit := next(filter(dimension.unit, phrases), None):
            yield unit


def names_a_part(header: str) -> bool:
    return bool(_OF_PARTS.fullmatch(bare_name(header)))


class Headers:
    """Finds fields among headers, with the user's own mapping and roles first."""

    def __init__(self, mapping: Mapping[str, str], roles: Mapping[str, str] | None = None) -> None:
        self.roles = dict(roles or {})
        by_role = {name: h for h, name in self.roles.items() if name in _ONE_COLUMN_EACH}
        self.given = {_known_field(name): header for name, header in mapping.items()} | by_role
        self.mapping = dict(self.given)
        self.ordered = self.mapping.pop("ordered", None)
        self.status = self.mapping.pop("status", None)
        self.part = self.mapping.pop("part", None)

    def absent_from(self, cells: Sequence[str]) -> list[str]:
        """The fields that are given a header which is none of these."""
        joined = ["id"] * bool(self.id_parts(cells))
        named = ((field, header) for field, header in self.given.items() if field not in joined)
        return [field for field, header in named if header and not positions_of(header, cells)]

    def roles_at(self, names: Sequence[str]) -> dict[int, str]:
        """By position, among a table's headers."""
        return {n: name for header, name in self.roles.items() for n in positions_of(header, names)}

    def role_of(self, header: str) -> str | None:
        named = list(self.roles)
        return next((self.roles[named[n]] for n in reversed(positions_of(header, named))), None)

    def candidates(self, cells: Sequence[str]) -> dict[str, list[int]]:
        """For each field that is there, the positions with the best claim to it."""
        found = {field: positions_of(header, cells) for field, header in self.mapping.items()}
        parts = self.id_parts(cells)
        found |= {"id": parts[:1]} if parts else {}
        taken = {position for positions in (*found.values(), parts) for position in positions}
        for rank in range(len(_CLAIMS) + 1):
            settled = set(found)
            for position, cell in enumerate(cells):
                field, claim = field_of(cell) or ("", None)
                if claim == rank and field not in settled and position not in taken:
                    found.setdefault(field, []).append(position)
        return {field: positions for field, positions in found.items() if positions}

    def id_parts(self, cells: Sequence[str]) -> list[int]:
        """The positions of an id that is given as ORDER+LINE."""
        asked = self.mapping.get("id", "")
        parts = [positions_of(part, cells) for part in asked.split("+")]
        is_joined = "+" in asked and asked.strip() not in cells
        return [each[0] for each in parts] if is_joined and all(parts) else []

    def score(self, cells: Sequence[str]) -> int:
        return len(self.candidates(cells)) + any(map(names_a_part, cells))


def _known_field(name: str) -> str:
    known = {squashed(field): field for field in NAMED_FIELDS}
    if squashed(name) not in known:
        cause = f": a book has no field {name!r}; {suggestion(name, known.values())}"
        raise InputError(option("columns") + cause)
    return known[squashed(name)]


def positions_of(header: str, cells: Sequence[str]) -> list[int]:
    same = [n for n, cell in enumerate(cells) if cell and cell == header.strip()]
    name = squashed(header)
    return same or [n for n, cell in enumerate(cells) if name and squashed(cell) == name]
