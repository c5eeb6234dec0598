"""The orders still to come, and what they make waiting worth. docs/orders-to-come.md has why."""
