"""Reads a board's log. docs/formats.md gives the format."""

from tribo_host._results.log.reader import live_rows, read_header, read_log

__all__ = ["live_rows", "read_header", "read_log"]
