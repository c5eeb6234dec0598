"""Building HTML as a tree, so that text is always escaped and never markup."""

from collections.abc import Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from cpmelt.report_parts.sections import Section
from cpmelt.words.spelling import number

Content = Element | str | int | Decimal | None


def tag(name: str, *contents: Content, kind: str = "", **attributes: object) -> Element:
    """An element with the class `kind`. Contents that are None are left out."""
    element = Element(name, {key: str(value) for key, value in attributes.items()})
    if kind:
        element.set("class", kind)
    for content in contents:
        if isinstance(content, Element):
            element.append(content)
        elif content is not None and len(element):
            element[-1].tail = (element[-1].tail or "") + text(content)
        elif content is not None:
            element.text = (element.text or "") + text(content)
    return element


def text(value: str | int | Decimal) -> str:
    return value if isinstance(value, str) else number(value)


def section(part: Section) -> Element | None:
    """A titled table, or None when it has no rows."""
    if not part.rows:
        return None
    kinds = ["number" if ">" in name[:2] else "" for name in part.header]

    def row(name: str, cells: Sequence[Content]) -> Element:
        return tag("tr", *(tag(name, cell, kind=k) for cell, k in zip(cells, kinds, strict=True)))

    body = [row("td", cells) for cells in part.rows]
    if part.total:
        body[-1].set("class", "total")
    grid = tag("table", tag("thead", row("th", part.names)), tag("tbody", *body), kind="list")
    return tag("section", tag("h2", part.title), grid)
