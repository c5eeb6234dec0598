"""The sheets that the furnace crew holds: a page a week, in large type."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from cpmelt.orders.lines import customer, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.sections import Value
from cpmelt.words.spelling import dated, heats_label, number
from heuristics.problem import Melt, Shop, Week
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.figures import melt_waste
from heuristics.problem.ingot import group_ingots

# What A4 and US Letter both hold in 14-point type, below the title.
ROWS_A_PAGE = 34


@dataclass(frozen=True)
class Block:
    """A melt's heading, and a row for each of its ingots."""

    heading: str
    rows: list[list[Value]]


@dataclass(frozen=True)
class HeatSheet:
    title: str
    issued: str
    header: list[str]
    blocks: list[Block]

    @property
    def size(self) -> int:
        return sum(1 + len(block.rows) for block in self.blocks)


def heat_sheets(situation: Situation) -> Iterator[HeatSheet]:
    """A week too long for a page shares rows among like pieces, and then goes on to more pages."""
    shop = situation.shop
    weight, length = f"({shop.weight_unit})", f"({shop.length_unit})"
    header = ["Ingot", "Customer", f"Weight {weight}", f"Ø {length}", "Plate", f"Actual {weight}"]
    for week in situation.plan.ahead.weeks:
        crowded = len(week.ingots) + len(week.melts) > ROWS_A_PAGE
        pages = list(_pages([_block(shop, melt, crowded) for melt in _in_order(week)]))
        for index, blocks in enumerate(pages, 1):
            part = f", sheet {index} of {len(pages)}" if pages[1:] else ""
            title = f"Week {dated(week.number, situation.start)}{part}"
            yield HeatSheet(title, f"Issued {date.today()}", header, blocks)


def _in_order(week: Week) -> list[Melt]:
    return sorted(week.melts, key=lambda melt: melt.heats)


def _block(shop: Shop, melt: Melt, crowded: bool) -> Block:
    load, waste, unit = from_thousandths(melt.mass), melt_waste(shop, melt), shop.weight_unit
    heading = f"Heat {heats_label(melt)}: {melt.grade}, {number(load + waste)} {unit}"
    if waste:
        heading += f" ({number(waste)} {unit} of it waste)"
    plates = {pour.ingot.id: pour.plate for pour in melt.pours}
    alike = group_ingots(
        ((i.line if crowded else i.id, i.weight, plates[i.id]), i) for i in melt.ingots
    )
    rows: list[list[Value]] = []
    for pieces in alike:
        first = pieces[0]
        names = piece_names(pieces) + f" (for {first.grade})" * (first.grade != melt.grade)
        weight = f"{len(pieces)} × {number(first.weight)}" if pieces[1:] else first.weight
        rows.append([names, customer(first), weight, first.diameter, plates[first.id], None])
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
