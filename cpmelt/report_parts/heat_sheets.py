"""The sheets that the furnace crew holds: a page for a furnace and period, in large type."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from cpmelt.orders.lines import customer, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.lanes import in_lanes
from cpmelt.report_parts.sections import Value
from cpmelt.words.spelling import heats_label, number
from heuristics.problem import Ingot, Melt, MixLimit, Period, Shop
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.figures import melt_waste
from heuristics.problem.ingot import group_ingots

# What A4 and US Letter both hold in 14-point type, below the title.
ROWS_A_PAGE = 34
DESCRIBING = 5
"""So many columns describe a piece. The others are boxes for the crew to write in."""
_PIECES_A_SHARED_ROW = 4


@dataclass(frozen=True)
class Block:
    """A melt's heading, and the rows of its ingots. An empty text is a box, and None is no cell."""

    heading: str
    rows: list[list[Value]]


@dataclass(frozen=True)
class HeatSheet:
    period: int
    title: str
    issued: str
    header: list[str]
    blocks: list[Block]

    @property
    def melt_boxes(self) -> list[Value]:
        """After a melt's heading: one for its actual weight, and one for the shop's heat number."""
        return ["", *[None] * (len(self.header) - DESCRIBING - 2), ""]

    @property
    def size(self) -> int:
        return sum(1 + len(block.rows) for block in self.blocks)


def heat_sheets(situation: Situation) -> Iterator[HeatSheet]:
    """In a period too long for a page, a few like pieces share a row, each with its own box."""
    shop = situation.shop
    weight, length = f"({shop.weight_unit})", f"({shop.length_unit})"
    titled, mould = shop.words.titled, _mould_limit(shop)
    where = str(mould.column).capitalize() if mould else "Plate"
    describing = [titled.piece, "Customer", f"Weight {weight}", f"Ø {length}", where]
    for period in situation.plan.ahead.periods:
        for furnace, melts in _by_furnace(shop, period).items():
            crowded = sum(1 + len(melt.pours) for melt in melts) > ROWS_A_PAGE
            boxes = min(_PIECES_A_SHARED_ROW, _longest_run(melts)) if crowded else 1
            header = [*describing, f"Actual {weight}", *[""] * (boxes - 1), "Heat no."]
            pages = list(_pages([_block(shop, melt, boxes) for melt in melts]))
            when = f"{titled.period} {situation.calendar.dated(period.number)}"
            for index, blocks in enumerate(pages, 1):
                part = f"sheet {index} of {len(pages)}" * bool(pages[1:])
                title = ", ".join(filter(None, (when, furnace, part)))
                yield HeatSheet(period.number, title, f"Issued {date.today()}", header, blocks)


def _mould_limit(shop: Shop) -> MixLimit | None:
    """Where there are no plates, the crew looks for a piece's pattern."""
    return next((limit for limit in shop.limits if limit.each and not shop.plates), None)


def _by_furnace(shop: Shop, period: Period) -> dict[str, list[Melt]]:
    lanes: dict[str, list[Melt]] = {}
    for melt in in_lanes(shop, period.melts):
        lanes.setdefault(melt.furnace, []).append(melt)
    return lanes


def _alike(melt: Melt) -> list[list[Ingot]]:
    return group_ingots(((p.ingot.line, p.ingot.weight, p.plate), p.ingot) for p in melt.pours)


def _longest_run(melts: list[Melt]) -> int:
    return max(len(pieces) for melt in melts for pieces in _alike(melt))


def _block(shop: Shop, melt: Melt, boxes: int) -> Block:
    load, waste, unit = from_thousandths(melt.mass), melt_waste(shop, melt), shop.weight_unit
    heading = f"Heat {heats_label(melt)}: {melt.grade}, {number(load + waste)} {unit}"
    if waste:
        heading += f" ({number(waste)} {unit} of it waste)"
    mould = _mould_limit(shop)
    plates = {p.ingot.id: mould.cell(p.ingot) if mould else p.plate for p in melt.pours}
    rows: list[list[Value]] = []
    for pieces in (run[n : n + boxes] for run in _alike(melt) for n in range(0, len(run), boxes)):
        first = pieces[0]
        names = piece_names(pieces) + f" (for {first.grade})" * (first.grade != melt.grade)
        weight = f"{len(pieces)} × {number(first.weight)}" if pieces[1:] else first.weight
        described: list[Value] = [
            names,
            "For stock" if first.stock else customer(first),
            weight,
            first.diameter or "",
            plates[first.id] or "",
        ]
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
