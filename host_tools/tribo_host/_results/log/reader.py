"""A log's bytes as a Run, with a warning for whatever is missing from it."""

from typing import Any

import numpy as np

from tribo.store import record
from tribo.store.runs import MAX_END_BYTES
from tribo_host._errors import InputError
from tribo_host._results.cycles import Cycles, first_cycles, median, missing_rows, some
from tribo_host._results.log.contents import Contents, read_contents
from tribo_host._results.log.followed import followed_payloads, followed_singles
from tribo_host._results.log.inputs import input_columns
from tribo_host._results.log.singles import unpack_singles
from tribo_host._results.log.table import merge
from tribo_host._results.model import UNFINISHED, Capture, Event, Loop, Run, Totals, source_of

HEADERS_BYTES = 2 * (record.MAX_PAYLOAD_BYTES + record.FRAME_BYTES)  # both copies, at most
_COUNTS = ("cycle", "step", "samples_lost", "count", "spoiled", "ramp")
_ENDLESS_ROD_STROKES = 1000


def read_header(data: bytes) -> dict[str, Any]:
    """From the start of a log; empty if that holds none."""
    return read_contents(data[:HEADERS_BYTES]).header


def read_ends(data: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
    """A log's header and its end, each empty if it has none. The rest is not read."""
    return read_header(data), read_contents(data[-MAX_END_BYTES:]).end


def read_log(data: bytes, live_cycles: bytes = b"") -> Run:
    """`live_cycles` is the cycle records that a following host received, end to end."""
    contents = read_contents(data)
    if not contents.records:
        raise InputError("not a run log, or nothing in it is readable; copy it off the board again")
    header, end = contents.header, contents.end
    warnings = _warnings(contents)
    cycles = _cycles(contents, live_cycles, warnings)

    rig = header.get("rig", {})
    stroke_um = rig.get("stroke_um") or _stroke_um(cycles)
    rod_um = max(rig.get("rod_um", _ENDLESS_ROD_STROKES * stroke_um), abs(stroke_um))
    cycles["distance_m"] = cycles["cycle"] * (2 * stroke_um) / 1e6
    totals = Totals.from_board(end) if end else Totals.from_rows(cycles)
    if totals.cycles < cycles["cycle"].max(initial=0):
        totals = Totals.from_rows(cycles)
        warnings.append("The board's checkpoint was lost, so the totals are those of the rows.")
    warnings += _missing_cycles(cycles, totals.cycles)

    return Run(
        name=header.get("recipe", {}).get("name") or end.get("name") or "unnamed run",
        source=source_of(header),
        stop_reason=end.get("stop_reason", UNFINISHED),
        stop_detail=end.get("stop_detail", ""),
        cycles=cycles,
        totals=totals,
        events=[
            Event(event["kind"], event["cycle"], event["time_ms"] / 1e3, event["data"])
            for event in contents.events
        ],
        loops=[
            Loop.from_sectors(number, force_mn, stroke_um, rod_um)
            for number, force_mn in sorted(contents.loops.items())
        ],
        capture=Capture.from_words(*contents.capture, header) if contents.capture else None,
        header=header or {key: end[key] for key in ("id", "date") if type(end.get(key)) is int},
        board_summary=end,
        log=data,
        followed=live_cycles,
        warnings=warnings,
    )


def live_rows(log_start: bytes, live_cycles: bytes) -> list[dict[str, Any]]:
    """The cycles that a following host received, each as a row of cycles.csv."""
    cycles, _ = merge([], followed_singles(live_cycles))
    header = read_contents(log_start).header
    cycles |= input_columns(cycles, followed_payloads(live_cycles, record.INPUTS), header)
    stroke_um = header.get("rig", {}).get("stroke_um", np.nan)
    cycles["distance_m"] = cycles["cycle"] * (2 * stroke_um) / 1e6
    columns = [cycles[name].astype(int if name in _COUNTS else float).tolist() for name in cycles]
    return [dict(zip(cycles, row, strict=True)) for row in zip(*columns, strict=True)]


def _cycles(contents: Contents, live: bytes, warnings: list[str]) -> Cycles:
    live_singles = followed_singles(live)
    singles, rejected = unpack_singles(contents.singles)
    # Before a power cut the host may have heard cycles that the board's totals never got.
    counted = live_singles[0] <= contents.end.get("cycles", np.inf)
    singles = np.concatenate([live_singles[:, counted], singles], axis=1)
    del live_singles
    cycles, contradicting = merge(contents.rows, singles)
    if rejected:
        warnings.append(f"{rejected} record(s) of cycles made no sense and were left out.")
    if contradicting:
        warnings.append(
            f"{contradicting} cycle(s) received live do not add up to the board's rows, "
            "which are used instead."
        )
    if "inputs" in contents.header or contents.inputs:
        payloads = followed_payloads(live, record.INPUTS) + contents.inputs
        cycles |= input_columns(cycles, payloads, contents.header)
    return cycles


def _stroke_um(cycles: Cycles) -> int:
    """Without a header: by definition, energy = mu_energy x load x 2 x stroke."""
    with np.errstate(all="ignore"):
        stroke_m = cycles["energy_j"] / (2 * cycles["mu_energy"] * cycles["load_n"])
    return round((median(cycles | {"stroke_m": stroke_m}, "stroke_m") or 0) * 1e5) * 10


def _warnings(contents: Contents) -> list[str]:
    warnings = []
    if contents.damage:
        places = some([f"{part.start} to {part.stop - 1}" for part in contents.damage])
        warnings.append(
            f"The log is damaged or cut short: {sum(map(len, contents.damage))} bytes could not "
            f"be read (bytes {places}). Every record outside them is used."
        )
    if not contents.header:
        warnings.append(
            "The log's header is lost, and with it the recipe, settings and calibration. The "
            "stroke is worked out from the cycles; positions in the loops ignore the rod's angle."
        )
    if not contents.end:
        warnings.append(
            "The log has no end: the test is still running, waits to be resumed, or the copy is "
            "incomplete. Its totals are those of the cycles that it holds."
        )
    warnings += [
        f"The board's {name} file was damaged when this run began, and was not used."
        for name in contents.header.get("damaged", [])
    ]
    return warnings


def _missing_cycles(cycles: Cycles, total: int) -> list[str]:
    missing = missing_rows(cycles, total)
    ends = zip(first_cycles(missing), missing["cycle"], strict=True)
    gaps = [f"{first:.0f} to {last:.0f}" for first, last in ends]
    if not gaps:
        return []
    return [f"Cycles {some(gaps)} were run, but a power cut or damage took their rows."]
