"""Plans a run's use of flash, makes room for it and creates its log. Only at a standstill."""

from micropython import const

from tribo.errors import Refused
from tribo.store import checkpoint, document
from tribo.store.pieces import json_members, size_of_all
from tribo.store.record import (
    CYCLE_BYTES,
    EVENT,
    HEADER,
    LOG_FORMAT,
    LOOP_BYTES,
    MAX_PAYLOAD_BYTES,
    write_in_pieces,
)
from tribo.store.runs import COUNTER_PATH, FOLDER, MASSES_PATH, RESERVE_PATH, log_path, size_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.store.runs import Runs

# Enough for the last rows, a raw capture, the end and the odometer, each copied on write.
_RESERVE_BYTES = const(6 * 4096 - 256)
# Headers, events with their single cycles, the checkpoint, and blocks for littlefs to copy into.
_FIXED_BYTES = const(64 * 1024)
_ROW_BYTES = const(100)
_STEP_BYTES = const(300)  # its event, and the rows that it and its change of speed cut short
_LOOPS = const(200)
_FEWEST_ROWS = const(500)
_BLOCK_BYTES = const(4096)


def _free_bytes(runs: "Runs") -> int:
    """Beside the reserve."""
    return runs.free_bytes() - _RESERVE_BYTES + max(size_of(runs.files, RESERVE_PATH), 0)


def _in_blocks(size: int) -> int:
    return -(-size // _BLOCK_BYTES) * _BLOCK_BYTES


def _cycles_per_loop(cycles: int) -> int:
    return -(-cycles // _LOOPS)


def _bytes_needed(cycles: int, steps: int) -> "tuple[int, int]":
    """For all but the cycles, and for those in the coarsest rows."""
    fixed = _FIXED_BYTES + steps * _STEP_BYTES + cycles // _cycles_per_loop(cycles) * LOOP_BYTES
    return fixed, min(cycles * CYCLE_BYTES, _FEWEST_ROWS * _ROW_BYTES)


def check_space(runs: "Runs", cycles: int, steps: int) -> int:
    """The free bytes; Refused if not even coarse rows fit. It opens only runs that must go."""
    free = _free_bytes(runs)
    short = sum(_bytes_needed(max(cycles, 1), steps)) - free
    if short > 0:
        for run_id, size in runs.marked():
            short -= _in_blocks(size) if runs.is_collected(run_id) else 0
            if short <= 0:
                break
    if short > 0:
        raise Refused("store.short-of-flash", -(-short // 1000))
    return free


def _plan(cycles: int, steps: int, room: int) -> "tuple[int, int]":
    """Cycles per row, and bytes needed."""
    fixed, least = _bytes_needed(cycles, steps)
    # Half is left for the next test, and for littlefs to spread its erases over.
    for_rows = max((room - fixed) // 2, least)
    if cycles * CYCLE_BYTES <= for_rows:
        return 1, fixed + cycles * CYCLE_BYTES
    return -(-cycles // (for_rows // _ROW_BYTES)), fixed + for_rows


def _make_room(runs: "Runs", cycles: int, steps: int) -> int:
    """Returns the cycles per row. Removes collected runs, oldest first, until the log fits."""
    room = free = check_space(runs, cycles, steps)
    for _, size in runs.marked():
        if room >= _bytes_needed(cycles, steps)[0] + 2 * cycles * CYCLE_BYTES:
            break  # more would change nothing
        room += _in_blocks(size)
    while True:
        cycles_per_row, needed = _plan(cycles, steps, room)
        if free >= needed:
            return cycles_per_row
        run_id, size = next(runs.marked())  # `room` has counted only what there is
        if runs.remove(run_id):
            free += _in_blocks(size)
        else:
            room = free + sum(_in_blocks(size) for _, size in runs.marked())


def create_log(runs: "Runs", header: "dict[str, Any]", cycles: int) -> None:
    """Completes `header` with the plan and an id that no run has had."""
    recipe, cycles = header.get("recipe", {}), max(cycles, 1)
    steps = len(recipe.get("steps", ())) * recipe.get("repeat", 1)
    try:
        header["format"], header["id"] = LOG_FORMAT, runs.last_id() + 1
        as_large = cycles * 5 // 4 if "inputs" in header else cycles  # their records add a quarter
        header["cycles_per_row"] = _make_room(runs, as_large, steps)
        header["cycles_per_loop"] = _cycles_per_loop(cycles)
        _create(runs, header, _first_event(runs, header["date"]))
    except MemoryError:
        raise Refused("store.short-of-heap")
    except OSError as error:
        raise Refused("store.cannot-create", error.errno)


def _first_event(runs: "Runs", date: int) -> bytes:
    """The masses that wait for this log, if any do."""
    try:
        data = document.read(runs.files, MASSES_PATH)
    except ValueError:
        return b""  # the header names it as damaged
    if not data:
        return b""
    if date:
        data["date"] = date
    return document.to_json({"kind": "masses", "cycle": 0, "time_ms": 0, "data": data})


def _create(runs: "Runs", header: "dict[str, Any]", masses: bytes) -> None:
    files, run_id, size = runs.files, header["id"], size_of_all(json_members(header))
    if size > MAX_PAYLOAD_BYTES:
        raise Refused("store.recipe-too-long")
    for folder in (FOLDER, checkpoint.FOLDER):
        if size_of(files, folder) < 0:
            files.mkdir(folder)
    if size_of(files, RESERVE_PATH) < _RESERVE_BYTES:
        with files.open(RESERVE_PATH, "wb") as file:
            for _ in range(_RESERVE_BYTES // 256):
                file.write(bytes(256))
    document.write(files, COUNTER_PATH, {"id": run_id})
    # Twice, since nothing else says what the run was; renamed, so that no log is without it.
    with files.open(FOLDER + "/new", "wb") as file:
        for _ in range(2):
            write_in_pieces(file.write, HEADER, size, json_members(header))
        if masses:
            write_in_pieces(file.write, EVENT, len(masses), (masses,))
    files.rename(FOLDER + "/new", log_path(run_id))
    if masses:
        files.remove(MASSES_PATH)  # after a power cut just here, `Store.reopen` does it
