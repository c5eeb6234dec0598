"""The command line: parse, call, print."""

from cpmelt.cli.entry import main

__all__ = ["main"]
