"""Rows and cells, whether from CSV, a workbook or a DataFrame."""
