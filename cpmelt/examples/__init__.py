"""Example shops, each with a book. All their numbers are invented."""

NAMES = "forge", "foundry", "ingot-shop", "jobbing"
