"""The rows of one group of a National Instruments TDMS file."""

import io
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tribo_host._digits import grouped
from tribo_host._errors import InputError
from tribo_host._files.columns import titled_with
from tribo_host._files.rows import MAX_COLUMNS, MAX_ROWS, SAMPLE_ROWS, Grid, Row
from tribo_host._files.text import MAX_BYTES


def is_tdms(data: bytes) -> bool:
    return data.startswith((b"TDSm", b"TDSh"))


def tdms_grid(data: bytes, path: Path, asked: str | None) -> Grid:
    """A column for each channel, and a last one for the time if they are waveforms."""
    import nptdms

    if data.startswith(b"TDSh"):
        raise InputError(f"{path}: this is only the index of a TDMS file; name the .tdms beside it")
    nptdms.log.log_manager.set_level(logging.ERROR)
    try:
        with nptdms.TdmsFile.open(io.BytesIO(data)) as file:
            group = _choose(file.groups(), path, asked)
            channels, notes = _in_step(group.channels(), path)
            if file.file_status.incomplete_final_segment:
                notes.append("the file was cut short; read as far as it goes")
            columns = [(_title(channel), channel[:]) for channel in channels]
            if step_s := float(channels[0].properties.get("wf_increment", 0)):
                columns.append(("Waveform time [s]", step_s * np.arange(len(channels[0]))))
    except InputError:
        raise
    except Exception:  # npTDMS meets damage in many ways
        raise InputError(f"{path}: a damaged TDMS file; save it again, or as CSV") from None
    return Grid(lambda: _rows(columns), "", group.name, ".", tuple(notes))


def _choose(groups: list[Any], path: Path, asked: str | None) -> Any:
    filled = [group for group in groups if any(len(channel) for channel in group.channels())]
    if not filled:
        raise InputError(f"{path}: this TDMS file holds no readings")
    if asked is None:
        chosen = [group for group in filled if max(map(len, group.channels())) > 1] or filled
    else:
        numbered = enumerate(filled, 1)
        chosen = [g for n, g in numbered if asked.strip().lower() in (str(n), g.name.lower())]
    if len(chosen) != 1:
        problem = "several groups hold readings" if chosen else f"no group {asked!r}"
        names = ", ".join(repr(group.name) for group in filled)
        raise InputError(f"{path}: {problem}; give --sheet one of {names}")
    return chosen[0]


def _in_step(channels: list[Any], path: Path) -> tuple[list[Any], list[str]]:
    """Those that were sampled with the longest. A file that was cut short may end unevenly."""
    longest = max(channels, key=len)
    if (
        len(longest) > MAX_ROWS
        or len(channels) >= MAX_COLUMNS
        or sum(map(len, channels)) > MAX_BYTES
    ):
        raise InputError(
            f"{path}: more than the limit of {grouped(MAX_ROWS)} rows or {MAX_COLUMNS} columns;"
            " split the file"
        )
    step_s = longest.properties.get("wf_increment")
    kept = [
        channel
        for channel in channels
        if len(channel) > 0.9 * len(longest) and channel.properties.get("wf_increment") == step_s
    ]
    others = ", ".join(repr(channel.name) for channel in channels if channel not in kept)
    return kept, [f"left out {others}: not sampled with {longest.name!r}"] if others else []


def _title(channel: Any) -> str:
    return titled_with(str(channel.name), channel.properties.get("unit_string"))


def _rows(columns: list[tuple[str, NDArray[Any]]]) -> Iterator[Row]:
    yield 1, [title for title, _ in columns]
    for start in range(0, min(len(values) for _, values in columns), SAMPLE_ROWS):
        texts = [values[start : start + SAMPLE_ROWS].astype(str).tolist() for _, values in columns]
        yield from enumerate(map(list, zip(*texts, strict=False)), start + 2)
