"""The line on which a key of a TOML file stands, which `tomllib` does not tell."""

import re

_TABLE = re.compile(r"""\s*\[(\[?)\s*["']?([\w-]+)["']?\s*(?:\.\s*["']?([\w-]+))?[^\]=,]*\]""")
_KEY = re.compile(r"""\s*["']?([\w -]+?)["']?\s*[=.]""")

KeyPath = tuple[str | int, ...]


class KeyLines:
    """Finds `("plates", 0, "count")`, or the nearest thing around it that starts a line."""

    def __init__(self, text: str) -> None:
        self._lines: dict[KeyPath, int] = {}
        table: KeyPath = ()
        last: dict[str, int] = {}
        for number, line in enumerate(text.split("\n"), 1):
            if header := _TABLE.match(line[:200]):
                is_array, name, inner = header.groups()
                last[name] = max(0, last.get(name, -1) + bool(is_array and not inner))
                table = (name, last[name], inner) if inner else (name, last[name])
                self._lines.setdefault((name,), number)
                self._lines.setdefault(table, number)
            elif key := _KEY.match(line[:200].lstrip()):
                self._lines.setdefault((*table, key[1]), number)

    def line(self, path: KeyPath) -> int | None:
        enclosing = (path[:length] for length in range(len(path), 0, -1))
        return next((self._lines[outer] for outer in enclosing if outer in self._lines), None)
