"""Books, shops and plans, in and out."""

from cpmelt.files.book.reader import read_book
from cpmelt.files.exports import (
    book_csv,
    book_frame,
    melts_frame,
    plan_csv,
    plan_workbook,
    pours_frame,
)
from cpmelt.files.options import BookOptions
from cpmelt.files.output import check_outputs, save_all, write_atomically
from cpmelt.files.plan.document import json_bytes, plan_document
from cpmelt.files.shop.reader import read_shop

__all__ = [
    "BookOptions",
    "book_csv",
    "book_frame",
    "check_outputs",
    "json_bytes",
    "melts_frame",
    "plan_csv",
    "plan_document",
    "plan_workbook",
    "pours_frame",
    "read_book",
    "read_shop",
    "save_all",
    "write_atomically",
]
