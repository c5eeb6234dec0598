"""Synthetic ERP exports whose truth is known. They share no word list with the reader."""

from tests.files.erp.exports import Export, export

__all__ = ["Export", "export"]
