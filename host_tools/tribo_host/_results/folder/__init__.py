"""A run folder. What the board sent is the truth, and the tables are made from it."""

from tribo_host._results.folder.loading import load_run, stored_sums
from tribo_host._results.folder.names import (
    LOG_NAME,
    REPORT_NAME,
    SUMMARY_NAME,
    WEAR_NAME,
    folder_name,
    require_free_folder,
)
from tribo_host._results.folder.writing import load_mended, write_run_folder

__all__ = [
    "LOG_NAME",
    "REPORT_NAME",
    "SUMMARY_NAME",
    "WEAR_NAME",
    "folder_name",
    "load_mended",
    "load_run",
    "require_free_folder",
    "stored_sums",
    "write_run_folder",
]
