"""The counting model: heats and plates by grade and period, without the split into melts.

Where pieces are small for a heat the split is easy, and these counts are all that is hard.
"""
