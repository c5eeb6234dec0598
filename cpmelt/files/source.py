"""A file's bytes and text."""

import codecs
import locale
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from os import PathLike, fspath

from cpmelt.files.findings import Findings, quoted
from cpmelt.files.limits import MAX_FILE_BYTES
from cpmelt.files.sharing import open_shared
from cpmelt.words.messages import option

FilePath = str | PathLike[str]

_PART = 2**16
_OTHER_ALPHABETS = "cp1251 cp1253 cp1255 cp1256 cp874 cp932 gbk cp949 cp950"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PICTURES = (
    rb"\x89PNG",
    rb"\xff\xd8\xff",
    rb"GIF8[79]a",
    rb"BM.{12}[\x0c-\x7c]\0\0\0",  # with its header's size, since text may start with BM too
    rb"II[*+]\0|MM\0[*+]",
    rb"RIFF.{4}WEBP",
)
_OTHER_FORMATS = {
    rb"%PDF": "the file is a PDF; export the data as .xlsx or CSV",
    rb"\x1f\x8b": "the file is compressed with gzip; unpack it first",
    b"|".join(_PICTURES): "this is a picture; export the data as .xlsx or CSV",
}


def read_bytes(path: FilePath, findings: Findings, most: int = MAX_FILE_BYTES) -> bytes:
    _refuse_other_formats(data := any_bytes(path, findings, most), findings)
    return data


def any_bytes(path: FilePath, findings: Findings, most: int = MAX_FILE_BYTES) -> bytes:
    try:
        with open_shared(path) as file:
            # In parts, since one read would first take as much memory as the limit.
            parts = iter(lambda: file.read(_PART), b"")
            data = b"".join(islice(parts, most // _PART + 1))
    except (OSError, ValueError) as error:
        raise findings.refusal("", f"cannot be read: {os_cause(error)}") from None
    if len(data) > most:
        raise findings.refusal("", f"the file is over the limit of {most // 10**6} MB")
    return data


def _refuse_other_formats(data: bytes, findings: Findings) -> None:
    for start, cause in _OTHER_FORMATS.items():
        if re.match(start, data, re.DOTALL):
            raise findings.refusal("", cause)


@dataclass(frozen=True)
class Loaded:
    """A file that has been read, so that it can be tried in several ways."""

    name: str
    data: bytes

    def __str__(self) -> str:
        return self.name

    @classmethod
    def of(cls, path: FilePath) -> "Loaded":
        return cls(fspath(path), read_bytes(path, Findings(fspath(path))))


def os_cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def decode(
    data: bytes, findings: Findings, encoding: str | None = None, *, may_guess: bool = False
) -> str:
    """The text with plain line ends. A byte-order mark outranks `encoding`."""
    _refuse_other_formats(data, findings)
    encoding = _marked_encoding(data) or encoding
    encoding = encoding or (_guessed(data, findings) if may_guess else None) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        near = data[max(0, error.start - 12) : error.end + 12].decode("ascii", "replace")
        cure = ("name its code page, such as " + option("encoding", "cp1252") + ", or ") * may_guess
        cause = f"the text near {quoted(near)} is not in the encoding {encoding}; "
        raise findings.refusal(f"line {line}", cause + cure + "save it as UTF-8") from None
    except (LookupError, ValueError):
        raise findings.refusal("", option("encoding", encoding) + " is not an encoding") from None
    # NULs and a final Ctrl-Z are padding that fixed-width and DOS exports leave.
    text = text.replace("\0", "").lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise findings.refusal("", "the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _guessed(data: bytes, findings: Findings) -> str | None:
    """The Windows code page of text that is not UTF-8. Damaged UTF-8 has none."""
    if is_utf8(data):
        return None
    lenient = data.decode(errors="replace")
    faulty = lenient.count("\ufffd")
    if len(re.findall(r"[^\0-\x7f]", lenient)) >= 2 * faulty:
        return None
    for page in _likely_pages(data):
        with suppress(UnicodeDecodeError):
            sample = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", data.decode(page))
            seen = f"read it as {page}, with {quoted(sample and sample[0])}"
            findings.notice(
                "", f"the file is not UTF-8; {seen}. If that is garbled, give " + option("encoding")
            )
            return page
    return None


def _likely_pages(data: bytes) -> list[str]:
    """Latin pages cannot be told apart, so this PC's own comes first, and then the Western.

    A Western PC gets files in other alphabets too, so there the text still decides.
    """
    own = [page for page in [locale.getencoding()] if re.fullmatch(r"cp(?!1252)\d{3,4}", page)]
    runs = re.findall(rb"[\x80-\xff]+", data)
    if own or sum(len(run) for run in runs if run[2:]) * 2 <= sum(map(len, runs)):
        return [*own, "cp1252", "cp1250"]
    from charset_normalizer import from_bytes

    found = from_bytes(data, cp_isolation=_OTHER_ALPHABETS.split()).best()
    return [found.encoding if found else "cp1251", "cp1252"]


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark still shows itself: every other byte of Latin text is zero.
    even, odd = data[0:16:2], data[1:16:2]
    if odd and all(even) and not any(odd):
        return "utf-16-le"
    return "utf-16-be" if odd and all(odd) and not any(even) else None
