"""Situations for the tests of files and reports."""

from dataclasses import replace

from cpmelt import Schedule
from cpmelt.files.plan.reader import open_plan
from cpmelt.orders.book import Book


def situation_of(result, start=None):
    return Schedule(result, start).situation


def read_plan(path, ingots):
    """The plan as it was saved, beside a book of these ingots."""
    saved = open_plan(path)
    return saved.read_into(replace(saved.heading, book=Book(tuple(ingots))))
