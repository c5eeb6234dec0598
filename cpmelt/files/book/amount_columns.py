"""Which of a book's columns give the pieces to pour and their weight, and which are checks."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping

from cpmelt.files.book.amount_headers import Amount, amount_of, bare_stage
from cpmelt.files.book.headers import field_of, positions_of, remarks, squashed
from cpmelt.files.findings import Findings, quoted
from cpmelt.files.tables.table import Table
from cpmelt.files.units import WEIGHT
from cpmelt.words.messages import column

_WEEK = re.compile(r"-?\d{1,4}")
_COUNT = re.compile(r"(\d{1,5})([.,]0+)?")


class AmountColumns:
    """Columns that the user has named, and those `taken` by other fields, are left alone."""

    def __init__(
        self,
        table: Table,
        taken: Collection[int | None],
        named: Mapping[str, str],
        findings: Findings,
    ) -> None:
        self._table, self._named, self._findings = table, named, findings
        self._headers = {n: h for n, h in enumerate(table.header.cells) if h and n not in taken}
        self._found: dict[Amount | None, list[int]] = defaultdict(list)
        for position, header in self._headers.items():
            self._found[amount_of(header)].append(position)
        self._take_weighed_quantities()
        self._take_bare_words()

    def _counts(self, position: int) -> list[int]:
        """The column's whole numbers, if most of its cells are such."""
        cells = [row.cell(position) for row in self._table.rows if row.cell(position)]
        counts = [int(count[1]) for count in map(_COUNT.fullmatch, cells) if count]
        return counts if 2 * len(counts) > len(cells) else []

    def _take_weighed_quantities(self) -> None:
        """Beside a count of pieces, or with no other weight, tons are a line's weight."""
        found = self._found
        kinds = dict.fromkeys((Amount.QUANTITY, Amount.ORDERED, Amount.TO_DO), Amount.LINE_WEIGHT)
        kinds[Amount.OPEN] = Amount.OPEN_WEIGHT
        weighed = {
            n: kind
            for kind in kinds
            for n in found[kind]
            if any(map(WEIGHT.unit, remarks(self._headers[n], "quantity")))
        }
        has_count = sum(len(found[kind]) for kind in kinds) > len(weighed)
        weights = Amount.PIECE_WEIGHT, Amount.WEIGHT, Amount.SOME_WEIGHT
        if has_count or not (self._named.get("weight") or any(found[kind] for kind in weights)):
            for position, kind in weighed.items():
                found[kind].remove(position)
                found[kinds[kind]].append(position)

    def _take_bare_words(self) -> None:
        """Alone, Ordered is the week of the order, and Open may be a yes or no."""
        found, bare = self._found, defaultdict(list)
        for position in found[None]:
            if (kind := bare_stage(self._headers[position])) and self._counts(position):
                bare[kind].append(position)
        if any(bare[kind] or found[kind] for kind in (Amount.OPEN, Amount.DONE)):
            found[Amount.ORDERED] += bare[Amount.ORDERED] * (not self._ordered())
        ordered = self._ordered()
        found[Amount.UNCLEAR_QUANTITY] += [
            *(n for n in bare[Amount.UNCLEAR_QUANTITY] if not self._counts_rows(n)),
            *(n for n in bare[Amount.ORDERED] if not ordered and not self._may_be_weeks(n)),
        ]
        most = max(self._counts(ordered[0]), default=0) if ordered else 0
        for kind in (Amount.DONE, Amount.OPEN):
            for position in bare[kind] * (not found[kind]):
                highest = max(self._counts(position))
                has_counterpart = found[Amount.DONE] if kind is Amount.OPEN else bare[Amount.OPEN]
                if highest <= most and (highest > 1 or has_counterpart):
                    found[kind].append(position)
                elif kind is Amount.OPEN or highest <= most:
                    found[Amount.UNCLEAR_QUANTITY].append(position)

    def _counts_rows(self, position: int) -> bool:
        counts = self._counts(position)
        return counts == sorted(set(counts))

    def _may_be_weeks(self, position: int) -> bool:
        """An order comes before it is due, and a book counts both in weeks or both in dates."""
        cells = self._table.header.cells
        dues = positions_of(self._named.get("due", ""), cells)
        dues = dues or [n for n, cell in enumerate(cells) if (field_of(cell) or [""])[0] == "due"]
        if cells[position] == "ordered" or not dues:
            return True
        pairs = ((row.cell(position), row.cell(dues[0])) for row in self._table.rows)
        fitting = [
            _WEEK.fullmatch(due) is not None and int(came) <= int(due)
            for came, due in pairs
            if _WEEK.fullmatch(came)
        ]
        return 2 * sum(fitting) > len(fitting)

    def _own_name_first(self, positions: list[int], field: str) -> list[int]:
        own = [n for n in positions if squashed(self._headers[n]).startswith(field)]
        return own or positions

    def _ordered(self) -> list[int]:
        found = self._found
        plain = self._own_name_first(found[Amount.QUANTITY], "quantity")
        return plain or found[Amount.ORDERED] or found[Amount.TO_DO]

    def weights(self) -> dict[str, list[int]]:
        """For each field, the positions with the best claim to it."""
        if self._named.get("weight"):
            return {}
        found = self._found
        plain = self._own_name_first(found[Amount.WEIGHT], "weight")
        chosen = {
            "weight": found[Amount.PIECE_WEIGHT] or plain or found[Amount.SOME_WEIGHT],
            "other_weight": plain[:1] if found[Amount.PIECE_WEIGHT] else [],
            "line_weight": found[Amount.LINE_WEIGHT],
            "open_weight": found[Amount.OPEN_WEIGHT][:1],
        }
        if len(chosen["weight"]) == 1 and len(chosen["line_weight"]) > 1:
            del chosen["line_weight"]  # such as net and gross, and only one of them need agree
        return {field: each for field, each in chosen.items() if field not in self._named}

    def quantities(self, book_lists: str | None) -> dict[str, list[int]]:
        """What is taken off them is left to the survey of the other columns."""
        if "quantity" in self._named:
            return {}
        found, ordered = self._found, self._ordered()
        if book_lists == "all" and ordered:
            return {"quantity": ordered}
        still_open = found[Amount.OPEN]
        # Beside another open quantity, what is on backorder is only a part of it.
        still_open = [
            n for n in still_open if "backorder" not in squashed(self._headers[n])
        ] or still_open
        if not (still_open or ordered):
            unclear = [*found[Amount.UNCLEAR_QUANTITY], *found[Amount.DONE]]
            self._ask_about([n for n in unclear if 1 < max(self._counts(n), default=0) <= 1_000])
        return {"quantity": ordered[:1] if still_open else ordered, "open_quantity": still_open}

    def _ask_about(self, positions: list[int]) -> None:
        for position in positions:
            counts = self._counts(position)
            shown = ", ".join(map(str, list(dict.fromkeys(counts))[:3]))
            self._findings.fault(
                "",
                f"is the column {quoted(self._headers[position])}, with {shown}, the pieces to "
                f"pour? That is {sum(counts):,} of them, not {len(counts):,}. If so, give "
                + column("quantity", self._headers[position])
                + "; if each row is one piece, give "
                + column("quantity", ""),
            )
