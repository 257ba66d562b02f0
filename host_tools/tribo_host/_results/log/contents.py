"""Sorts a log's records by kind, and counts what could not be read."""

import struct
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from tribo.measure.cycle import FIELDS, LOOP_BINS
from tribo.store import record
from tribo.store.codec import unpack
from tribo.store.document import from_json
from tribo.store.rows import ROW_FIELDS
from tribo_host._errors import InputError

ROW_COLUMNS = FIELDS + ROW_FIELDS
_LARGEST = 2**69  # what ten bytes hold
_Whole = Annotated[int, Field(gt=-_LARGEST, lt=_LARGEST)]


class _Checked(BaseModel):
    """What the host relies on in a record of JSON. Other keys are kept as they are."""

    model_config = ConfigDict(strict=True)


class _Recipe(_Checked):
    name: str = ""
    details: dict[str, str] = {}


class _Header(_Checked):
    format: int
    date: _Whole = 0
    rig: dict[str, _Whole] = {}
    calibration: dict[str, dict[str, _Whole]] = {}
    zeros: dict[str, _Whole] = {}
    uncertainty: dict[str, _Whole] = {}
    inputs: dict[str, _Whole | dict[str, _Whole]] = {}
    recipe: _Recipe = _Recipe()
    damaged: list[str] = []


class _Event(_Checked):
    kind: str
    cycle: _Whole
    time_ms: _Whole
    data: dict[str, Any]


class _End(_Checked):
    stop_reason: str
    stop_detail: str = ""
    name: str = ""
    cycles: _Whole = 0
    duration_us: _Whole = 0
    distance_um: _Whole = 0
    energy_uj: _Whole = 0
    duty_nj: _Whole = 0
    samples_lost: _Whole = 0
    cycles_spoiled: _Whole = 0
    unmeasured_um: _Whole = 0
    wear_noise_nm: _Whole = 0


@dataclass
class Contents:
    header: dict[str, Any] = field(default_factory=dict)
    end: dict[str, Any] = field(default_factory=dict)
    events: list[dict[str, Any]] = field(default_factory=list)
    singles: list[bytes] = field(default_factory=list)  # still packed: there may be millions
    inputs: list[bytes] = field(default_factory=list)  # likewise
    rows: list[list[int]] = field(default_factory=list)
    loops: dict[int, list[int]] = field(default_factory=dict)  # force_mn by cycle
    capture: tuple[int, int, tuple[int, ...]] | None = None
    damage: list[range] = field(default_factory=list)  # bytes of the log
    records: int = 0


def read_contents(log: bytes) -> Contents:
    contents = Contents()
    sound_to = 0
    for start, kind, payload in record.scan(log):
        try:
            _take(contents, kind, payload)
        except InputError:
            raise
        except (ValueError, struct.error):
            continue  # its checksum holds but it makes no sense: damage like any other
        if start > sound_to:
            contents.damage.append(range(sound_to, start))
        sound_to = start + len(payload) + record.FRAME_BYTES
        contents.records += 1
    if len(log) > sound_to:
        contents.damage.append(range(sound_to, len(log)))
    return contents


def _take(contents: Contents, kind: int, payload: bytes) -> None:
    """A kind that is not known here is passed over, so that a later release may add some."""
    if kind == record.CYCLES:
        contents.singles.append(payload)
    elif kind == record.INPUTS:
        contents.inputs.append(payload)
    elif kind == record.ROW:
        row = _integers(payload, len(ROW_COLUMNS))
        named = dict(zip(ROW_COLUMNS, row, strict=True))
        if not (0 <= named["spoiled"] <= named["count"] <= named["number"] and named["count"]):
            raise ValueError("impossible counts")
        contents.rows.append(row)
    elif kind == record.LOOP:
        number, *changes = _integers(payload, 1 + LOOP_BINS)
        contents.loops[number] = list(accumulate(changes))
    elif kind == record.EVENT:
        contents.events.append(_checked(from_json(payload), _Event))
    elif kind == record.END:
        contents.end = _checked(from_json(payload), _End)
    elif kind == record.CAPTURE:
        rate_sps, trip_index, *words = struct.unpack(f"<Ii{len(payload) // 4 - 2}I", payload)
        if not rate_sps:
            raise ValueError("no sample rate")
        contents.capture = rate_sps, trip_index, tuple(words)
    elif kind == record.HEADER:
        header = from_json(payload)
        version = header.get("format")
        if isinstance(version, int) and version > record.LOG_FORMAT:
            raise InputError(
                f"the log has format {version}, and this tribo reads up to {record.LOG_FORMAT}; "
                "install a newer tribo"
            )
        contents.header = _checked(header, _Header)


def _integers(payload: bytes, count: int) -> list[int]:
    values = unpack(payload)
    if len(values) != count or max(map(abs, values)) >= _LARGEST:
        raise ValueError("not the integers expected")
    return values


def _checked(values: dict[str, Any], model: type[_Checked]) -> dict[str, Any]:
    model.model_validate(values)
    return values
