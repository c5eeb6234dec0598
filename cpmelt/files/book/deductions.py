"""The columns of a line's sum: ordered, less made, delivered and cancelled, is open."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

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
        self.rows = [row for row in rows if (cells.number(row, self.base) or 0) >= 0]
        self.unread = {"all": ("open", "made", "delivered"), "unshipped": ("made",)}.get(
            book_lists or "", ()
        )
        self._book_lists, self._named = book_lists, headers.mapping.get("quantity")
        self._known: dict[int, tuple[Counts, Decimal | None]] | None = None

    @property
    def base(self) -> str:
        return "quantity" if "quantity" in self._cells.columns.fields else "open_quantity"

    @property
    def is_net(self) -> bool:
        """Whether the only quantity is what is open."""
        base = self._cells.columns.fields.get(self.base)
        return base is not None and (self.base != "quantity" or "open" in senses_of(base.header))

    def line(self, row: Row) -> tuple[Counts, Decimal | None]:
        """As the fields so far give it, with a piece's weight."""
        if self._known is None:
            with self._cells.findings.muted():
                amounts = self._amounts()
                read = ((row.number, *amounts.counts(row)) for row in self.rows)
                self._known = {n: (counts or Counts(1), weight) for n, counts, weight in read}
        return self._known.get(row.number, (Counts(0), None))

    def take(self, contents: Contents, name: str, why: str) -> None:
        columns, stage = self._cells.columns, name.partition("_")[0]
        if stage in self.unread:
            why = f"but the book lists {self._book_lists}, so it is not taken off"
        else:
            unit = next(filter(None, map(WEIGHT.unit, remarks(contents.header, "weight"))), None)
            base = columns.fields.get(self.base)
            unit = unit or (base.unit if base and base_field(name) == "quantity" else None)
            field = name if stage == "open" else f"{name} {contents.column.position}"
            fields = columns.fields | {field: replace(contents.column, unit=unit)}
            self._cells.columns, self._known = replace(columns, fields=fields), None
        self._verdicts.settle(contents.column, name, why)

    def by_header(self, contents: Contents) -> None:
        """A column whose header names a stage, and whose figures bear that out."""
        stage, fields = stage_of(contents), self._cells.columns.fields
        if "open_quantity" not in fields and self._shares_out_the_quantity(contents):
            self.take(contents, "open_quantity", "a line's deliveries add up to its quantity")
            return
        if not stage or contents.numbers is None or contents.hints(*_OTHER_AMOUNTS):
            return
        is_weight, is_counted = contents.hints("weight"), contents.hints("count", "weight")
        name = f"{stage}_{'weight' if is_weight else 'quantity'}"
        if not is_counted and (contents.is_flag or not self.fits_as_count(contents)):
            return
        if not contents.marked and stage != "open":
            self._verdicts.settle(contents.column, name, "its header")
        elif (
            self.base not in fields
            or name in fields
            or (is_weight and not self._is_a_weight_of(contents, stage))
        ):
            return
        elif (
            self._named
            and amount_of(self._named)
            and amount_of(contents.header) in (Amount.OPEN, Amount.DONE)
        ):
            self._verdicts.doubt(contents, self.suspicion(contents, is_weight, stage))
        elif self.is_net or self.is_in_a_sum_with_the_base(contents):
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
        for row in self.rows if contents.numbers else ():
            line = cells.columns.cell(row, "id").rpartition("-")[0]
            lines[line, cells.number(row, "quantity")].append((contents.numbers or {})[row.number])
        are_sums = all(sum(each) == whole and all(each) for (_, whole), each in lines.items())
        return are_sums and 0 < len(lines) < len(self.rows)

    def _beside_a_net_quantity(self, contents: Contents, stage: str, name: str) -> None:
        if stage == "made" and stage not in self.unread:
            what = "made, but still counted as open"
            self._verdicts.doubt(contents, Suspicion(what, contents.marked, {name: "it is"}))
        else:
            self._verdicts.settle(contents.column, "none", "the open quantity allows for it")

    def _is_a_weight_of(self, contents: Contents, stage: str) -> bool:
        """Cast weight, for one, may be a piece's as it is cast. Then no line has none."""
        return stage != "made" or contents.is_sparse

    def is_in_a_sum_with_the_base(self, contents: Contents) -> bool:
        """Whether another column is the quantity plus this one, so that the quantity is net."""
        numbers, cells = contents.numbers or {}, self._cells
        sums = [
            (row, (cells.number(row, self.base) or 0) + numbers[row.number]) for row in self.rows
        ]
        others = (
            Contents(c, self.rows, cells) for c in cells.columns.others if c != contents.column
        )
        return any(
            each.numbers and all(each.numbers[row.number] == total for row, total in sums)
            for each in others
            if not each.hints("money")
        )

    def fits_as_count(self, contents: Contents) -> bool:
        """A spare or two may be made or sent beyond the order."""
        numbers, cells = contents.numbers or {}, self._cells
        pairs = [(numbers[r.number], cells.number(r, self.base) or Decimal(1)) for r in self.rows]
        is_whole = all(n % 1 == 0 for n, _ in pairs) or self._is_weighed
        is_within = all(0 <= n <= most * Decimal("1.1") + 1 for n, most in pairs)
        return (
            is_whole and is_within and sum(n > most for n, most in pairs) <= max(1, len(pairs) // 5)
        )

    @property
    def _is_weighed(self) -> bool:
        columns = self._cells.columns
        base = columns.fields.get(self.base)
        return bool(base and (base.unit or "quantity" in columns.unit_positions))

    def suspicion(self, contents: Contents, is_weight: bool, likely: str) -> Suspicion:
        of = "weight" if is_weight else "quantity"
        stages = dict.fromkeys((likely, *STAGES, "open"))
        answers = {f"{stage}_{of}": f"that much is {stage}" for stage in stages}
        if contents.is_sparse and contents.is_coded and not contents.hints("count", "weight"):
            answers["cancelled"] = "it is a code that cancels its line"
        what = "the part of each line that is done, cancelled or still open"
        return Suspicion(what, contents.marked or contents.rows, answers)

    def check_open(self, is_said: Callable[[int], bool]) -> None:
        """The open quantity against the sum. It is believed where the planner `is_said` to."""
        cells = self._cells
        field = next(
            (f for f in ("open_quantity", "open_weight") if f in cells.columns.fields), None
        )
        if (
            field is None
            or self.base != "quantity"
            or is_said(cells.columns.fields[field].position)
        ):
            return
        contents = Contents(cells.columns.fields[field], self.rows, cells)
        is_checked = any(
            name.startswith("delivered") and "invoiced" not in senses_of(each.header)
            for name, each in cells.columns.fields.items()
        )
        lines = [(row, counts) for row in self.rows if (counts := self.line(row)[0]).ordered]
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
        if contents.hints("backorder") and is_checked:
            odd += [row for row, counts in lines if counts.open is None and counts.rest]
        if odd:
            self._mistrust(
                contents, field, odd, is_most=2 * len(odd) > len(lines), is_checked=is_checked
            )

    def _mistrust(
        self, contents: Contents, field: str, odd: list[Row], *, is_most: bool, is_checked: bool
    ) -> None:
        cells, header, counts = self._cells, contents.header, self.line(odd[0])[0]
        stated = counts.open or 0
        how = f"{quoted(header)} gives {stated:,} where the other columns give {counts.rest:,}"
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
            (is_most or contents.hints("backorder"))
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


def stage_of(contents: Contents) -> str | None:
    if contents.hints("open", "backorder"):
        return "open"
    if contents.hints("cancelled"):
        return "cancelled"
    if contents.hints("delivered", "invoiced"):
        return "delivered"
    return "made" if contents.hints("made") else None


def _is_to_make(header: str) -> bool:
    """Such a column allows for what is made, which the book need not show."""
    return any(verb in header.casefold() for verb in ("pour", "make", "produce", "cast", "melt"))
