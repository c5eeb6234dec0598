"""Across periods: a proven bound, and plans that approach it. docs/architecture.md has the map."""
