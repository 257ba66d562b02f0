"""Log size and flash wear: the real store on real littlefs, under the unix port of MicroPython."""

import importlib
import json
import tempfile
import time
from pathlib import Path
from typing import Any

import tribo_sim  # noqa: F401  (supplies the names that firmware modules need)
from tribo.store.codec import cycle_record
from tribo_host._results.log import read_log

# By name, because the test helpers carry no types.
_micropython: Any = importlib.import_module("tests.support.micropython")
_driver: Any = importlib.import_module("tests.support.store_driver")

_SCRIPT = _micropython.ROOT / "tests/support/store_long_test.py"
_ENDURANCE_ERASES = 100_000  # of a sector, as the makers of such flash chips rate it
_CYCLES_PER_HOUR = 206 * 60
_TESTS = (("pico", 100), ("esp32", 100), ("pico", 1), ("esp32", 1))


def main() -> None:
    print(
        "| Board | Test at 206 rpm | Cycles a row | Log | Left free | Erases an hour "
        "| Cycles with an erase | Most erases in a step | Worst block | Flash life |"
    )
    print("|---" * 10 + "|")
    logs = [_log_a_test(board, hours) for board, hours in _TESTS]
    print(f"\nLife is running time until the worst block has had {_ENDURANCE_ERASES:,} erases.")
    _time_reading(logs[0])


def _log_a_test(board: str, hours: int) -> bytes:
    cycles = hours * _CYCLES_PER_HOUR
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.log")
        output = _micropython.run_micropython(_SCRIPT, board, cycles, cycles, path, timeout_s=1800)
        log = path.read_bytes()
    cost, run = json.loads(output), read_log(log)
    if cost["failure"] or run.warnings or run.cycles["count"].sum() != cycles:
        raise SystemExit(f"the {hours} h log on {board} is incomplete: {cost} {run.warnings}")
    life_h = _ENDURANCE_ERASES / cost["erases_of_worst_block"] * hours
    print(
        f"| {board} | {hours} h | {run.header['cycles_per_row']} | {len(log) / 1024:.0f} KiB "
        f"| {cost['free_bytes'] / 1024:.0f} KiB | {cost['erases'] / hours:.0f} "
        f"| {cost['cycles_with_erase'] / cycles:.1%} | {cost['most_erases_in_a_step']} "
        f"| {cost['erases_of_worst_block']} | {life_h:,.0f} h |",
        flush=True,
    )
    return log


def _time_reading(log: bytes) -> None:
    live, start_us = bytearray(), 0
    for number in range(1, read_log(log).totals.cycles + 1):
        cycle = _driver.make_cycle(number, start_us)
        start_us += cycle.period_us
        live += cycle_record(cycle)
    began_s = time.process_time()
    run = read_log(log, bytes(live))
    print(
        f"Reading the 100 h log with its live stream of {len(live) / 1e6:.0f} MB gives "
        f"{len(run.cycles['cycle']):,} rows in {time.process_time() - began_s:.1f} s of processor."
    )
