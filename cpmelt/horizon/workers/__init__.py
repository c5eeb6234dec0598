"""The other cores."""
