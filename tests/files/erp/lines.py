"""The facts of a synthetic order book, before any system writes them down."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal

START = date(2027, 3, 1)
GRADES = ("C45", "42CrMo4", "G20Mn5", "GS-52", "1.4408", "CF8M", "WCB", "H13", "4140", "GX120Mn13")
FLAGS = ("closed", "cancelled", "held", "open", "reason")
AMOUNTS = ("made", "delivered", "reduced")
KINDS = (
    *(*FLAGS, *AMOUNTS, "made", "delivered", "status", "status", "document", "open_only"),
    *("false_open", "tonnes", "packs", "line_date", "negative", "schedule"),
)
# Each of these kinds cannot share a file with the others beside it.
CLASHES = (("open_only", (*AMOUNTS, "false_open")), ("false_open", ("delivered",)))


@dataclass
class Line:
    """Counts are in the line's unit, of `pack` pieces each. `weight` is a piece's, in t."""

    grade: str
    weight: Decimal
    ordered: int
    due: date = START
    order_due: date = START
    order: int = 0
    item: int = 1
    schedule: int = 1
    made: int = 0
    delivered: int = 0
    reduced: int = 0
    unit: str = "piece"
    pack: int = 1
    status: str = "open"
    document: str = "order"
    drift: Decimal = Decimal(0)  # By how many t the scales differ from the drawing.
    hits: list = field(default_factory=list)

    @property
    def left(self):
        return max(0, self.ordered - max(self.made, self.delivered) - self.reduced)

    @property
    def pieces(self):
        is_live = (self.status, self.document) == ("open", "order")
        return self.left * self.pack if is_live and not set(self.hits) & set(FLAGS) else 0


def day(rng, style, after, span):
    """A working day. Where day and month could be swapped, it is past the 12th."""
    could_swap = "%m" in style.date and not style.date.startswith("%Y")
    days = (after + timedelta(n) for n in range(span))
    return rng.choice([d for d in days if d.weekday() < 5 and (d.day > 12 or not could_swap)])


def draw_kinds(rng):
    """One to three kinds of trap that can share a file."""
    while True:
        kinds = list(dict.fromkeys(rng.sample(KINDS, rng.choice((1, 1, 2, 2, 3)))))
        if not any(one in kinds and set(others) & set(kinds) for one, others in CLASHES):
            return kinds


def draw_lines(rng, style, kinds):
    """Each trap has a line that it alone changes, and one line is left as it was ordered."""
    count = rng.choice((rng.randint(3, 8), rng.randint(9, 25), rng.randint(26, 52)))
    count = max(count, len(kinds) + 1)
    grades = rng.sample(GRADES, rng.randint(2, 5))
    step, per_set = Decimal(rng.choice(("0.01", "0.05", "0.5"))), rng.choice((3, 4, 6))
    weights = [step * n for n in range(2, 29 if step > 0.1 else 240) if step * n != 1]
    rates = {kind: rng.choice((0.03, 0.1, 0.2) if kind in FLAGS else (0.1, 0.4)) for kind in kinds}
    lines = []
    for n in range(count):
        line = Line(rng.choice(grades), rng.choice(weights), rng.choice((1, 2, *range(1, 13))))
        line.hits = kinds[n : n + 1]
        if n > len(kinds):
            line.hits = [kind for kind in kinds if rng.random() < rates[kind]]
        spring(rng, line, per_set)
        lines.append(line)
    if "tonnes" in kinds and "packs" not in kinds and rng.random() < 0.6:
        lines = [replace(line, unit="tonne") for line in lines]
    rng.shuffle(lines)
    return number(rng, style, lines, "line_date" in kinds)


def spring(rng, line, per_set):
    """Changes a line as the traps that hit it require."""
    hits = set(line.hits)
    if "tonnes" in hits:
        line.unit, line.ordered = "tonne", max(2, line.ordered)
    elif "packs" in hits:
        line.unit, line.pack = rng.choice((("pair", 2), ("dozen", 12), ("set", per_set)))
        line.ordered = rng.randint(1, 3)
    if "status" in hits:
        line.status = rng.choice(("closed", "cancelled", "held"))
    if "document" in hits:
        line.document = rng.choice(("return", "quote"))
    if "negative" in hits:
        line.ordered = -rng.randint(1, 3)
    if line.ordered < 0 or line.document != "order":
        return
    if "reduced" in hits:
        line.reduced = rng.randint(1, line.ordered)
    rest = line.ordered - line.reduced
    if rest and hits & {"delivered", "open_only", "false_open"}:
        line.delivered = rng.randint(1, rest)
    if rest and "made" in hits:
        line.made = rng.randint(max(1, line.delivered), rest) + (rng.random() < 0.05)  # A spare
    if rng.random() < 0.6:
        line.drift = (line.weight * rng.randint(-6, 6) / 100).quantize(Decimal("0.01"))


def number(rng, style, lines, has_own_dates):
    """Groups the lines into orders, dates them, and splits some into two deliveries."""
    book, order, is_alone, splits = [], rng.randint(1000, 80000), True, 0
    for line in lines:
        was_alone, is_alone = is_alone, line.document != "order" or line.ordered < 0
        if was_alone or is_alone or rng.random() < 0.5:
            order, item, due = order + rng.randint(1, 9), 0, day(rng, style, START, 90)
        item += 1
        line.order, line.item, line.due, line.order_due = order, item, due, due
        if "line_date" in line.hits or (not has_own_dates and rng.random() < 0.2):
            line.due = day(rng, style, due + timedelta(7), 45)
        book.append(line)
        if "schedule" in line.hits and not is_alone and splits < 8:
            splits += 1
            later = day(rng, style, line.due + timedelta(7), 30)
            fresh = {"ordered": rng.randint(1, 4), "made": 0, "delivered": 0, "reduced": 0}
            book.append(replace(line, schedule=2, due=later, **fresh))
    return book
