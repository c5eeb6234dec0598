"""Order books as planners keep them."""
