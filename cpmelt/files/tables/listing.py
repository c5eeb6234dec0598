"""A table on its way out."""

from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from cpmelt.files.tables.csv_text import csv_bytes
from heuristics.problem.ingot import FIELDS

if TYPE_CHECKING:
    import pandas as pd

Record = dict[str, Any]
_WHOLE = (
    *("week", "day", "weeks_late", "days_late", "promised", "scrapped"),
    *(name for name, each in FIELDS.items() if each.kind in ("period", "count")),
)


@dataclass(frozen=True)
class Listing:
    """Records under columns. A record need not have every column."""

    columns: list[str]
    records: list[Record]

    def rows(self) -> list[list[Any]]:
        return [[record.get(column) for column in self.columns] for record in self.records]

    def csv(self) -> bytes:
        return csv_bytes([self.columns, *self.rows()])

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [[float(v) if isinstance(v, Decimal) else v for v in row] for row in self.rows()]
        frame = pd.DataFrame(rows, columns=self.columns)
        gapped = [name for name in _WHOLE if name in frame and frame[name].dtype == float]
        return frame.astype(dict.fromkeys(gapped, "Int64"))
