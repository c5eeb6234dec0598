"""The sheets that the furnace crew holds: a page for a furnace and period, in large type."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from cpmelt.orders.lines import customer, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.castings import castings
from cpmelt.report_parts.lanes import in_lanes
from cpmelt.report_parts.sections import Value
from cpmelt.words.spelling import heats_label, number
from heuristics.problem import Ingot, Melt, MixLimit, Period, Shop
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.figures import melt_waste
from heuristics.problem.ingot import group_ingots

# What A4 and US Letter both hold in 14-point type, below the title.
ROWS_A_PAGE = 34
_PIECES_A_SHARED_ROW = 4


@dataclass(frozen=True)
class Block:
    """A melt's heading, and the rows of its ingots. An empty text is a box, and None is no cell."""

    heading: str
    rows: list[list[Value]]


@dataclass(frozen=True)
class HeatSheet:
    """So many columns are `describing` a piece. The others are boxes for the crew to write in."""

    period: int
    title: str
    issued: str
    header: list[str]
    describing: int
    blocks: list[Block]

    @property
    def melt_boxes(self) -> list[Value]:
        """After a melt's heading: one for its actual weight, and one for the shop's heat number."""
        return ["", *[None] * (len(self.header) - self.describing - 2), ""]

    @property
    def size(self) -> int:
        return sum(1 + len(block.rows) for block in self.blocks)


def heat_sheets(situation: Situation) -> Iterator[HeatSheet]:
    """In a period too long for a page, a few like pieces share a row, each with its own box."""
    shop = situation.shop
    weight, titled, columns = f"({shop.weight_unit})", shop.words.titled, _columns(situation)
    for period in situation.plan.ahead.periods:
        for furnace, melts in _by_furnace(shop, period).items():
            crowded = sum(1 + len(melt.pours) for melt in melts) > ROWS_A_PAGE
            boxes = min(_PIECES_A_SHARED_ROW, _longest_run(melts)) if crowded else 1
            header = [*columns, f"Actual {weight}", *[""] * (boxes - 1), "Heat no."]
            pages = list(
                _pages([_block(shop, period.number, melt, columns, boxes) for melt in melts])
            )
            when = f"{titled.period} {situation.calendar.dated(period.number)}"
            for index, blocks in enumerate(pages, 1):
                part = f"sheet {index} of {len(pages)}" * bool(pages[1:])
                title = ", ".join(filter(None, (when, furnace, part)))
                issued = f"Issued {date.today()}"
                yield HeatSheet(period.number, title, issued, header, len(columns), blocks)


class _Row(NamedTuple):
    """Like pieces of one melt."""

    pieces: list[Ingot]
    period: int
    grade: str
    plate: str | None
    is_scrapped: bool


_Columns = dict[str, Callable[[_Row], Value]]


def _columns(situation: Situation) -> _Columns:
    """What the sheet says of a row's pieces, by header."""
    shop, ahead = situation.shop, situation.plan.ahead.ingots
    unit, mould = shop.weight_unit, _mould_limit(shop)

    def names(row: _Row) -> str:
        own = row.pieces[0].grade
        lost = sum(situation.scrap.get(piece.id, 0) for piece in row.pieces)
        scrap = " (scrapped)" if row.is_scrapped else f" ({lost:,} scrapped)" * bool(lost)
        return piece_names(row.pieces) + f" (for {own})" * (own != row.grade) + scrap

    def weights(row: _Row) -> Value:
        each = row.pieces[0].weight
        return f"{len(row.pieces)} × {number(each)}" if row.pieces[1:] else each

    def finished(row: _Row) -> str:
        each = row.pieces[0].casting_weight
        return f"{castings(row.pieces):,} × {number(round(each, 3))}" if each else ""

    def ships(row: _Row) -> str:
        return str(situation.shipping.ships(row.pieces[0], row.period) or "")

    columns: _Columns = {
        shop.words.titled.piece: names,
        "Customer": lambda row: "For stock" if row.pieces[0].stock else customer(row.pieces[0]),
    }
    if has_parts := any(piece.part for piece in ahead):
        columns["Part"] = lambda row: row.pieces[0].part or ""
    if shop.makes_boxes:
        columns[f"Castings × {unit}"] = finished
    columns[f"{'Poured' if shop.makes_boxes else 'Weight'} ({unit})"] = weights
    if not (has_parts or shop.makes_boxes) or any(piece.diameter for piece in ahead):
        columns[f"Ø ({shop.length_unit})"] = lambda row: row.pieces[0].diameter or ""
    if any(piece.finishing is not None for piece in ahead):
        columns["Ships"] = ships
    where = str(mould.column).capitalize() if mould else "Plate"
    return columns | {
        where + " " * (where in columns): lambda row: (
            (mould.cell(row.pieces[0]) if mould else row.plate) or ""
        )
    }


def _mould_limit(shop: Shop) -> MixLimit | None:
    """Where there are no plates, the crew looks for a piece's pattern."""
    return next((limit for limit in shop.limits if limit.each and not shop.plates), None)


def _by_furnace(shop: Shop, period: Period) -> dict[str, list[Melt]]:
    lanes: dict[str, list[Melt]] = {}
    for melt in in_lanes(shop, period.melts):
        lanes.setdefault(melt.furnace, []).append(melt)
    return lanes


def _alike(melt: Melt) -> list[list[Ingot]]:
    keyed = (((p.ingot.line, p.ingot.weight, p.plate, p.failed), p.ingot) for p in melt.pours)
    return group_ingots(keyed)


def _longest_run(melts: list[Melt]) -> int:
    return max(len(pieces) for melt in melts for pieces in _alike(melt))


def _block(shop: Shop, period: int, melt: Melt, columns: _Columns, boxes: int) -> Block:
    load, waste, unit = from_thousandths(melt.mass), melt_waste(shop, melt), shop.weight_unit
    heading = f"Heat {heats_label(melt)}: {melt.grade}, {number(load + waste)} {unit}"
    if waste:
        heading += f" ({number(waste)} {unit} of it waste)"
    heading = "POURED. " * melt.is_poured + heading
    pours = {pour.ingot.id: pour for pour in melt.pours}
    rows: list[list[Value]] = []
    for pieces in (run[n : n + boxes] for run in _alike(melt) for n in range(0, len(run), boxes)):
        first = pours[pieces[0].id]
        row = _Row(pieces, period, melt.grade, first.plate, first.outcome == "scrapped")
        described = [cell(row) for cell in columns.values()]
        rows.append([*described, *[""] * len(pieces), *[None] * (boxes + 1 - len(pieces))])
    return Block(heading, rows)


def _pages(blocks: list[Block]) -> Iterator[list[Block]]:
    page: list[Block] = []
    room = ROWS_A_PAGE
    for block in blocks:
        for start in range(0, len(block.rows), ROWS_A_PAGE - 1):
            rows = block.rows[start : start + ROWS_A_PAGE - 1]
            if len(rows) >= room:
                yield page
                page, room = [], ROWS_A_PAGE
            page.append(Block(block.heading + ", continued" * bool(start), rows))
            room -= 1 + len(rows)
    if page:
        yield page
