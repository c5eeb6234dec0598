"""The whole book's lower bound."""
