"""What the results of the API have in common."""

from abc import ABC, abstractmethod

from cpmelt.reports.terminal import Report, as_html, as_text


class Reported(ABC):
    """Printing it gives the report that its command shows, and so does a notebook."""

    @abstractmethod
    def report(self) -> Report: ...

    def __str__(self) -> str:
        return as_text(self.report())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._in_short()}>"

    def _in_short(self) -> str:
        return "print it for its report"

    def _repr_html_(self) -> str:
        return as_html(self.report())
