"""Files that another program has open, as Excel, virus scanners and sync clients do on Windows."""

import errno
import os
import sys
import time
from collections.abc import Callable
from os import PathLike
from typing import BinaryIO

_PAUSES = 0.01, 0.02, 0.05, 0.1, 0.2, 0.3
_LONGER_PAUSES = 0.5, 1, 1, 2, 2, 3


def patiently(act: Callable[..., object], *arguments: object, at_length: bool = False) -> None:
    """A scanner lets go of a new file soon. Excel does not, so the usual wait is short."""
    for pause in _PAUSES + _LONGER_PAUSES * at_length:
        try:
            act(*arguments)
        except OSError as error:
            if not is_held(error):
                raise
            time.sleep(pause)
        else:
            return
    act(*arguments)


def is_held(error: OSError) -> bool:
    """Windows does not always tell a file that is in use from one that is forbidden."""
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def open_shared(path: str | PathLike[str]) -> BinaryIO:
    """To read. On Windows, `open` is refused while another program has the right to delete it."""
    try:
        return open(path, "rb")
    except PermissionError:
        if (descriptor := _sharing_all(os.fspath(path))) is None:
            raise
        return open(descriptor, "rb")


def _sharing_all(path: str) -> int | None:
    if sys.platform != "win32":
        return None
    import ctypes
    import msvcrt
    from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

    create = ctypes.WinDLL("kernel32").CreateFileW
    create.argtypes = LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE
    create.restype = HANDLE
    generic_read, share_read_write_delete, open_existing = 0x80000000, 7, 3
    handle = create(path, generic_read, share_read_write_delete, None, open_existing, 0, None)
    if handle == HANDLE(-1).value:
        return None
    return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)
