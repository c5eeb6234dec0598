"""The fields that a book's columns may hold, by kind."""

from heuristics.problem.ingot import book_fields

_AT_NEED = "ordered", "part"
"""Their columns are looked for only where they are needed, and pass through as well."""
FIELDS = (*(name for name in book_fields() if name not in _AT_NEED), "quantity")
"""Those that a header names."""
NAMED_FIELDS = (*FIELDS, "status", *_AT_NEED, "line_weight")
"""Those that a planner can name."""
WEIGHT_FIELDS = ("weight", "line_weight", "open_weight", "other_weight")
QUANTITY_FIELDS = ("quantity", "open_quantity")
STAGES = ("made", "delivered", "cancelled")
"""What is taken off the ordered quantity. A book may have several columns of each."""
AMOUNT_ROLES = tuple(
    f"{stage}_{of}" for of in ("quantity", "weight") for stage in ("open", *STAGES)
)
AMOUNT_ROLES += "made_percent", "delivered_percent"


def base_field(field: str) -> str:
    """The ingot's field that a further column, such as `line_weight`, helps to find."""
    return next((name for name in ("weight", "quantity") if name in field), field)
