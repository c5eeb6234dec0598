"""The planning board: a view of a planner's folder, served to the browser on the same PC."""
