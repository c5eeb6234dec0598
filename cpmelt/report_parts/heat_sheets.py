"""The sheets that the furnace crew holds: a page a period, in large type."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from cpmelt.orders.lines import customer, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.sections import Value
from cpmelt.words.spelling import dated, heats_label, number
from heuristics.problem import Ingot, Melt, Period, Shop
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
    describing = ["Ingot", "Customer", f"Weight {weight}", f"Ø {length}", "Plate"]
    for period in situation.plan.ahead.periods:
        crowded = len(period.ingots) + len(period.melts) > ROWS_A_PAGE
        boxes = min(_PIECES_A_SHARED_ROW, _longest_run(period)) if crowded else 1
        header = [*describing, f"Actual {weight}", *[""] * (boxes - 1), "Heat no."]
        pages = list(_pages([_block(shop, melt, boxes) for melt in _in_order(period)]))
        for index, blocks in enumerate(pages, 1):
            part = f", sheet {index} of {len(pages)}" if pages[1:] else ""
            title = f"Week {dated(period.number, situation.start)}{part}"
            yield HeatSheet(title, f"Issued {date.today()}", header, blocks)


def _in_order(period: Period) -> list[Melt]:
    return sorted(period.melts, key=lambda melt: melt.heats)


def _alike(melt: Melt) -> list[list[Ingot]]:
    return group_ingots(((p.ingot.line, p.ingot.weight, p.plate), p.ingot) for p in melt.pours)


def _longest_run(period: Period) -> int:
    return max(len(pieces) for melt in period.melts for pieces in _alike(melt))


def _block(shop: Shop, melt: Melt, boxes: int) -> Block:
    load, waste, unit = from_thousandths(melt.mass), melt_waste(shop, melt), shop.weight_unit
    heading = f"Heat {heats_label(melt)}: {melt.grade}, {number(load + waste)} {unit}"
    if waste:
        heading += f" ({number(waste)} {unit} of it waste)"
    plates = {pour.ingot.id: pour.plate for pour in melt.pours}
    rows: list[list[Value]] = []
    for pieces in (run[n : n + boxes] for run in _alike(melt) for n in range(0, len(run), boxes)):
        first = pieces[0]
        names = piece_names(pieces) + f" (for {first.grade})" * (first.grade != melt.grade)
        weight = f"{len(pieces)} × {number(first.weight)}" if pieces[1:] else first.weight
        described: list[Value] = [
            names,
            customer(first),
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
