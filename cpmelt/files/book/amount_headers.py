"""What a header says of a weight or a quantity: systems join a few words, in any order."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from cpmelt.files.units import WEIGHT


class Amount(Enum):
    PIECE_WEIGHT = auto()
    WEIGHT = auto()
    SOME_WEIGHT = auto()  # such as net or gross, which give way to a plain one
    LINE_WEIGHT = auto()
    OPEN_WEIGHT = auto()
    QUANTITY = auto()
    ORDERED = auto()
    TO_DO = auto()  # such as Cast Qty, which beside another may be what is done
    OPEN = auto()
    DONE = auto()
    UNCLEAR_QUANTITY = auto()


_MEANINGS = {
    "weight": "weight weights wt wgt wght mass gewicht poids peso",
    "tons": "tons tonnes tonnage",
    "count": "qty qnty quant quantity quantities pieces pcs count menge anzahl stück stueck stk "
    "quantité quantite qté qte cantidad quantità quantita qta quantidade qtd qtde aantal antal "
    "ilość ilosc množství",
    "piece": "unit piece pc each ea ingot item per pro je single einzel unitaire",
    "line": "total tot line extended ext sum gesamt",
    "ordered": "order ordered ord required req reqd requested planned target original orig sales "
    "so bestell auftrags soll",
    "open": "open outstanding remaining remain rem balance bal rest offen offene left pending "
    "backlog backorder backordered unshipped undelivered due",
    "done": "delivered deliv shipped poured produced made done completed invoiced despatched "
    "dispatched fulfilled geliefert gelieferte",
    "verb": "deliver ship pour produce make melt cast",
    "variant": "net gross netto brutto nominal casting finished part base",
    "number": "no nos number num nr zahl",
    "filler": "of off in the to be not yet still ingots metric short long",
}
_MEANING = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
_MONEY = {"price", "cost", "value", "rate", "preis", "wert"}
_MAY_COUNT = {"ingots", "units", "amount", "nos", "lotsize", "batchsize", "castings"}
_TOO_VAGUE = {"due", "order", "so", "ord", "sales", "target", "original", "orig", "planned", "in"}
BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r'[^\W_]+|["\u201d]', spaced.casefold())


@lru_cache(maxsize=4096)
def _split(word: str) -> tuple[str, ...] | None:
    """The known words that one such as OPENQTY or Stückgewicht is made of."""
    if word in _MEANING or WEIGHT.unit(word):
        return (word,)
    ends = (end for end in range(len(word) - 2, 1, -1) if word[:end] in _MEANING)
    return next(((word[:end], *rest) for end in ends if (rest := _split(word[end:]))), None)


def _known_words(text: str) -> list[str]:
    return [part for word in words_of(text) for part in _split(word) or [word]]


def without_qualifiers(remark: str) -> str:
    """What is left of a remark such as "kg per piece" or "open", which may be a unit."""
    plain = ("tons", "filler", None)
    left = [word for word in _known_words(remark) if _MEANING.get(word) in plain]
    return remark if left == words_of(remark) else " ".join(left)


def _meanings(words: list[str]) -> set[str | None]:
    said = {_MEANING.get(word) for word in words}
    is_yet_to_do = {"to", "not"} & {*words} and said & {"verb", "done"}
    return said - {"done", "verb"} | {"open"} if is_yet_to_do else said


@lru_cache(maxsize=4096)
def amount_of(header: str) -> Amount | None:
    words = _known_words(BRACKETS.sub(" ", header[:100]))
    is_known = all(word in _MEANING or WEIGHT.unit(word) for word in words)
    noted = _known_words(" ".join(BRACKETS.findall(header[:100])))
    said = _meanings([*words, *noted])
    is_per = "/" in header or bool({"per", "pro"} & {*words})
    if not words or _MONEY & {*words} or (words[-1] in ("unit", "uom") and not is_per):
        return None
    has_unit = any(WEIGHT.unit(word) for word in words if word != "to")
    own = {_MEANING.get(word) for word in words}
    if "weight" in own or (("tons" in own or has_unit) and (is_per or "count" not in own)):
        is_weight = own & {"weight", "tons"} or said & {"piece", "count", "line", "open"}
        return _weight(said) if is_known and is_weight and "done" not in said else None
    if "count" in own or ("number" in own and {"ingots", "off"} & {*words}):
        return _quantity(said) if is_known and not is_per else Amount.UNCLEAR_QUANTITY
    is_like = "".join(words) in _MAY_COUNT or re.search("qty|quantit|menge", "".join(words))
    return Amount.UNCLEAR_QUANTITY if is_like else None


def _weight(said: set[str | None]) -> Amount:
    if "open" in said:
        return Amount.OPEN_WEIGHT
    if said & {"line", "ordered"} and ("line" in said or "piece" not in said):
        return Amount.LINE_WEIGHT
    if said & {"piece", "count"}:
        return Amount.PIECE_WEIGHT
    return Amount.SOME_WEIGHT if said & {"variant", "verb"} else Amount.WEIGHT


def _quantity(said: set[str | None]) -> Amount:
    if kind := stage(said):
        return kind
    return Amount.TO_DO if "verb" in said else Amount.ORDERED if "line" in said else Amount.QUANTITY


def stage(said: set[str | None]) -> Amount | None:
    kinds = {"open": Amount.OPEN, "done": Amount.DONE, "ordered": Amount.ORDERED}
    return next((kind for meaning, kind in kinds.items() if meaning in said), None)


def bare_stage(header: str) -> Amount | None:
    """For a header such as Open, To pour or Number, which is a quantity if its cells say so."""
    words = _known_words(BRACKETS.sub(" ", header[:100]))
    if words in (["number"], ["num"]):
        return Amount.UNCLEAR_QUANTITY
    said = _meanings(words)
    is_bare = said <= {"open", "done", "ordered", "filler"} and not {*words} <= _TOO_VAGUE
    return stage(said) if is_bare else None
