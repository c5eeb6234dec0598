"""A column of units that count, such as pairs, whatever its header."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cpmelt.files.book.cells import NO_VALUE, Cells
from cpmelt.files.book.columns import Column
from cpmelt.files.book.contents import Contents
from cpmelt.files.book.counting_units import OF_THE_SHOP
from cpmelt.files.book.evidence import is_unit_of_a_sum
from cpmelt.files.book.senses import plain_word
from cpmelt.files.book.verdicts import Suspicion, Verdicts
from cpmelt.files.findings import listed, quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.units import LENGTH, WEIGHT
from cpmelt.words.messages import option, role

_MOST_NAMED = 12


def review_units(
    columns: Sequence[Contents],
    rows: Sequence[Row],
    cells: Cells,
    said: Mapping[int, str],
    verdicts: Verdicts,
) -> None:
    """It gives the quantity its column of units, and asks about the words that are not known."""
    if not cells.columns.deciding_quantity:
        return
    position = cells.columns.unit_positions.get("quantity")
    if position is None:
        found = (each for each in columns if _holds_units(each, cells, verdicts))
        position = next((n for n, name in said.items() if name == "unit"), None)
        position = (
            next((each.column.position for each in found), None) if position is None else position
        )
    position = _weighing(rows, cells) if position is None else position
    if position is None:
        return
    units = cells.columns.unit_positions | {"quantity": position}
    cells.columns = replace(cells.columns, unit_positions=units)
    column = Column(position, cells.table.header.cell(position))
    verdicts.found.setdefault(position, ("unit", "its words"))
    _review_words(Contents(column, rows, cells), cells, verdicts)


def _weighing(rows: Sequence[Row], cells: Cells) -> int | None:
    """A column with a unit of weight beside each quantity that is no whole number."""
    field = cells.columns.deciding_quantity or ""
    broken = [row for row in rows if (n := cells.number(row, field)) and n != n.to_integral()]
    weight = cells.columns.fields.get("weight")
    if not broken or cells.columns.fields[field].unit or not (weight and weight.unit):
        return None
    for position in range(len(cells.table.header.cells)):
        weighed = [row for row in rows if WEIGHT.unit(row.cell(position))]
        is_beside = all(WEIGHT.unit(row.cell(position)) for row in broken)
        if is_beside and is_unit_of_a_sum(cells, weighed, field, position):
            return position
    return None


def _holds_units(contents: Contents, cells: Cells, verdicts: Verdicts) -> bool:
    """A single letter, or No, may as well be a flag."""
    words = {cell for cell in map(contents.cell, contents.rows) if cell}
    if contents.hints("money", "weight", "other") or not words or len(words) > _MOST_NAMED:
        return False
    known = [
        word for word in words if cells.pieces_in(word) and word[1:] and word.casefold() != "no"
    ]
    known += [word for word in words if plain_word(word) in OF_THE_SHOP]
    if not contents.hints("unit"):
        return (
            bool(known)
            and 2 * len(known) >= len(words)
            and len(contents.marked) >= 0.8 * len(contents.rows)
        )
    if contents.numbers or any(map(LENGTH.unit, words)):
        return False
    if known or contents.header.casefold() not in ("unit", "units"):
        return True
    verdicts.doubt(contents, Suspicion("the quantity's unit", contents.rows, {"unit": "it is"}))
    return False


def _review_words(contents: Contents, cells: Cells, verdicts: Verdicts) -> None:
    by_word: dict[str, list[Row]] = {}
    for row in contents.rows:
        if (
            (word := contents.cell(row))
            and word.casefold() not in NO_VALUE
            and not WEIGHT.unit(word)
        ):
            by_word.setdefault(word, []).append(row)
    for word, rows in by_word.items():
        if (pieces := cells.pieces_in(word) or 1) > 1:
            place = f"row {rows[0].number}, column {contents.header}"
            cells.findings.notice(place, f"read each {quoted(word)} as {pieces:,} pieces")
    is_asked = contents.hints("unit") or not verdicts.is_handmade(contents)
    if unknown := [word for word in by_word if is_asked and not cells.pieces_in(word)]:
        rows = [row for word in unknown for row in by_word[word]]
        cells.findings.fault(
            f"row {rows[0].number}, column {contents.header}",
            f"how many pieces is one {listed(list(map(quoted, unknown)), _MOST_NAMED)}? "
            f"{verdicts.at_stake(rows)}. Say it for each, as in "
            + option("units", {unknown[0]: "1"})
            + "; if the column is not the quantity's unit, give "
            + role(contents.header, "none"),
        )
