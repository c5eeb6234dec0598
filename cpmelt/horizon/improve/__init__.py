"""Better plans from a plan."""
