"""Chapter 4 of the thesis on synthetic books."""
