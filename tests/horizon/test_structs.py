"""Python lays out the kernel's structs by the order of its keywords, which must be the headers'."""

import re

import numpy as np

from cpmelt import Effort, solve
from cpmelt.horizon import kernel
from cpmelt.horizon.column_generation import melts, pricing, rounding_cuts
from cpmelt.horizon.formulation import rows
from cpmelt.horizon.local_search import model
from tests.shops import ROOT, forge_book


def declared():
    """Each struct's fields in order, and whether each is a double."""
    files = (ROOT / "cpmelt" / "horizon" / "kernel").glob("*.[ch]")
    text = re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in files), flags=re.DOTALL)
    return {
        tuple(
            (name, line.split()[0] == "double" and not star)
            for line in body.split(";")[:-1]
            for star, name in re.findall(r"(\*?)(\w+)(?=,|$)", line)
        )
        for body in re.findall(r"typedef struct \{(.*?)\}", text, flags=re.DOTALL)
    }


def test_every_struct_that_python_fills_is_one_of_the_kernels(monkeypatch):
    filled = set()

    def struct(**fields):
        filled.add(tuple((name, isinstance(value, float)) for name, value in fields.items()))
        return kernel.Struct(**fields)

    def table(**columns):
        made = kernel.table(**columns)
        if len(made):
            filled.add(tuple((name, made.dtype[name] == np.float64) for name in columns))
        return made

    for module in (melts, pricing, rounding_cuts, rows, model):
        monkeypatch.setattr(module, "Struct", struct)
        monkeypatch.setattr(module, "table", table, raising=False)
    solve(forge_book("40a"), effort=Effort(1, repeatable=True))
    assert (filled - declared(), len(filled) >= 13) == (set(), True)
