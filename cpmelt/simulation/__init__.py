"""A book played through the weeks in which its orders came: the world, and policies in it."""
