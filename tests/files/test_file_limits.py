import io
import subprocess
import sys
import zipfile

import pytest

from cpmelt.files import limits, read_book, read_shop
from heuristics.problem import default_shop
from tests.situations import read_plan

HEADER = "id,weight,diameter,grade,due,quantity\n"


def zipped(chunk, times):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(times):
            part.write(chunk)
    return out.getvalue()


TOO_MUCH = {
    "60,000 rows": lambda: HEADER + "A,20,48,F,1,\n" * limits.MAX_ROWS,
    "256 columns": lambda: HEADER + "," * limits.MAX_COLUMNS,
    "32,000 characters": lambda: HEADER + "x" * (limits.MAX_CELL_LENGTH + 1),
    "3,000,000 cells": lambda: HEADER + "," * 250 + "\n" * 20_000,
    "from 0 to 20,000": lambda: HEADER + "A,20,48,F,1,1000000000\n",
    "20,000 ingots": lambda: HEADER + "A,20,48,F,1,2\nB,20,48,F,1,19999\n",
    "64 MB": lambda: bytes(limits.MAX_FILE_BYTES + 1),
    "256 MB": lambda: zipped(bytes(10**6), 257),
    "a sheet is over the limit of 60,000": lambda: zipped(b"<row></row>" * 1000, 61),
    "a sheet is over the limit of 3,000,000": lambda: zipped(b"<c></c>" * 1000, 3001),
}


@pytest.mark.parametrize("limit", TOO_MUCH)
def test_a_book_over_a_limit_is_refused(write, faults, limit):
    path = write("book.csv", TOO_MUCH[limit]())
    [fault] = faults(read_book, path, default_shop())
    path.unlink()
    assert limit in fault


def test_a_shop_or_plan_over_a_limit_is_refused(write, faults):
    assert "1 MB" in faults(read_shop, write("shop.toml", "#" * (limits.MAX_SHOP_BYTES + 1)))[0]
    plan = write("plan.json", "{}," * (limits.MAX_JSON_OBJECTS + 1))
    assert "200,000 objects" in faults(read_plan, plan, ())[0]


def test_importing_the_file_layer_loads_no_heavy_library():
    code = "import sys, cpmelt.files; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "cpmelt.files" in loaded
    assert not {"openpyxl", "pandas", "ortools", "rich"} & set(loaded)
