"""Puts a synthetic export together, with all that is true of it."""

import csv
import io
from collections import Counter
from dataclasses import dataclass
from random import Random

from tests.files.erp.cells import figure, unknowable
from tests.files.erp.harmless import harmless
from tests.files.erp.lines import draw_kinds, draw_lines
from tests.files.erp.styles import BASICS, HARMLESS, STYLES
from tests.files.erp.traps import amounts, stated, stops, units

# Any other key is its own role.
ROLES = {
    **dict.fromkeys(("order", "item", "schedule"), "id"),
    **dict.fromkeys((*HARMLESS, "backorder"), "none"),
    **{"reason": "cancelled", "document": "status", "line_date": "due"},
}


@dataclass(frozen=True)
class Export:
    """For a weekly shop in t with heats of 20 to 30, and a plan that starts on 2027-03-01."""

    data: bytes
    style: str
    options: dict  # The keywords of `BookOptions` that a user gives unasked. They are never false.
    truth: Counter  # Pieces to pour by (grade, a piece's weight in t, due date)
    roles: dict  # By header
    statuses: dict  # What each cell of the status columns means
    units: dict  # Pieces by counting unit. Units of weight are not listed.
    # Headers that change the truth, though two may say the same, as delivered and open do. For
    # negative lines it is the quantity's, and for schedule lines that of their number.
    traps: tuple
    kinds: tuple  # The kinds of trap, by which to group failures


def export(seed, clean=False):
    """The same seed always gives the same export. A clean one has no trap."""
    rng = Random(f"{seed} {clean}")
    style = rng.choice(STYLES)
    kinds = [] if clean else draw_kinds(rng)
    lines = draw_lines(rng, style, kinds)
    unit, scale = rng.choice((("t", 1), ("kg", 1000)))
    quantities = [stated(line, line.ordered) for line in lines]
    if "tonnes" in kinds and set(kinds) <= {"tonnes", "packs", "status"} and rng.random() < 0.6:
        # The only quantity is what the last weighing left.
        drifts = (line.drift if line.unit == "tonne" else 0 for line in lines)
        quantities = [each + drift for each, drift in zip(quantities, drifts, strict=True)]

    columns = basics(rng, style, lines, kinds, scale)
    columns["quantity"] = [figure(style, quantity) for quantity in quantities]
    traps, statuses = stops(rng, style, lines, kinds)
    traps |= amounts(rng, style, lines, kinds, scale)
    pieces = {}
    if {"tonnes", "packs"} & set(kinds):
        traps["unit"], pieces = units(rng, style, lines)
    elif rng.random() < 0.2:
        columns["unit"], pieces = units(rng, style, lines)
    if "line_date" in kinds:
        traps["line_date"] = columns["due"]
        columns["due"] = [line.order_due.strftime(style.date) for line in lines]
    if "schedule" in kinds:
        traps["schedule"] = [str(line.schedule) for line in lines]
    columns |= traps | harmless(rng, style, lines, quantities)

    headers = name(rng, style, columns, traps, unit)
    roles = {key: ROLES.get(key, key) for key in columns}
    if "line_date" in kinds:
        roles["due"] = "none"
    biting = [key for key in traps if key != "backorder"] + ["quantity"] * ("negative" in kinds)
    truth = Counter()
    for line in lines:
        truth[line.grade, line.weight, line.due] += line.pieces
    return Export(
        data=write(rng, style, columns, headers),
        style=style.name,
        options=options(style, headers, names_quantity=clean or rng.random() < 0.5),
        truth=+truth,
        roles={headers[key]: role for key, role in roles.items()},
        statuses=statuses,
        units=pieces,
        traps=tuple(headers[key] for key in biting),
        kinds=tuple(kinds),
    )


def basics(rng, style, lines, kinds, scale):
    prefix, step = rng.choice(("", "", "SO", "27-")), rng.choice((1, 10, 10, 10000))
    columns = {
        "order": [f"{prefix}{line.order}" for line in lines],
        "item": [str(line.item * step) for line in lines],
        "grade": [line.grade for line in lines],
        "weight": [figure(style, line.weight * scale) for line in lines],
        "line_weight": [figure(style, x.weight * x.ordered * x.pack * scale) for x in lines],
        "due": [line.due.strftime(style.date) for line in lines],
    }
    chance = rng.random()
    if chance < 0.65:
        del columns["line_weight"]
    elif chance < 0.85 and "tonnes" not in kinds:
        del columns["weight"]
    return columns


def name(rng, style, columns, traps, unit):
    """Each column's header. In two exports of five, most traps have one that says nothing."""
    is_masked = rng.random() < 0.4
    headers = {key: style.headers[key] + f" ({unit})" * key.endswith("weight") for key in columns}
    for key in traps:
        if is_masked and rng.random() < 0.85:
            while (header := unknowable(rng)) in headers.values():
                pass
            headers[key] = header
    return headers


def options(style, headers, names_quantity):
    weight = "weight" if "weight" in headers else "line_weight"
    fields = {
        "id": ("id", f"{headers['order']}+{headers['item']}"),
        "grade": ("grade", headers["grade"]),
        "weight": (weight, headers[weight]),
        "due": ("due", headers.get("line_date", headers["due"])),
        "quantity": ("quantity", headers["quantity"]),
    }
    named = dict(fields[key] for key in style.named if key != "quantity" or names_quantity)
    return {"columns": named} if named else {}


def write(rng, style, columns, headers):
    """The ids come first. The rest are in any order, or after the basics."""
    first = BASICS[:2] if rng.random() < 0.5 else (*BASICS, "quantity")
    rest = [key for key in columns if key not in first]
    keys = [key for key in first if key in columns] + rng.sample(rest, len(rest))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=style.separator)
    writer.writerow(headers[key] for key in keys)
    writer.writerows(zip(*(columns[key] for key in keys), strict=True))
    return text.getvalue().encode(rng.choice(("utf-8", "utf-8-sig")))
