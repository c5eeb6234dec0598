"""What the results of the API have in common."""

from abc import ABC, abstractmethod

from cpmelt.reports.terminal import Report, as_text


class Reported(ABC):
    """Printing it gives the report that its command shows."""

    @abstractmethod
    def report(self) -> Report: ...

    def __str__(self) -> str:
        return as_text(self.report())
