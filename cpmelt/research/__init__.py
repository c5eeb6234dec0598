"""Synthetic books, and the thesis's experiments on them."""
