"""Columns that change nothing, though some look as if they might."""

from decimal import Decimal

from tests.files.erp.cells import figure, marker, past
from tests.files.erp.styles import HARMLESS

FIRMS = ("Norvex", "Altrima", "Pumpco", "Ferrolux", "Hydrovar 2", "Valtek, Plant 3", "Orbimill")


def harmless(rng, style, lines, quantities):
    """Two to eight columns by their keys. `quantities` are as the file states them."""

    def by_order(draw):
        orders = {line.order: draw() for line in lines}
        return [orders[line.order] for line in lines]

    def by_line(choices):
        return [str(rng.choice(choices)) for _ in lines]

    def flags(rate):
        mark = marker(rng, style)
        return [mark(rng.random() < rate) for _ in lines]

    firms = rng.choice((FIRMS, [str(rng.randint(10000, 99999)) for _ in FIRMS]))
    reps = rng.choice((("V01", "V02", "V07"), ("1", "2", "4"), ("110", "120", "310")))
    rate = rng.randint(1800, 6000)
    prices = [
        (1 if line.unit == "tonne" else line.weight * line.pack) * (rate + rng.randint(0, 900))
        for line in lines
    ]
    values = [Decimal(price) * count for price, count in zip(prices, quantities, strict=True)]
    drawing = rng.choice(("D-{}", "{}", "4.{}.01"))
    columns = {
        "customer": by_order(lambda: rng.choice(firms)),
        "price": [figure(style, price) for price in prices],
        "value": [figure(style, value) for value in values],
        "drawing": [drawing.format(rng.randint(10000, 99999)) for _ in lines],
        "revision": by_line(
            rng.choice(("AABC", ("", "", "", "A", "B"), (0, 0, 1, 2), ("00", "01")))
        ),
        "plant": by_line(rng.choice(((1000,), (1000, 1000, 1100), (1, 1, 2), ("P1", "P2")))),
        "rep": by_order(lambda: rng.choice(reps)),
        "entered": by_order(lambda: past(rng, style)),
        "po": by_order(lambda: rng.choice(("45000{}", "PO-{}", "")).format(rng.randint(100, 999))),
        "remark": by_line([*style.words["remark"], *[""] * 7]),
        "certificate": flags(0.35),
        "rush": flags(0.12),
        "discount": by_order(lambda: figure(style, rng.choice((0, 0, 0, 2, 3, 5, "7.5")))),
        "lead": by_line((5, 10, 14, 21, 30, 45)),
        "treatment": by_line([*style.words["treatment"], ""]),
    }
    return {key: columns[key] for key in rng.sample(HARMLESS, rng.randint(2, 8))}
