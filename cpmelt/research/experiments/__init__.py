"""Chapter 4 of the thesis on synthetic books, and the rolling horizon that it could not run."""
