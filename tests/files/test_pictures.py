import pytest

from cpmelt.files import BookOptions, read_book
from cpmelt.files.source import Loaded
from heuristics.problem import default_shop

STARTS = {
    "png": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "jpeg": b"\xff\xd8\xff\xe0\0\x10JFIF\0",
    "gif": b"GIF89a\x01\0\x01\0\x80\0\0",
    "bmp": b"BM\n\x01\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0",
    "tiff": b"II*\0\x08\0\0\0",
    "big-endian tiff": b"MM\0*\0\0\0\x08",
    "webp": b"RIFF\x24\0\0\0WEBPVP8 ",
}


@pytest.mark.parametrize("kind", STARTS)
def test_a_picture_is_called_one_as_a_file_and_as_an_upload(kind, write, faults):
    data = STARTS[kind] + bytes(range(256))
    for source in (write("book.csv", data), Loaded("book.csv", data)):
        [fault] = faults(read_book, source, default_shop(), BookOptions())
        assert fault.endswith("book.csv: this is a picture; export the data as .xlsx or CSV")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_text_that_starts_like_a_bitmap_is_read(encoding, read):
    book = read("BM,id,weight,diameter,grade,due\n7,A,70,72,G,1\n".encode(encoding))
    assert [ingot.id for ingot in book.ingots] == ["A"]
