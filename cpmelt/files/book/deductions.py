"""The columns of a line's sum: ordered, less made, delivered and cancelled, is open."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from cpmelt.files.book.amount_headers import Amount, amount_of
from cpmelt.files.book.amounts import Amounts, Counts
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.contents import Contents
from cpmelt.files.book.fields import STAGES, base_field
from cpmelt.files.book.headers import Headers, remarks
from cpmelt.files.book.senses import Sense, senses_of
from cpmelt.files.book.verdicts import Suspicion, Verdicts
from cpmelt.files.findings import quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.units import WEIGHT
from cpmelt.words.messages import role

_OTHER_AMOUNTS: tuple[Sense, ...]
_OTHER_AMOUNTS = "other", "money", "share", "reason", "flag", "held", "status", "kind"
_SMALL, _FEW_LINES = 3, 4
_SCALES = Fraction(1), Fraction(1, 1000), Fraction(1000)


class Deductions:
    """It adds to the book's fields. `rows` are those that nothing else stops."""

    def __init__(
        self,
        cells: Cells,
        rows: Sequence[Row],
        amounts: Callable[[], Amounts],
        headers: Headers,
        verdicts: Verdicts,
        book_lists: str | None,
    ) -> None:
        self._cells, self._amounts, self._verdicts = cells, amounts, verdicts
        self._rows = [row for row in rows if (cells.number(row, self._base) or 0) >= 0]
        self._unread = {"all": ("open", "made", "delivered"), "unshipped": ("made",)}.get(
            book_lists or "", ()
        )
        self._book_lists, self._named = book_lists, headers.mapping.get("quantity")
        self._known: dict[int, tuple[Counts, Decimal | None]] | None = None

    @property
    def _base(self) -> str:
        return "quantity" if "quantity" in self._cells.columns.fields else "open_quantity"

    @property
    def _is_net(self) -> bool:
        """Whether the only quantity is what is open."""
        base = self._cells.columns.fields.get(self._base)
        return base is not None and (self._base != "quantity" or "open" in senses_of(base.header))

    def line(self, row: Row) -> tuple[Counts, Decimal | None]:
        """As the fields so far give it, with a piece's weight."""
        if self._known is None:
            with self._cells.findings.muted():
                amounts = self._amounts()
                read = ((row.number, *amounts.counts(row)) for row in self._rows)
                self._known = {n: (counts or Counts(1), weight) for n, counts, weight in read}
        return self._known.get(row.number, (Counts(0), None))

    def take(self, contents: Contents, name: str, why: str) -> None:
        columns, stage = self._cells.columns, name.partition("_")[0]
        if stage in self._unread:
            why = f"but the book lists {self._book_lists}, so it is not taken off"
        else:
            unit = next(filter(None, map(WEIGHT.unit, remarks(contents.header, "weight"))), None)
            base = columns.fields.get(self._base)
            unit = unit or (base.unit if base and base_field(name) == "quantity" else None)
            field = name if stage == "open" else f"{name} {contents.column.position}"
            fields = columns.fields | {field: replace(contents.column, unit=unit)}
            self._cells.columns, self._known = replace(columns, fields=fields), None
        self._verdicts.settle(contents.column, name, why)

    def by_header(self, contents: Contents) -> None:
        """A column whose header names a stage, and whose figures bear that out."""
        stage, fields = _stage(contents), self._cells.columns.fields
        if "open_quantity" not in fields and self._shares_out_the_quantity(contents):
            self.take(contents, "open_quantity", "a line's deliveries add up to its quantity")
            return
        if not stage or contents.numbers is None or contents.hints(*_OTHER_AMOUNTS):
            return
        is_weight, is_counted = contents.hints("weight"), contents.hints("count", "weight")
        name = f"{stage}_{'weight' if is_weight else 'quantity'}"
        if not is_counted and (contents.is_flag or not self._fits_as_count(contents)):
            return
        if not contents.marked and stage != "open":
            self._verdicts.settle(contents.column, name, "its header")
        elif (
            self._base not in fields
            or name in fields
            or (is_weight and not self._is_a_weight_of(contents, stage))
        ):
            return
        elif (
            self._named
            and amount_of(self._named)
            and amount_of(contents.header) in (Amount.OPEN, Amount.DONE)
        ):
            self._verdicts.doubt(contents, self._suspicion(contents, is_weight, stage))
        elif self._is_net or self._is_in_a_sum_with_the_base(contents):
            self._beside_a_net_quantity(contents, stage, name)
        elif is_weight and stage == "open" and "open_quantity" in fields:
            self._verdicts.settle(contents.column, "none", "the open quantity says the same")
        else:
            self.take(contents, name, "its header and its figures")

    def _shares_out_the_quantity(self, contents: Contents) -> bool:
        """Each delivery of a line may repeat the whole line's quantity, beside its own."""
        cells, lines = self._cells, defaultdict(list)
        if not cells.columns.id_parts or not contents.hints("count"):
            return False
        for row in self._rows if contents.numbers else ():
            line = cells.columns.cell(row, "id").rpartition("-")[0]
            lines[line, cells.number(row, "quantity")].append((contents.numbers or {})[row.number])
        are_sums = all(sum(each) == whole and all(each) for (_, whole), each in lines.items())
        return are_sums and 0 < len(lines) < len(self._rows)

    def _beside_a_net_quantity(self, contents: Contents, stage: str, name: str) -> None:
        if stage == "made" and stage not in self._unread:
            what = "made, but still counted as open"
            self._verdicts.doubt(contents, Suspicion(what, contents.marked, {name: "it is"}))
        else:
            self._verdicts.settle(contents.column, "none", "the open quantity allows for it")

    def _is_a_weight_of(self, contents: Contents, stage: str) -> bool:
        """Cast weight, for one, may be a piece's as it is cast. Then no line has none."""
        return stage != "made" or contents.is_sparse

    def _is_in_a_sum_with_the_base(self, contents: Contents) -> bool:
        """Whether another column is the quantity plus this one, so that the quantity is net."""
        numbers, cells = contents.numbers or {}, self._cells
        sums = [
            (row, (cells.number(row, self._base) or 0) + numbers[row.number]) for row in self._rows
        ]
        others = (
            Contents(c, self._rows, cells) for c in cells.columns.others if c != contents.column
        )
        return any(
            each.numbers and all(each.numbers[row.number] == total for row, total in sums)
            for each in others
            if not each.hints("money")
        )

    def _fits_as_count(self, contents: Contents) -> bool:
        """A spare or two may be made or sent beyond the order."""
        numbers, cells = contents.numbers or {}, self._cells
        pairs = [(numbers[r.number], cells.number(r, self._base) or Decimal(1)) for r in self._rows]
        is_whole = all(n % 1 == 0 for n, _ in pairs) or self._is_weighed
        is_within = all(0 <= n <= most * Decimal("1.1") + 1 for n, most in pairs)
        return (
            is_whole and is_within and sum(n > most for n, most in pairs) <= max(1, len(pairs) // 5)
        )

    @property
    def _is_weighed(self) -> bool:
        columns = self._cells.columns
        base = columns.fields.get(self._base)
        return bool(base and (base.unit or "quantity" in columns.unit_positions))

    def _as_weight(self, contents: Contents) -> dict[int, int] | None:
        """In pieces by row, if its figures are whole pieces of their lines, in some unit."""
        lines = [(row, *self.line(row)) for row in self._rows]
        for scale in _SCALES if contents.numbers else ():
            found = {
                row.number: (
                    Fraction((contents.numbers or {})[row.number]) * scale / Fraction(weight),
                    counts,
                )
                for row, counts, weight in lines
                if weight
            }
            near = [(n, round(n), c.ordered or c.open or 1) for n, c in found.values() if n]
            if near and all(abs(n - k) <= 0.15 and 1 <= k <= most + 1 for n, k, most in near):
                return {number: round(pieces) for number, (pieces, _) in found.items()}
        return None

    def _suspicion(self, contents: Contents, is_weight: bool, likely: str) -> Suspicion:
        of = "weight" if is_weight else "quantity"
        stages = dict.fromkeys((likely, *STAGES, "open"))
        answers = {f"{stage}_{of}": f"that much is {stage}" for stage in stages}
        if contents.is_sparse and contents.is_coded and not contents.hints("count", "weight"):
            answers["cancelled"] = "it is a code that cancels its line"
        what = "the part of each line that is done, cancelled or still open"
        return Suspicion(what, contents.marked or contents.rows, answers)

    def suspect(self, contents: Contents) -> None:
        """A count or weight of no known name that stays within the line's own."""
        if contents.hints("share") and self._suspect_share(contents):
            return
        if not contents.numbers or not contents.marked or not self._rows or contents.is_flag:
            return
        is_other = contents.hints("held", "reason", "status", "kind")
        is_other |= contents.hints("other", "line") and not contents.hints("count", "weight")
        # A header may mislead, where the figures come and go with the quantity.
        is_like_a_part = 2 * len(contents.marked) <= len(contents.rows)
        is_like_a_part &= max(contents.numbers.values()) > _SMALL
        if is_other and not _stage(contents) and not (contents.hints("other") and is_like_a_part):
            return
        if contents.hints("money") or "open" in self._unread:
            return
        fits = self._fits_as_count(contents) and not contents.hints("weight", "share")
        if fits and self._base in self._cells.columns.fields:
            pieces = self._in_pieces(contents)
        elif is_other and not _stage(contents):
            return
        elif (weighed := self._as_weight(contents)) is not None:
            pieces, fits = weighed, False
        else:
            self._suspect_the_unfit(contents)
            return
        self._judge(contents, pieces, is_weight=not fits)

    def _suspect_the_unfit(self, contents: Contents) -> None:
        if max((contents.numbers or {}).values()) == 100 and self._suspect_share(contents):
            return
        if stage := _stage(contents):
            self._verdicts.doubt(
                contents, self._suspicion(contents, contents.hints("weight"), stage)
            )
        elif contents.hints("count") and self._base in self._cells.columns.fields:
            suspicion = Suspicion("the quantity", contents.marked, {"quantity": "it is"})
            self._verdicts.doubt(contents, suspicion)

    def _suspect_share(self, contents: Contents) -> bool:
        """It is asked about, since some systems give the whole order's on each line."""
        stage = _stage(contents) or ("made" if contents.hints("closed", "approved") else None)
        if stage not in ("made", "delivered") or not contents.marked:
            return False
        if not (
            self._is_net or stage in self._unread or "open_quantity" in self._cells.columns.fields
        ):
            what = f"the share of each line that is {stage}"
            suspicion = Suspicion(what, contents.marked, {f"{stage}_percent": "it is"})
            is_sure = stage == "delivered" or any(x.startswith("100") for x in contents.marks)
            (self._verdicts.ask if is_sure else self._verdicts.doubt)(contents, suspicion)
        return True

    def _in_pieces(self, contents: Contents) -> dict[int, int]:
        """It is in the quantity's unit, whatever that is."""

        def pieces(row: Row) -> int:
            counts, stated = self.line(row)[0], self._cells.number(row, self._base)
            whole = counts.ordered or counts.open or 0
            return round((contents.numbers or {})[row.number] * whole / stated) if stated else 0

        return {row.number: pieces(row) for row in self._rows}

    def _judge(self, contents: Contents, pieces: dict[int, int], *, is_weight: bool) -> None:
        lines = [(pieces[r.number], self.line(r)[0]) for r in self._rows if r.number in pieces]
        settle, is_full = self._verdicts.settle, all(n for n, _ in lines)
        whole = sum(n == (counts.ordered or counts.open) for n, counts in lines)
        suspicion = self._suspicion(contents, is_weight, "open" if is_full else "delivered")
        if whole == len(lines) or all(n == counts.to_pour for n, counts in lines):
            settle(contents.column, "none", "it agrees with the quantity")
        elif is_full and {n for n, _ in lines} == {1} and is_weight:
            settle(contents.column, "none", "it agrees with the weight")
        elif all(n == counts._replace(made=0).to_pour for n, counts in lines):
            settle(contents.column, "none", "it agrees with what is still to deliver")
        elif all(
            c.open is not None
            and n <= (c.ordered or 0) - c.open
            and not (n and c.made > c.delivered)
            for n, c in lines
        ) or (not is_weight and self._is_in_a_sum_with_the_base(contents)):
            settle(contents.column, "none", "the open quantity allows for it")
        elif is_full and not (is_weight or _stage(contents)) and _never_reaches_it(lines):
            settle(contents.column, "none", "its figures do not follow the quantity")
        elif contents.hints("scrapped", "other") or self._is_net:
            self._verdicts.doubt(contents, suspicion)
        elif is_weight or _stage(contents) or _follows_the_quantity(lines):
            self._verdicts.ask(contents, suspicion, is_hinted=bool(_stage(contents)))
        elif not self._verdicts.is_handmade(contents):
            self._verdicts.doubt(contents, suspicion)

    def check_open(self, is_said: Callable[[int], bool]) -> None:
        """The open quantity against the sum. It is believed where the planner `is_said` to."""
        cells = self._cells
        field = next(
            (f for f in ("open_quantity", "open_weight") if f in cells.columns.fields), None
        )
        if (
            field is None
            or self._base != "quantity"
            or is_said(cells.columns.fields[field].position)
        ):
            return
        contents = Contents(cells.columns.fields[field], self._rows, cells)
        is_checked = any(
            name.startswith("delivered") and "invoiced" not in senses_of(each.header)
            for name, each in cells.columns.fields.items()
        )
        lines = [(row, counts) for row in self._rows if (counts := self.line(row)[0]).ordered]
        odd = [
            row
            for row, counts in lines
            if counts.open is not None
            and not counts.adds_up
            and (
                is_checked
                or counts.open > (counts.ordered or 0)
                or (contents.hints("backorder") and not counts.open)
            )
        ]
        if odd:
            self._mistrust(
                contents, field, odd, is_most=2 * len(odd) > len(lines), is_checked=is_checked
            )

    def _mistrust(
        self, contents: Contents, field: str, odd: list[Row], *, is_most: bool, is_checked: bool
    ) -> None:
        cells, header, counts = self._cells, contents.header, self.line(odd[0])[0]
        how = f"{quoted(header)} gives {counts.open:,} where the other columns give {counts.rest:,}"
        more = f" (and {len(odd) - 1:,} more like it)" * bool(odd[1:])
        is_a_backlog = contents.hints("backorder") and is_checked
        if is_a_backlog:
            fields = {name: each for name, each in cells.columns.fields.items() if name != field}
            cells.columns, self._known = replace(cells.columns, fields=fields), None
            self._verdicts.settle(contents.column, "none", "it is not ordered less delivered")
            advice = "; to believe it, give " + role(header, field)
            cells.findings.notice(
                f"row {odd[0].number}", f"{how}{more}, so it is not read" + advice
            )
        elif (
            is_most
            and self._verdicts.earlier_role(contents.column) != field
            and not _is_to_make(header)
        ):
            what = f"what is still to pour, though {how}"
            self._verdicts.ask(contents, Suspicion(what, odd, {field: "it is"}), is_hinted=True)
        else:
            advice = "; to leave it aside, give " + role(header, "none")
            cells.findings.notice(f"row {odd[0].number}", f"{how}{more}, and is believed" + advice)

    def tell(self) -> None:
        """The sum, where it is more than the quantity."""
        fields = self._cells.columns.fields
        less = [quoted(each.header) for name, each in fields.items() if name.startswith(STAGES)]
        made = [quoted(each.header) for name, each in fields.items() if name.startswith("made")]
        if still_open := fields.get("open_quantity"):
            more = f", less what {' or '.join(made)} shows as made and not delivered" * bool(made)
            text = f"those in the column {quoted(still_open.header)}{more}"
        elif less and "quantity" in fields:
            text = f"{quoted(fields['quantity'].header)} less {' and '.join(less)}"
            text += ", counting once what is both made and delivered" * bool(
                made and less[len(made) :]
            )
            text += ", counting once what two of them both count" * (
                self._amounts().has_overlaps and not made
            )
        else:
            return
        self._cells.findings.notice("", f"the pieces to pour are {text}")


def _stage(contents: Contents) -> str | None:
    if contents.hints("open", "backorder"):
        return "open"
    if contents.hints("cancelled"):
        return "cancelled"
    if contents.hints("delivered", "invoiced"):
        return "delivered"
    return "made" if contents.hints("made") else None


def _follows_the_quantity(lines: list[tuple[int, Counts]]) -> bool:
    """A revision's or a plant's number stays small, however large the line."""
    large = [(n, whole) for n, c in lines if (whole := c.ordered or c.open or 0) > _SMALL]
    if not all(n for n, _ in lines):
        return sum(
            0 < n <= _SMALL and whole > 2 * _SMALL for n, whole in large
        ) < _FEW_LINES or any(n > _SMALL for n, _ in large)
    return 3 * sum(n == whole for n, whole in large) >= max(1, len(large))


def _never_reaches_it(lines: list[tuple[int, Counts]]) -> bool:
    """A book has some line that is yet to begin, so that none or all of it is counted."""
    large = [(n, whole) for n, c in lines if (whole := c.ordered or c.open or 0) > _SMALL]
    return len(large) > _FEW_LINES and all(n < whole for n, whole in large)


def _is_to_make(header: str) -> bool:
    """Such a column allows for what is made, which the book need not show."""
    return any(verb in header.casefold() for verb in ("pour", "make", "produce", "cast", "melt"))
