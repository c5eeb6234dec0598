"""Saved plans, in JSON, CSV and workbooks."""
