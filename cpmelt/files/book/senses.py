"""What the words of a header hint at, in many languages. A column's contents have the last word."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from importlib.resources import files
from typing import Literal, get_args

from cpmelt.files.book.amount_headers import words_of

Sense = Literal[
    "deleted", "cancelled", "held", "closed", "active", "approved", "reason", "flag",
    "made", "delivered", "invoiced", "open", "backorder", "scrapped", "count", "weight", "share",
    "status", "kind", "document", "unit", "schedule", "line", "due", "entered", "money", "other",
]  # fmt: skip

_LISTED = tomllib.loads(files(__package__).joinpath("senses.toml").read_text("utf-8"))
_WORDS: dict[Sense, str] = {sense: _LISTED[sense] for sense in get_args(Sense)}
_FOLDED = str.maketrans({"ß": "ss", "ł": "l", "ı": "i", "ø": "o", "ё": "е"})  # noqa: RUF001
_CRYPTIC = re.compile(r"\d|_|^[^a-z\W]{1,8}$|\b[^\Waeiouy\d]{3,}\b|^\W*$")


def plain_word(text: str) -> str:
    """In lower case, with letters and digits alone, and no accents."""
    letters = unicodedata.normalize("NFKD", text[:200].casefold().translate(_FOLDED))
    return "".join(filter(str.isalnum, letters))


_WHOLE = {s: {plain_word(w) for w in x.split() if w[0] != "*"} for s, x in _WORDS.items()}
_WITHIN = {
    sense: re.compile("|".join(plain_word(w) for w in words.split() if w[0] == "*") or "$^")
    for sense, words in _WORDS.items()
}
_STAGES: set[Sense] = {"made", "delivered", "invoiced"}


@lru_cache(maxsize=4096)
def senses_of(header: str) -> frozenset[Sense]:
    words = [plain_word(word) for word in words_of(header[:100])]
    joined = "".join(word for word in words if word != "finished")
    found = {s for s in _WORDS if _WHOLE[s].intersection(words) or _WITHIN[s].search(joined)}
    if found & _STAGES and {"to", "not", "nicht", "non"}.intersection(words):
        found = found - _STAGES - {"closed", "other"} | {"open"}
    found |= {"share"} if "%" in header else set()
    found -= {"active"} if "deleted" in found else set()
    return frozenset(found)


def is_cryptic(header: str) -> bool:
    """Such as ZZFLD07, which a system gives a field that it has no name for."""
    return bool(_CRYPTIC.search(header)) and header.isascii()
