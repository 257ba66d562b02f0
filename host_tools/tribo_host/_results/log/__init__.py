"""Reads a board's log. docs/formats.md gives the format."""

from tribo_host._results.log.followed import each_cycle_once, followed_numbers
from tribo_host._results.log.reader import (
    HEADERS_BYTES,
    live_rows,
    read_ends,
    read_header,
    read_log,
)

__all__ = [
    "HEADERS_BYTES",
    "each_cycle_once",
    "followed_numbers",
    "live_rows",
    "read_ends",
    "read_header",
    "read_log",
]
