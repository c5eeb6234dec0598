"""Units that count pieces, one or several at a time."""

import re
from collections.abc import Mapping

from cpmelt.files.book.senses import plain_word
from cpmelt.files.findings import quoted
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.limits import MAX_PER_BOX

_WORDS = {
    1: "pc pcs pce piece pieces ea each ingot ingots casting castings no nos nr number unit units "
    "un u x st stk stck stück stuks pièce pièces pz pza pieza pezzi pezzo ud uds unidad unité "
    "szt ks ad adet off db h87 c62 個 个 件 本 шт",
    2: "pair pairs pr prs paar paa paire par paio para çift pari 对 пара",
    12: "dozen dozens dz doz dzn dutzend dtz dtzd douzaine docena dozzina tuzin tucet düzine "
    "tusina dussin ダース 打",
    100: "hundred",
    144: "gross",
    1000: "thousand",
}
USUAL_UNITS = {plain_word(word): pieces for pieces, each in _WORDS.items() for word in each.split()}
_OF_THE_SHOP = (
    "set sets kit kits satz sätze kpl komplet jeu juego sada takim sarja sats 套 組 "
    "box boxes pack packs pkg ctn carton crate pallet"
)
OF_THE_SHOP = {plain_word(word) for word in _OF_THE_SHOP.split()}
"""Units too, but only the shop knows of how many pieces."""


def checked_units(*mappings: Mapping[str, object] | None) -> dict[str, str]:
    """The planner's own. A later mapping adds to an earlier one, and outranks it."""
    found = {}
    for word, pieces in (pair for mapping in mappings for pair in (mapping or {}).items()):
        text = str(pieces).strip()
        if not re.fullmatch(r"[0-9]{1,9}", text) or not 0 < int(text) <= MAX_PER_BOX:
            cause = f": {quoted(word)} must be 1 to {MAX_PER_BOX:,} pieces, not {quoted(pieces)}"
            raise InputError(option("units") + cause)
        found[plain_word(str(word))] = text
    return found
