"""The compiled inner loops. setup.py builds the C files here into one library at install time."""

import ctypes
import struct
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

_POINTER, _WHOLE, _REAL = ctypes.c_void_p, ctypes.c_int64, ctypes.c_double
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "state_new": (_POINTER, _POINTER, _POINTER, _WHOLE, ctypes.c_uint64),
    "annealer_penalise": (ctypes.c_bool, _POINTER, _REAL),
    "annealer_keep_melts": (None, _POINTER),
    "annealer_run": (_REAL, _POINTER, _WHOLE, _REAL, _REAL, _REAL),
    "annealer_forget": (None, _POINTER),
    "state_read": (None, _POINTER, _POINTER),
    "state_free": (None, _POINTER),
    "descent_start": (ctypes.c_bool, _POINTER, _WHOLE),
    "descent_run": (ctypes.c_int, _POINTER, ctypes.c_bool),
    "descent_keep": (None, _POINTER),
    "descent_take_back": (None, _POINTER),
    "cost_by_hand": (_WHOLE, _POINTER, _WHOLE, _WHOLE, _WHOLE, _WHOLE, _POINTER, _WHOLE),
    "price": (ctypes.c_bool, _POINTER, _POINTER, _POINTER, _WHOLE, _POINTER),
    "row_entries": (_WHOLE, _POINTER, _POINTER, _POINTER),
    "rounding_cuts": (None, _POINTER, ctypes.c_uint64),
    "count_plates": (None, _POINTER, _POINTER, _WHOLE, _POINTER),
}
"""Each function's result type, then those of its arguments."""


@cache
def library() -> ctypes.CDLL:
    spec = find_spec(f"{__name__}._library")
    if spec is None or spec.origin is None:
        raise ImportError("cpmelt's kernel is not built; in its checkout, run: pip install -e .")
    loaded = ctypes.CDLL(spec.origin)
    for name, (result, *arguments) in _FUNCTIONS.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


def table(**columns: Any) -> np.ndarray:
    """An array of C structs with these fields, in this order. Floats are doubles."""
    arrays = [np.asarray(column) for column in columns.values()]
    kinds = [{"f": "f8", "u": "u8"}.get(array.dtype.kind, "i8") for array in arrays]
    rows = np.zeros(
        max(array.size for array in arrays if array.ndim), list(zip(columns, kinds, strict=True))
    )
    for name, array in zip(columns, arrays, strict=True):
        rows[name] = array
    return rows


class Struct:
    """One C struct with these fields, in this order. It keeps its arrays alive."""

    def __init__(self, **fields: int | float | np.ndarray) -> None:
        self._arrays = [
            np.ascontiguousarray(v) for v in fields.values() if isinstance(v, np.ndarray)
        ]
        addresses = (array.ctypes.data for array in self._arrays)
        values = [next(addresses) if isinstance(v, np.ndarray) else v for v in fields.values()]
        layout = "".join("d" if isinstance(value, float) else "q" for value in values)
        self._bytes = np.frombuffer(struct.pack(layout, *values), np.int64).copy()
        self.address: int = self._bytes.ctypes.data
