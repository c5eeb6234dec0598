"""A book played through the periods in which its orders came: the world, and policies in it."""
