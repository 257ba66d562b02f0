"""The time from each fault to run-enable low, on both simulated boards."""

import random
from typing import Any

from tribo_host._config import load_rig
from tribo_host._config.boards import board_config
from tribo_host._results.log import read_log
from tribo_sim.faults import FAULTS
from tribo_sim.options import Options
from tribo_sim.rig import VirtualRig
from tribo_sim.scenario import Scenario

_BOARDS = ("pico", "esp32")
_RECIPE = {"name": "bench", "steps": [{"load_mn": 800_000, "speed_mrpm": 150_000, "cycles": 999}]}
_TRIALS = 4
_SWEEP_S = 120
_SLOWEST_ERASE_US = 400_000


def _rig(board: str, seed: int = 0, rig: str | None = None) -> VirtualRig:
    return VirtualRig(board_config(board, load_rig(rig)), Options(seed=seed))


def _stop_to_alarm_us(scenario: Scenario) -> int:
    """A runaway shows only once the motor has been told to stop."""
    rig = scenario.rig
    while not scenario.injected:
        scenario.step()
    rig.app.controller.stop()
    while rig.app.controller.state != "fault":
        scenario.step()
    return rig.clock.now_us - rig.stopped_us


def _reactions(board: str, rig: str | None, fault: str) -> str:
    delays_ms, wrong = [], set()
    for seed in range(_TRIALS):
        time_ms = random.Random(f"{fault}{seed}").randrange(4_000, 5_000)
        scenario = Scenario(_rig(board, seed, rig), _RECIPE, [(fault, time_ms)])
        alarm_us = _stop_to_alarm_us(scenario) if fault == "runaway" else 0
        scenario.play()
        delays_ms.append((alarm_us or scenario.reaction()[0]) / 1000)
        wrong |= {read_log(scenario.log()).stop_reason} - {fault}
    span = f"{min(delays_ms):,.0f} to {max(delays_ms):,.0f}"
    return f"{span}, ENDED AS {', '.join(sorted(wrong))}" if wrong else span


def _longest_blind_ms(board: str, erase_us: int | None) -> tuple[float, float]:
    """The longest gap between two looks at the stop inputs: without a flash write, and with one."""
    rig = _rig(board)
    rig.flash.erase_us = erase_us or rig.flash.erase_us
    scenario = Scenario(rig, _RECIPE)
    longest_us = {False: 0, True: 0}
    looked_us = 0
    estop = rig.board.estop

    class Watched:
        def value(self, *level: Any) -> Any:
            nonlocal looked_us
            if rig.machine.run_enable:
                wrote = rig.stall_ended_us > looked_us
                longest_us[wrote] = max(longest_us[wrote], rig.clock.now_us - looked_us)
            looked_us = rig.clock.now_us
            return estop.value()

    rig.board.estop = Watched()
    while scenario.step() and rig.clock.now_us < 1e6 * _SWEEP_S:
        pass
    return longest_us[False] / 1000, longest_us[True] / 1000


def main() -> None:
    print(f"Milliseconds of virtual time, at 800 N and 150 rpm, over {_TRIALS} seeds and instants.")
    print("The wired stop circuit removes torque at once for estop and guard.")
    print("For runaway it is the time from a stop to the alarm.\n")
    print("| Fault | Pico | ESP32 | Pico, HX711s | ESP32, HX711s |\n|---|---|---|---|---|")
    for fault, _ in FAULTS:
        cells = [_reactions(board, rig, fault) for rig in (None, "hx711") for board in _BOARDS]
        print(f"| `{fault}` | {' | '.join(cells)} |", flush=True)
    print("\nWorst case for a stop input or an over-limit sample: the longest gap between passes")
    print(f"in {_SWEEP_S} s of running.\n")
    print(
        "| Board | No flash write (limit 20) | With one | With 400 ms erases |\n|---|---|---|---|"
    )
    for board in _BOARDS:
        clear_ms, writing_ms = _longest_blind_ms(board, None)
        slowest_ms = _longest_blind_ms(board, _SLOWEST_ERASE_US)[1]
        print(f"| {board} | {clear_ms:.1f} | {writing_ms:.0f} | {slowest_ms:.0f} |")
