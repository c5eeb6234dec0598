"""Order lines, and what became of their pieces from one plan to the next. Nothing here solves."""
