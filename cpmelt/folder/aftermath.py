"""What to tell a planner about their folder, once something unforeseen has ended a command."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from cpmelt.folder.revisions import Revisions


def watch(folder: Path) -> Callable[[], str]:
    """A change is one rename, so it was either made whole or not at all."""

    def revisions() -> list[Path] | None:
        with suppress(Exception):  # reading the folder may be what fails
            return Revisions(folder).all()
        return None

    def aftermath() -> str:
        if before is None or (now := revisions()) is None:
            return ""
        if now != before:
            return f"The change to {folder} had already been saved"
        return f"The plan in {folder} is unchanged" if now else ""

    before = revisions()
    return aftermath
