"""Reports for people: terminal, HTML and plots."""
