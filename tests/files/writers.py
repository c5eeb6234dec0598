"""Small files of the kinds that the project only reads."""

import io
import struct
import zipfile
from html import escape

import openpyxl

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


def xlsx(rows, hidden=()):
    """`hidden` are indexes into the rows, here and below."""
    book, out = openpyxl.Workbook(), io.BytesIO()
    for index, row in enumerate(rows):
        book.active.append(row)
        book.active.row_dimensions[index + 1].hidden = index in hidden
    book.save(out)
    return out.getvalue()


def open_document(rows, hidden=()):
    return ods("".join(ods_row(row, index in hidden) for index, row in enumerate(rows)))


def excel_xml(rows, hidden=()):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    text = f'<Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="Orders"><Table>'
    for index, row in enumerate(rows):
        cells = "".join(f"<Cell><Data>{escape(str(cell))}</Data></Cell>" for cell in row)
        text += f'<Row ss:Hidden="{int(index in hidden)}">{cells}</Row>'
    return text + "</Table></Worksheet></Workbook>"


def web_page(rows, hidden=()):
    text = "<table>"
    for index, row in enumerate(rows):
        text += "<tr style='display:none'>" if index in hidden else "<tr>"
        text += "".join(f"<td>{escape(str(cell))}" for cell in row)
    return text + "</table>"


def xls(rows, hidden=()):
    def record(kind, layout="", *values, text=None):
        data = struct.pack(f"<{layout}", *values) + (text or "").encode("utf-16-le")
        return struct.pack("<HH", kind, len(data)) + data

    def head(length):
        parts = [record(0x809, "4H2I", 0x600, 5, 0, 1997, 0, 0)]
        parts += [record(0x31, "5H6B", 200, 0, 8, 400, 0, 0, 0, 0, 0, 1, 1, text="F")]
        parts += [record(0xE0, "3H14x", 0, 0, 0xFFF4)]
        return b"".join([*parts, record(0x85, "I4B", length, 0, 0, 1, 1, text="S"), record(0xA)])

    parts = [head(len(head(0))), record(0x809, "4H2I", 0x600, 16, 0, 1997, 0, 0)]
    for index, row in enumerate(rows):
        parts.append(record(0x208, "6HI", index, 0, len(row), 255, 0, 0, 32 * (index in hidden)))
        for column, text in enumerate(map(str, row)):
            parts.append(record(0x204, "4HB", index, column, 0, len(text), 1, text=text))
    return _container(b"".join([*parts, record(0xA)]))


def _container(stream):
    """A compound file with one stream, in the sectors after its table and its directory."""
    free, end = -1, -2
    count = max(8, len(stream) // 512 + 1)
    header = struct.pack("<8s16x5H6x", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 0xFFFE, 9, 6)
    header += struct.pack("<118i", 0, 1, 1, 0, 4096, end, 0, end, 0, 0, *[free] * 108)
    chain = [-3, end, *range(3, count + 2), end]
    table = struct.pack("<128i", *chain, *[free] * (128 - len(chain)))

    def entry(name, kind, child, first, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36x2i4x", name, len(name), kind, 1, -1, -1, child, first, size)

    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, -1, 2, count * 512)
    return header + table + directory.ljust(512, b"\0") + stream.ljust(count * 512, b"\0")


SHEETS = [xlsx, xls, open_document, excel_xml, web_page]
