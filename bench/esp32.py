"""The heap on the stock ESP32 image in QEMU, through a test at 206.6 rpm with a follower."""

import importlib
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# The harness belongs to the tests, which have no type annotations.
_esp32, _operator = (
    importlib.import_module(f"tests.support.emulator.{name}")
    for name in ("esp32", "esp32_operator")
)

_CYCLES = 40


def _built(folder: Path, rig: str) -> dict[str, bytes]:
    """Put straight into the flash image, these save the minute that `tribo flash` takes."""
    tribo = Path(sys.executable).with_name("tribo")
    choice = ["--rig", rig] if rig else []
    subprocess.check_output([tribo, "build", "--board", "esp32", "--out", folder, *choice])
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _row(moment: str, heaps: list[Any], idle: Any) -> None:
    """The worst of each figure."""
    figures = (
        min(heap.free_bytes(idle) for heap in heaps),
        max(heap.used_bytes - heap.stand_in_bytes for heap in heaps),
        min(heap.largest_hole_bytes for heap in heaps),
        max(heap.used_bytes + heap.unused_bytes for heap in heaps),
        min(heap.growth_bytes for heap in heaps),
    )
    cells = " | ".join(f"{figure / 1000:.1f} kB" for figure in figures)
    print(f"| {moment} | {cells} | {max(heap.names for heap in heaps)} |", flush=True)


def _measure(rig: str) -> Any:
    title = rig or "reference"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with _esp32.Esp32(folder, _built(folder / "build", rig) | _operator.CALIBRATED) as board:
            board.wait_for_firmware()
            _operator.wait_for(board, lambda status: status["state"] == "idle")
            idle = board.heap()
            _row(f"{title}, idle", [idle], idle)
            _operator.arm(board, _CYCLES)
            _row(f"{title}, armed", [board.heap()], idle)
            heaps = _operator.start_and_follow(board, folder / "runs")
            _row(f"{title}, mid-test, the worst of {len(heaps)} readings", heaps, idle)
    return idle


def main() -> None:
    if missing := _esp32.what_is_missing():
        print(f"Not run: {missing}.")
        return
    print("| Moment | Free | In use | Largest hole | Heap so far | Room to grow | Names |")
    print("|---|---|---|---|---|---|---|")
    *_, idle = [_measure(rig) for rig in ("", "hx711", "instrumented")]
    print(
        f"\nThe stand-ins for pins and buses take {idle.stand_in_bytes / 1000:.1f} kB. "
        "Free and in use are corrected for that; the other figures cannot be."
    )
