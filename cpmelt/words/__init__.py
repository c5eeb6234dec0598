"""How numbers, periods and options are spelt in what a user reads."""
