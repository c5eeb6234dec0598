"""Web pages and web archives, read as a browser reads them."""

import base64

import pytest

HEADER = "<tr><th>id<th>weight<th>diameter<th>grade<th>due<th>note"


def row(id_, note=""):
    return f"<tr><td>{id_}<td>20<td>48<td>F<td>1<td>{note}"


def table(*rows):
    return f"<table>{HEADER}{''.join(rows)}</table>"


def notes(book):
    return {ingot.id: ingot.extra["note"] for ingot in book.ingots}


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("html-inner-table.xls", 20),
        ("html-bold-last-cell.xls", 20),
        ("html-font-no-end-tags.xls", 300),
        ("html-div-per-order.xls", 600),
        ("archive-browser.mht", 20),
    ],
)
def test_every_order_of_a_sloppy_page_is_read(sample, name, count):
    book = sample(name, start=None)
    assert [ingot.id for ingot in book.ingots] == [f"A{n}" for n in range(count)]
    assert not book.notices


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("<table><tr><td>ask<td>the<tr><td>lab</table>", "ask the lab"),
        ("<table><tr><td>C<td>0.4<td>Mn<td>0.7</table>", "C 0.4 Mn 0.7"),
        ("<div>two</div>short<br>l<b>in</b>es", "two short lines"),
        ("<span style='display: none'>9</span>a<script>'<tr>'</script><!-- <tr> -->", "a"),
        ("<input value=a><input type=hidden value=b>", "a"),
        ('<INPUT TYPE="TEXT" VALUE="4"><input type=Search value=b>', "4b"),
        ("<input type=checkbox checked><input type=checkbox value=b>", "X"),
        ("<b title='<tr><td>b</td></tr>' lang=\"<TR >\">a</b>", "a"),
        ("<select><option>a<option selected>b</select>", "b"),
        (f"<img src='data:image/png;base64,{'A' * 11_000_000}'>", ""),
    ],
    ids=lambda text: text[:20],
)
def test_a_cell_is_what_a_browser_shows_in_it(read, written, shown):
    assert notes(read(table(row("A", written), row("B")))) == {"A": shown, "B": ""}


@pytest.mark.parametrize(
    "page",
    [
        f"<table><tr><td rowspan=2>Menu<td>Orders<tr><td>{table(row('A'), row('B'))}</table>",
        f"<table>{HEADER}<table>{row('A')}<table>{row('B')}",
        table(row("A").replace("<td>1", "<td rowspan=9>1")) + f"<table>{row('B')}</table>",
        table(row("A").replace("<td>1", "<td rowspan=0>1"), row("B").replace("<td>1", "")),
        table(row("A"), row("B")).replace("<td>F", "<td><table><tr><td>F</table>"),
        HEADER + row("A") + row("B"),
        "<!--saved--><h1>Orders</h1>" + table(row("A"), row("B")),
    ],
    ids=["framed", "never closed", "long span", "span of 0", "wrapped", "fragment", "comment"],
)
def test_the_orders_are_found_however_the_tables_lie(read, page):
    found = [(i.id, i.grade, i.due, i.extra["note"]) for i in read(page).ingots]
    assert found == [("A", "F", 1, ""), ("B", "F", 1, "")]


@pytest.mark.parametrize("damage", ["</table>", "<!--", "<textarea>"])
def test_rows_that_no_browser_shows_are_not_lost_in_silence(read, faults, damage):
    [fault] = faults(read, table(row("A", damage), row("B"), row("C")))
    assert "2 of its rows are in no table" in fault


def test_a_charset_means_what_it_means_to_a_browser(sample):
    western, thai = (sample(f"charset-{name}.xls") for name in ("iso-8859-1", "windows-874"))
    assert western.ingots[0].extra["customer"] == "Müller – Söhne €"
    assert thai.ingots[0].extra["customer"] == "บริษัทเหล็ก"


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        ("x-sjis", "cp932", "①鋼"),
        ("gb2312", "gb18030", "鋼钢"),
        ("iso-2022-jp", "iso2022_jp", "鋼"),
        ("iso-8859-1", "utf-8", "Müller"),
        ("utf-8", "cp1252", "Müller"),
        ("unheard-of", "cp1252", "Müller"),
    ],
)
def test_a_declared_charset_holds_unless_the_bytes_deny_it(read, label, codec, text):
    head = f"<!-- <meta charset=koi8-r> --><meta charset = '{label}'>"
    assert notes(read((head + table(row("A", text))).encode(codec))) == {"A": text}


def test_each_page_of_an_archive_is_a_sheet_in_its_own_charset(read, faults):
    archive = 'Subject: Orders\r\nContent-Type: multipart/related;\r\n\tboundary="b"\r\n\r\n'
    for name in ("may", "june"):
        page = base64.b64encode(table(row(name, "Łódź")).encode("cp1250")).decode()
        archive += f"--b\r\nContent-Location: file:///C:/{name}.htm\r\n"
        archive += "Content-Type: text/html; charset=windows-1250\r\n"
        archive += f"Content-Transfer-Encoding: base64\r\n\r\n{page}\r\n"
    assert "'may.htm' and 'june.htm' each hold a book" in faults(read, archive)[0]
    assert notes(read(archive, sheet="june.htm")) == {"june": "Łódź"}
