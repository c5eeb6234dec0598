"""A melt-shop scheduler."""
