"""The largest values accepted. They keep every cost exact in a solver's 64-bit integers."""

MAX_INGOTS = 20_000
MAX_PERIOD = 100_000
MAX_HEATS = 200
MAX_PLATE_TYPES = 50
MAX_PLATES = 200
MAX_PLACES = 1_000
MAX_AMOUNT = 1_000_000
MAX_RATE = 1_000_000
MAX_PRIORITY = 10_000
