"""Building HTML as a tree, so that text is always escaped and never markup."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from cpmelt.digest.sentences import number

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


def section(title: str, header: Sequence[str], rows: Iterable[Sequence[Content]]) -> Element | None:
    """A titled table, or None when it has no rows."""
    body = [tag("tr", *(tag("td", cell) for cell in row)) for row in rows]
    if not body:
        return None
    head = tag("thead", tag("tr", *(tag("th", name, scope="col") for name in header)))
    return tag("section", tag("h2", title), tag("table", head, tag("tbody", *body), kind="list"))
