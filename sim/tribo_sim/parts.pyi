"""What a virtual board and a fault may use of the rig that they are in. Types only."""

from typing import Any, Protocol

from tribo_sim.board.buses import DriveUart
from tribo_sim.board.console import Console
from tribo_sim.board.flash import Flash
from tribo_sim.board.pins import Buttons
from tribo_sim.board.timing import Timing
from tribo_sim.clock import Clock
from tribo_sim.firmware import Firmware
from tribo_sim.machine import Machine
from tribo_sim.options import Options

class RigParts(Protocol):
    config: dict[str, Any]
    options: Options
    firmware: Firmware
    timing: Timing
    machine: Machine
    clock: Clock
    buttons: Buttons
    console: Console
    drive_uart: DriveUart
    flash: Flash
    def set_estop(self, pressed: bool) -> None: ...
    def set_guard(self, opened: bool) -> None: ...
    def power_off(self) -> None: ...
    def power_on(self) -> None: ...
    def hang(self) -> None: ...
    def watchdog_reset(self) -> None: ...
    def follow_run_enable(self, level: int) -> None: ...
