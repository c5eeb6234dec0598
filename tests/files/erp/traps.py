"""The columns that change what is poured, by their keys in a style."""

from tests.files.erp.cells import figure, marker, status_words
from tests.files.erp.lines import AMOUNTS, FLAGS


def stops(rng, style, lines, kinds):
    """Flags, statuses and kinds of document, and what each status cell means."""
    columns, statuses = {}, {}
    for kind in (kind for kind in FLAGS if kind in kinds):
        hits = [kind in line.hits for line in lines]
        if kind == "reason":
            columns[kind] = [rng.choice(style.words[kind]) if hit else "" for hit in hits]
        else:
            mark = marker(rng, style, can_explain=kind != "open")
            columns[kind] = [mark(hit != (kind == "open")) for hit in hits]
    if "status" in kinds:
        words = status_words(rng, style)
        columns["status"] = [rng.choice(words[line.status]) for line in lines]
        statuses |= {cell: line.status for cell, line in zip(columns["status"], lines, strict=True)}
    if "document" in kinds:
        orders = {line.order: rng.choice(style.words[line.document]) for line in lines}
        columns["document"] = [orders[line.order] for line in lines]
        for line in lines:
            statuses[orders[line.order]] = "open" if line.document == "order" else "cancelled"
    return columns, statuses


def stated(line, count):
    """A count in the line's unit."""
    return count * line.weight if line.unit == "tonne" else count


def amounts(rng, style, lines, kinds, scale):
    """What is made, delivered, cancelled and open. `scale` is the file's weight units in a t."""
    zero, is_weighed = rng.choice(("0", "0", "")), rng.random() < 0.5
    columns = {}

    def add(name, counts, drifts):
        """What has crossed the scales differs by a little, and so does what that leaves open."""
        by_weight = name != "backorder" and rng.random() < 0.35
        cells = []
        for line, count, drift in zip(lines, counts, drifts, strict=True):
            weight = count * line.pack * line.weight + (drift if is_weighed else 0)
            weight = weight if count < 0 else max(0, weight)
            amount = weight * scale if by_weight else weight if line.unit == "tonne" else count
            cells.append(figure(style, amount) if amount else "0" if name == "open" else zero)
        suffix = "" if name == "backorder" else "_weight" if by_weight else "_quantity"
        columns[name + suffix] = cells

    exact = [0] * len(lines)
    shipped = [line.drift if line.delivered else 0 for line in lines]
    if "made" in kinds:
        add("made", [x.made for x in lines], [x.drift if x.made else 0 for x in lines])
    if "delivered" in kinds or "false_open" in kinds:
        add("delivered", [line.delivered for line in lines], shipped)
    if "reduced" in kinds:
        add("cancelled", [line.reduced for line in lines], exact)
    if "false_open" in kinds:
        add("backorder", [line.left if line.delivered else 0 for line in lines], exact)
    elif "open_only" in kinds or (set(kinds) & set(AMOUNTS) and rng.random() < 0.45):
        # It is mostly what is still to deliver, which counts what is made but not yet gone.
        counts = [line.ordered - line.delivered - line.reduced for line in lines]
        if "made" in kinds and rng.random() < 0.4:
            counts = [min(line.ordered, line.left) for line in lines]
        add("open", counts, [-drift for drift in shipped])
    return columns


def units(rng, style, lines):
    """The column of units, and the pieces in each counting unit."""
    words = {line.unit: rng.choice(style.words[line.unit]) for line in lines}
    pieces = {words[line.unit]: line.pack for line in lines if line.unit != "tonne"}
    return [words[line.unit] for line in lines], pieces
