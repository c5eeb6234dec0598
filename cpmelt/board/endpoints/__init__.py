"""What the page can ask for, a file for each topic."""
