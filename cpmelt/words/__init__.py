"""How numbers, weeks and options are spelt in what a user reads."""
