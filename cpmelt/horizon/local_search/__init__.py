"""The kernel's local search, as Python drives it."""
