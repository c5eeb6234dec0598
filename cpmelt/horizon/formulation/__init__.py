"""The master problem's data: piece types, buckets, columns and rows."""
