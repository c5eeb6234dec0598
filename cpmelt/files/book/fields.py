"""The fields that a book's columns may hold, by kind."""

from heuristics.problem.ingot import book_fields

FIELDS = (*(name for name in book_fields() if name != "ordered"), "quantity")
"""Those that a header names. The column `ordered` is looked for only where it is needed."""
WEIGHT_FIELDS = ("weight", "line_weight", "open_weight", "other_weight")
QUANTITY_FIELDS = ("quantity", "open_quantity", "done_quantity")


def base_field(field: str) -> str:
    """The ingot's field that a further column, such as `line_weight`, helps to find."""
    return "weight" if field in WEIGHT_FIELDS else "quantity" if field in QUANTITY_FIELDS else field
