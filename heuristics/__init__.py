"""The thesis library."""
