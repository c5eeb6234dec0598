"""Figures under a header that is not known, which may be part of a line's sum."""

from fractions import Fraction

from cpmelt.files.book.amounts import Counts
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.contents import Contents
from cpmelt.files.book.deductions import Deductions, stage_of
from cpmelt.files.book.verdicts import Suspicion, Verdicts
from cpmelt.files.tables.cells import Row

_SMALL, _FEW_LINES = 3, 4
_SCALES = Fraction(1), Fraction(1, 1000), Fraction(1000)


class DoubtfulAmounts:
    def __init__(self, known: Deductions, cells: Cells, verdicts: Verdicts) -> None:
        self._sum, self._cells, self._verdicts = known, cells, verdicts

    def suspect(self, contents: Contents) -> None:
        """A count or weight of no known name that stays within the line's own."""
        if contents.hints("share") and self._suspect_share(contents):
            return
        if not contents.numbers or not contents.marked or not self._sum.rows or contents.is_flag:
            return
        is_other = contents.hints("held", "reason", "status", "kind")
        is_other |= contents.hints("other", "line") and not contents.hints("count", "weight")
        is_other = is_other and not stage_of(contents)
        # A header may mislead, where the figures come and go with the quantity.
        is_like_a_part = 2 * len(contents.marked) <= len(contents.rows)
        is_like_a_part &= max(contents.numbers.values()) > _SMALL
        if is_other and not (contents.hints("other") and is_like_a_part):
            return
        if contents.hints("money") or "open" in self._sum.unread:
            return
        fits = self._sum.fits_as_count(contents) and not contents.hints("weight", "share")
        if fits and self._sum.base in self._cells.columns.fields:
            pieces = self._in_pieces(contents)
        elif is_other:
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
        if stage := stage_of(contents):
            self._verdicts.doubt(
                contents, self._sum.suspicion(contents, contents.hints("weight"), stage)
            )
        elif contents.hints("count") and self._sum.base in self._cells.columns.fields:
            suspicion = Suspicion("the quantity", contents.marked, {"quantity": "it is"})
            self._verdicts.doubt(contents, suspicion)

    def _suspect_share(self, contents: Contents) -> bool:
        """It is asked about, since some systems give the whole order's on each line."""
        stage = stage_of(contents) or ("made" if contents.hints("closed", "approved") else None)
        if stage not in ("made", "delivered") or not contents.marked:
            return False
        if not (
            self._sum.is_net
            or stage in self._sum.unread
            or "open_quantity" in self._cells.columns.fields
        ):
            what = f"the share of each line that is {stage}"
            suspicion = Suspicion(what, contents.marked, {f"{stage}_percent": "it is"})
            is_sure = stage == "delivered" or any(x.startswith("100") for x in contents.marks)
            (self._verdicts.ask if is_sure else self._verdicts.doubt)(contents, suspicion)
        return True

    def _in_pieces(self, contents: Contents) -> dict[int, int]:
        """It is in the quantity's unit, whatever that is."""

        def pieces(row: Row) -> int:
            counts, stated = self._sum.line(row)[0], self._cells.number(row, self._sum.base)
            whole = counts.ordered or counts.open or 0
            return round((contents.numbers or {})[row.number] * whole / stated) if stated else 0

        return {row.number: pieces(row) for row in self._sum.rows}

    def _judge(self, contents: Contents, pieces: dict[int, int], *, is_weight: bool) -> None:
        lines = [
            (pieces[r.number], self._sum.line(r)[0]) for r in self._sum.rows if r.number in pieces
        ]
        settle, is_full = self._verdicts.settle, all(n for n, _ in lines)
        whole = sum(n == (counts.ordered or counts.open) for n, counts in lines)
        suspicion = self._sum.suspicion(contents, is_weight, "open" if is_full else "delivered")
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
        ) or (not is_weight and self._sum.is_in_a_sum_with_the_base(contents)):
            settle(contents.column, "none", "the open quantity allows for it")
        elif contents.hints("scrapped", "other") or self._sum.is_net:
            self._verdicts.doubt(contents, suspicion)
        elif is_weight or stage_of(contents) or _follows_the_quantity(lines):
            self._verdicts.ask(contents, suspicion, is_hinted=bool(stage_of(contents)))
        elif not self._verdicts.is_handmade(contents):
            self._verdicts.doubt(contents, suspicion)

    def _as_weight(self, contents: Contents) -> dict[int, int] | None:
        """In pieces by row, if its figures are whole pieces of their lines, in some unit."""
        lines = [(row, *self._sum.line(row)) for row in self._sum.rows]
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
            is_within = all(n > 0 and k <= most + 1 for n, k, most in near)
            # What is left of a line may have been weighed.
            whole = [k >= 1 and abs(n - k) <= 0.15 for n, k, _ in near]
            exact = sum(k >= 1 and abs(n - k) <= 0.005 for n, k, _ in near)
            if near and is_within and (all(whole) or 2 * exact >= len(near) > 1):
                return {number: round(pieces) for number, (pieces, _) in found.items()}
        return None


def _follows_the_quantity(lines: list[tuple[int, Counts]]) -> bool:
    """A revision's or a plant's number stays small, however large the line."""
    large = [(n, whole) for n, c in lines if (whole := c.ordered or c.open or 0) > _SMALL]
    if not all(n for n, _ in lines):
        return sum(
            0 < n <= _SMALL and whole > 2 * _SMALL for n, whole in large
        ) < _FEW_LINES or any(n > _SMALL for n, _ in large)
    return 3 * sum(n == whole for n, whole in large) >= max(1, len(large))
