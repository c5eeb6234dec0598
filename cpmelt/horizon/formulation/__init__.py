"""The master problem's data: lots, buckets, columns and rows. docs/horizon.md writes it out."""
