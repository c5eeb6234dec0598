"""Small files of the kinds that the project only reads."""

import io
import zipfile
from html import escape

_SPACES = {"xmlns": "text", "xmlns:o": "office", "xmlns:t": "table"}


def ods_cell(text):
    return f"<t:table-cell><p>{escape(str(text))}</p></t:table-cell>"


def ods_row(cells, is_hidden=False):
    hidden = ' t:visibility="filter"' * is_hidden
    return f"<t:table-row{hidden}>{''.join(map(ods_cell, cells))}</t:table-row>"


def ods(rows):
    spaces = (f'{a}="urn:oasis:names:tc:opendocument:xmlns:{b}:1.0"' for a, b in _SPACES.items())
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        table = f'<t:table t:name="Orders">{rows}</t:table>'
        archive.writestr("content.xml", f"<o:document {' '.join(spaces)}>{table}</o:document>")
    return out.getvalue()
