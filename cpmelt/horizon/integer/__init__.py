"""From the relaxation to whole melts that can be poured."""
