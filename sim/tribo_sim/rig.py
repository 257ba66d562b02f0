"""A whole virtual rig, to be worked step by step as a person would work the real one.

rig = VirtualRig(config, Options(seed=1))
rig.app.controller.arm(recipe)
rig.run_until(lambda: rig.app.controller.state == "loading")
rig.turn_spring(800_000)
rig.run_for(3000)
rig.press(START)
"""

from tribo.store.document import encode
from tribo_sim.board.buses import DriveUart
from tribo_sim.board.console import Console
from tribo_sim.board.flash import Flash
from tribo_sim.board.pins import Buttons
from tribo_sim.board.timing import TIMINGS
from tribo_sim.board.virtual_board import VirtualBoard
from tribo_sim.clock import STALLED
from tribo_sim.errors import Halted
from tribo_sim.faults import Faults
from tribo_sim.firmware import SOURCE, Firmware
from tribo_sim.machine import Machine
from tribo_sim.options import Options
from tribo_sim.plant.linkage import CELLS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_IDLE_STEP_US = 5_000


class VirtualRig:
    def __init__(
        self,
        config: "dict[str, Any]",
        options: "Options | None" = None,
        firmware: "Firmware | None" = SOURCE,
        files: "dict[str, bytes] | None" = None,
    ) -> None:
        """Powers on, with `files` in the flash. Without `firmware` there is only `board`."""
        self.config = config
        self.firmware = firmware or SOURCE
        self._runs_firmware = bool(firmware)
        self.options = options or Options()
        self.timing = TIMINGS[config["board"]]
        self.machine = Machine(config, self.options)
        self.clock = self.machine.clock
        self.buttons = Buttons()
        self.console = Console(self.clock, self.timing)
        self.drive_uart = DriveUart(self.machine, config["drive"]["baud"])
        self.flash = Flash(self.timing, self.stall)
        self.faults = Faults(self)
        self.app: Any = None  # None while no firmware runs
        self.powered = True
        self.at_prompt = False  # a Ctrl-C has ended the firmware
        self.started_us = -1  # when run-enable first rose
        self.stopped_us = -1  # when it last fell
        self.stall_before_stop_us = -1  # when the last flash write before that ended
        self.stall_ended_us = -1
        self._boot_us = -1
        self._after_watchdog = False
        self._in_firmware = False
        self._halted = False  # what is left of the firmware's stack then has no effect
        if self.options.calibrated:
            self.flash.put("/calibration.dat", encode(self.machine.true_calibration()))
        for path in sorted(files or {}):
            self.flash.put(path, (files or {})[path])
        self._boot()

    # Time

    def step(self) -> None:
        """One pass of the firmware's loop, or a few milliseconds without it."""
        try:
            if self.app:
                self._in_firmware = True
                self.console.move()
                self._run_pass()
            elif 0 <= self._boot_us <= self.clock.now_us:
                self._in_firmware = True
                self._boot()
            else:
                self.clock.spend(_IDLE_STEP_US)
        except Halted:
            pass
        finally:
            self._in_firmware = False

    def run_for(self, duration_ms: int) -> None:
        end_us = self.clock.now_us + 1000 * duration_ms
        while self.clock.now_us < end_us:
            self.step()

    def run_until(self, condition: "Callable[[], object]", timeout_ms: int = 60_000) -> None:
        end_us = self.clock.now_us + 1000 * timeout_ms
        while not condition():
            if self.clock.now_us > end_us:
                raise RuntimeError("still waiting after %d ms of rig time" % timeout_ms)
            self.step()

    def stall(self, duration_us: int) -> None:
        """Interrupts off, as in a flash write."""
        if self._in_firmware and self._halted:
            raise Halted
        self.drive_uart.gather()
        self.clock.block(duration_us, STALLED)
        self.stall_ended_us = self.clock.now_us
        self.drive_uart.gather(self.timing.stalled_uart_bytes)

    # Hands

    def press(self, button: int, hold_ms: int = 80, gap_ms: int = 80) -> None:
        """Waits, presses and lets go. `buttons.set` holds one down without passing time."""
        self.run_for(gap_ms)
        self.buttons.set(button, True)
        self.run_for(hold_ms)
        self.buttons.set(button, False)

    def turn_spring(self, load_mn: int) -> None:
        """Begins to turn the knob; the load follows at 400 N/s."""
        self.machine.spring.turn_to(load_mn / 1000)

    def turn_crank(self, angle_mdeg: int, whole_turns: int = 0) -> None:
        """Turns it forward by hand, to this angle from the outer dead centre."""
        mechanism = self.machine.mechanism
        ahead = angle_mdeg % 360_000 * CELLS / 360_000 - mechanism.angle_cells
        mechanism.hand_cells = ahead + CELLS * (whole_turns + (ahead < 0))
        self.run_until(lambda: not mechanism.hand_cells)

    def hang_weight(self, channel: int, force_mn: int) -> None:
        """On the friction (0) or load (1) bridge, to calibrate it."""
        self.machine.gauges.weights_n[channel] = force_mn / 1000

    def set_estop(self, pressed: bool, reset_relay: bool = True) -> None:
        self.machine.estop_pressed = pressed
        self._settle_relay(reset_relay)

    def set_guard(self, opened: bool, reset_relay: bool = True) -> None:
        self.machine.guard_open = opened
        self._settle_relay(reset_relay)

    def pixels(self) -> "list[bytes]":
        return self.machine.display.pixels()

    # The board's supply

    def power_off(self) -> None:
        """The drive keeps its own supply, and with it any run command."""
        self.powered = False
        self._halt(-1, False)

    def power_on(self) -> None:
        if not self.powered:
            self.powered = True
            self.machine.converter.reset()
            self.machine.display.reset()
            if self.machine.inputs_converter:
                self.machine.inputs_converter.reset()
            self._halt(self.clock.now_us + self.timing.boot_us, False)

    def reboot(self) -> None:
        """Off and on again, and on until the firmware runs."""
        self.power_off()
        self.power_on()
        self.run_until(lambda: self._boot_us < 0)

    def hang(self) -> None:
        """Outputs, DMA and the watchdog go on as they were."""
        self.app, self._halted = None, True
        if self._in_firmware:
            raise Halted

    def watchdog_reset(self) -> None:
        self._halt(self.clock.now_us + self.timing.boot_us, True)

    def follow_run_enable(self, level: int) -> None:
        if self._halted:
            return
        self.machine.run_enable = bool(level)
        if not level:
            self.stopped_us, self.stall_before_stop_us = self.clock.now_us, self.stall_ended_us
        elif self.started_us < 0:
            self.started_us = self.clock.now_us

    def _settle_relay(self, reset_pressed: bool) -> None:
        machine = self.machine
        closed = not (machine.estop_pressed or machine.guard_open)
        machine.relay_latched = closed and (machine.relay_latched or reset_pressed)

    def _boot(self) -> None:
        self._boot_us = -1
        self._halted = False
        self.buttons.take_edges()
        self.console.reset()
        self.drive_uart.reset()
        self.board = VirtualBoard(self, self._after_watchdog)
        if self._runs_firmware:
            self.app = self.firmware.find("tribo.app", "App")(self.board, self.config)

    def _run_pass(self) -> None:
        if not self.console.interrupted:
            self.app.step()
            return
        self.board.interrupt_due = True
        try:
            self.app.run()  # so that the firmware's own way out meets the Ctrl-C
        except KeyboardInterrupt:
            self.app, self.at_prompt = None, True

    def _halt(self, boot_us: int, by_watchdog: bool) -> None:
        """In reset the pins float, and the outside pull-down takes run-enable low."""
        self._boot_us, self._after_watchdog = boot_us, by_watchdog
        self._halted = self.at_prompt = False
        if self.machine.run_enable:
            self.follow_run_enable(0)
        self.board.watchdog.release()
        self.board.close()
        self.flash.lose_power()
        self.hang()
