"""Whole plans in the making, and the best one so far."""
