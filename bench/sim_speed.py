"""How much faster than real time the simulator runs, with the whole firmware on it."""

import os
import platform

from tribo_host._config import load_rig
from tribo_host._config.boards import board_config
from tribo_host._virtual.inputs import rig_options
from tribo_host._virtual.simulation import simulate

_TARGET = 25  # times real time, under CPython
_RECIPE = {"name": "bench", "steps": [{"load_mn": 800_000, "speed_mrpm": 206_000, "cycles": 400}]}


def _processor_s() -> float:
    return sum(os.times()[:4])  # with the MicroPython child's


def main() -> None:
    rig = load_rig(None)
    print(f"400 cycles at 206 rpm, plant `typical`, on {platform.machine()}.")
    print("Running time over processor time: start-up, zeroing and loading count as cost.\n")
    print("| Board | Runtime | Times real time | Target |\n|---|---|---|---|")
    for board in ("pico", "esp32"):
        job = {
            "config": board_config(board, rig),
            "options": rig_options(rig, plant="typical"),
            "recipe": _RECIPE,
            "faults": [],
        }
        for runtime in ("cpython", "micropython"):
            began_s = _processor_s()
            speed = simulate(job, runtime).run.totals.duration_s / (_processor_s() - began_s)
            verdict = f"{_TARGET}: {'met' if speed >= _TARGET else 'MISSED'}"
            print(f"| {board} | {runtime} | {speed:.0f} | {verdict * (runtime == 'cpython')} |")
