"""Reads a board's log. docs/formats.md gives the format."""

from tribo_host._results.log.reader import read_header, read_log

__all__ = ["read_header", "read_log"]
