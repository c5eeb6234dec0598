"""A planner's folder: situations, stored as revisions. docs/folder.md has its format."""
