"""What lets a saved plan stand alone: its shop, how its book is read, its promises and its proof.

JSON has these as keys of the plan. A table has them packed into its column `settings`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from cpmelt.files.plan.facts import FACT_READERS, facts_record
from cpmelt.files.plan.fingerprints import plan_fingerprint, proof_of
from cpmelt.files.plan.records import DETAILS, described_ingot, details
from cpmelt.files.plan.values import details_in, number_in, ordinal_in, prose_in, text_in, texts_in
from cpmelt.files.shop.record import recorded_shop, shop_record
from cpmelt.options import OPTIONS, Options
from cpmelt.options.declared import READING
from cpmelt.orders.changes import Change, Changes, Entry
from cpmelt.orders.situation import Proof, Situation
from cpmelt.words.messages import Message, Setting
from heuristics.problem import Ingot, InputError
from heuristics.problem.ingot import group_ingots


def context_record(situation: Situation) -> dict[str, Any]:
    plan, proof, changes = situation.plan, proof_of(situation.result), situation.changes
    record = {
        "shop": shop_record(situation.problem.shop),
        "reading": dict(situation.reading),
        "promises": dict(situation.promises),
        "unlisted": sorted(situation.unlisted),
        "revision": situation.revision,
        **facts_record(situation.facts),
        "stock": _stock_record(situation.stock),
        "changes": changes and _changes_record(changes),
        "fingerprint": changes and plan_fingerprint(plan),
        "proof": proof and {k: v if v is None else str(v) for k, v in asdict(proof).items()},
    }
    return {key: value for key, value in record.items() if value}


def _stock_record(stock: Sequence[Ingot]) -> list[dict[str, Any]]:
    """An entry for the like pieces of each line."""
    described = (((p.line, repr(details(p)), *p.extra.items()), p) for p in stock)
    return [
        {
            "order": first.line,
            "ids": [piece.id for piece in (first, *others)],
            **{k: float(v) if isinstance(v, Decimal) else v for k, v in details(first).items()},
            "extra": dict(first.extra),
        }
        for first, *others in group_ingots(described)
    ]


def _stock(value: Iterable[Mapping[str, Any]]) -> tuple[Ingot, ...]:
    pieces: list[Ingot] = []
    for entry in value:
        stated = details_in({name: entry.get(name) for name in DETAILS})
        extra = {prose_in(name): prose_in(text) for name, text in entry["extra"].items()}
        if (piece := described_ingot(text_in(entry["order"]), stated, extra)) is None:
            raise ValueError("a line lacks its weight or grade")
        pieces += (replace(piece, id=id_, order=piece.id) for id_ in texts_in(entry["ids"]))
    return tuple(pieces)


def _changes_record(changes: Changes) -> dict[str, Any]:
    entries = ({**asdict(entry), "weight": float(entry.weight)} for entry in changes.balance)
    balance = [{name: x for name, x in entry.items() if x is not None} for entry in entries]
    rows = [asdict(row) for row in changes.rows]
    said: dict[str, Any] = {"remarks": list(map(str, changes.remarks)), "verdict": changes.verdict}
    if parts := {str(x): _parts(x) for x in changes.remarks if isinstance(x, Message)}:
        said["options_in_remarks"] = parts
    return {"balance": balance, "rows": rows, **said}


def _parts(message: Message) -> list[object]:
    """So that each front end can word its options again."""
    return [part if isinstance(part, str) else list(part) for part in message.parts]


def _remark(text: str, parts: Mapping[str, Any]) -> str:
    own = (prose_in(x) if isinstance(x, str) else Setting(*x) for x in parts.get(text, ()))
    return message if (message := Message(own)) == text else text


def _reading(value: Mapping[str, Any]) -> dict[str, Any]:
    if unknown := value.keys() - READING:
        raise KeyError(*unknown)
    reading = {
        name: {prose_in(k): prose_in(v) for k, v in how.items()}
        if OPTIONS[name].kind == "pairs"
        else prose_in(how)
        for name, how in value.items()
    }
    return Options(**reading).given


def _changes(value: Mapping[str, Any]) -> Changes:
    balance = (
        Entry(
            prose_in(entry["name"]),
            ordinal_in(entry["pieces"]),
            number_in(entry["weight"]),
            *(int(number_in(entry[name])) for name in ("castings", "spares") if name in entry),
        )
        for entry in value["balance"]
    )
    rows = (
        Change(
            prose_in(row["what"]),
            prose_in(row["ingots"]),
            prose_in(row["customer"]),
            ordinal_in(row["pieces"]),
            None if row["before"] is None else ordinal_in(row["before"]),
            None if row["after"] is None else ordinal_in(row["after"]),
        )
        for row in value["rows"]
    )
    parts, verdict = value.get("options_in_remarks", {}), prose_in(value.get("verdict", ""))
    remarks = tuple(_remark(text, parts) for text in texts_in(value["remarks"]))
    return Changes(tuple(balance), tuple(rows), remarks, verdict)


def _periods_by_id(value: Mapping[str, Any]) -> dict[str, int]:
    return {text_in(id_): ordinal_in(period) for id_, period in value.items()}


def _proof(value: Mapping[str, Any]) -> Proof:
    waste = value["unavoidable_waste"]
    return Proof(Decimal(value["bound"]), waste and Decimal(waste), prose_in(value["fingerprint"]))


CONTEXT: dict[str, Callable[[Any], object]] = {
    "shop": recorded_shop,
    "reading": _reading,
    **dict.fromkeys(("promises", "frozen"), _periods_by_id),
    "unlisted": lambda value: frozenset(texts_in(value)),
    **FACT_READERS,
    "stock": _stock,
    "book_columns": texts_in,
    "changes": _changes,
    **dict.fromkeys(("fingerprint", "revision"), prose_in),
    "proof": _proof,
}


def context_in(name: str, value: object) -> object:
    try:
        return CONTEXT[name](value)
    except InputError:
        raise
    except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"the plan's record of its {name} is damaged: {error}") from None
