"""The fields that a book's columns may hold, by kind."""

PERIOD_FIELDS = ("due", "release", "frozen", "ordered")
WEIGHT_FIELDS = ("weight", "line_weight", "open_weight", "other_weight")
QUANTITY_FIELDS = ("quantity", "open_quantity", "done_quantity")


def base_field(field: str) -> str:
    """The ingot's field that a further column, such as `line_weight`, helps to find."""
    return "weight" if field in WEIGHT_FIELDS else "quantity" if field in QUANTITY_FIELDS else field
