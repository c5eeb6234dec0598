"""A folder through many days of a synthetic works, held to a ledger of its own."""
