"""The errors that a user can cause and mend, and a search that gives up."""

from collections.abc import Iterable


class InputError(ValueError):
    """A book, shop, plan or option is not valid. `faults` holds one message per cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class NoPlanError(Exception):
    """The input is valid, but no plan can keep every rule. `ingots` are the ids at fault."""

    def __init__(self, message: str, ingots: Iterable[str] = (), rule: str = "") -> None:
        super().__init__(message)
        self.ingots = tuple(ingots)
        self.rule = rule


class UndecidedError(Exception):
    """A search gave up. It is raised, so that no caller can take it for "there is none"."""
