"""The master problem's data: lots, periods, columns and rows. docs/horizon.md writes it out."""
