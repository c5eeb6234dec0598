"""Shop files."""
