"""What the page shows, in plain JSON types and in a planner's words."""
