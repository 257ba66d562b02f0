"""The one reader of the files that people save: text, TOML and tables."""

from tribo_host._files.columns import Column
from tribo_host._files.opening import read_table
from tribo_host._files.readings import Readings
from tribo_host._files.table import Table
from tribo_host._files.text import read_text
from tribo_host._files.toml import read_toml

__all__ = ["Column", "Readings", "Table", "read_table", "read_text", "read_toml"]
