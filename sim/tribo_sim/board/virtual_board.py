"""The Board that the firmware is handed. One lasts from a reset to the next."""

from tribo.ticks import TICKS_MASK
from tribo_sim.board.buses import ConverterSpi, I2c
from tribo_sim.board.pins import Input, Output, Watchdog
from tribo_sim.board.polled_wires import Ads131m02Wires, Hx711Wires
from tribo_sim.board.ring_sampler import BeatSampler, RingSampler
from tribo_sim.board.soft_interrupts import SoftInterrupts
from tribo_sim.clock import BLOCKED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribo import interfaces
    from tribo_sim.parts import RigParts

_CRYSTAL_ERROR_PPM = 30  # against the converter's oscillator, which keeps the true time
_WATCH_EVERY_US = 8_000
_TICKS_CALL_US = 5  # so that a loop which waits on the time gets there


class VirtualBoard:
    sampler: "interfaces.Sampler"
    converter_bus: "Any"
    drive_uart: "interfaces.Stream"
    console: "interfaces.Stream"
    i2c: "interfaces.I2C"
    buttons: "interfaces.Buttons"
    watchdog: "interfaces.Watchdog"
    files: "interfaces.Files"
    run_enable: "interfaces.Pin"
    lamp: "interfaces.Pin"
    buzzer: "interfaces.Pin"
    estop: "interfaces.Pin"
    guard: "interfaces.Pin"

    def __init__(self, rig: "RigParts", after_watchdog: bool) -> None:
        machine, config = rig.machine, rig.config
        self.name: str = config["board"]
        number = rig.options.seed if rig.options.serial_number < 0 else rig.options.serial_number
        self.unique_id = "73696d%010x" % (number & 0xFFFFFFFFFF)  # it starts with "sim"
        self.gap_free = rig.timing.gap_free
        self.drive_uart = rig.drive_uart
        self.i2c = I2c(machine)
        self.console, self.buttons, self.files = rig.console, rig.buttons, rig.flash
        self.watchdog = Watchdog(machine.clock, after_watchdog, rig.watchdog_reset)
        self.run_enable, self.lamp, self.buzzer = Output(rig.follow_run_enable), Output(), Output()
        self.estop = Input(lambda: machine.estop_pressed)
        self.guard = Input(lambda: machine.guard_open)
        self._clock, self._timing = machine.clock, rig.timing
        self._watching = False
        self.interrupt_due = False  # a Ctrl-C, to be raised at the next sleep
        self._converter = machine.converter
        self._collected_us = self._slept_us = self._clock.now_us
        wrap_ms = rig.options.ticks_wrap_ms
        self._origin_us = 1000 * wrap_ms if wrap_ms else self._clock.now_us
        if machine.has_hx711s:
            self.converter_bus = BeatSampler(machine) if self.gap_free else self._polled(rig)
            pair = rig.firmware.find("tribo.drivers.hx711_pair", "Hx711Pair")
            self.sampler = pair(self.converter_bus)
        elif self.gap_free:
            self.sampler, self.converter_bus = RingSampler(machine), ConverterSpi(machine)
        else:
            self.sampler = self.converter_bus = self._polled(rig)

    def _polled(self, rig: "RigParts") -> "Any":
        """The firmware's own sampler for an ESP32."""
        machine, find = rig.machine, rig.firmware.find
        interrupts = SoftInterrupts(machine, rig.options.seed)
        counting = interrupts.counters + (self._read_ticks_us,)
        if machine.has_hx711s:
            both = [Hx711Wires(chip, interrupts) for chip in machine.converter.chips]
            sampler = find("tribo.drivers.hx711_polled", "PolledHx711s")(both, both, *counting)
        else:
            wires = Ads131m02Wires(machine, interrupts)
            arguments = (wires, wires.cs, wires.drdy) + counting + (rig.config["sample_rate_sps"],)
            sampler = find("tribo.drivers.polled_sampler", "PolledSampler")(*arguments)
        interrupts.attach(sampler)
        return sampler

    def ticks_ms(self) -> int:
        return self._uptime_us() // 1000 & TICKS_MASK

    def ticks_us(self) -> int:
        self._clock.spend(_TICKS_CALL_US)
        return self._read_ticks_us()

    def sleep_ms(self, duration_ms: int) -> None:
        """Also charges the processor's time for the pass that ends here."""
        if self.interrupt_due:
            self.interrupt_due = False
            raise KeyboardInterrupt
        samples = (self._clock.now_us - self._slept_us) // self._converter.period_us
        self._slept_us = self._clock.now_us
        kernel_us = min(samples, self.sampler.capacity) * self._timing.sample_us
        rest_us = self._timing.pass_us + 1000 * max(0, duration_ms)
        if self.gap_free:
            self._clock.spend(kernel_us + rest_us)
        else:
            self._clock.block(kernel_us, BLOCKED)
            self._clock.spend(rest_us)

    def set_watch(self, watch: "Callable[[None], None]") -> None:
        self._watch = watch

    def start_watch(self) -> None:
        self._watching = self.gap_free

    def stop_watch(self) -> None:
        self._watching = False

    def collect_garbage(self) -> None:
        """The only slow work that takes virtual time with interrupts on."""
        left_us = self._timing.collection_us
        while left_us > _WATCH_EVERY_US:
            self._clock.block(_WATCH_EVERY_US, BLOCKED)
            left_us -= _WATCH_EVERY_US
            if self._watching:
                self._watch(None)
        self._clock.block(left_us, BLOCKED)
        self._collected_us = self._clock.now_us

    def free_heap_bytes(self) -> int:
        """A steady fall between collections: the host's own heap would not be repeatable."""
        garbage = (self._clock.now_us - self._collected_us) * self._timing.garbage_bytes_per_s
        return max(0, self._timing.heap_bytes - garbage // 1_000_000)

    def close(self) -> None:
        for pin in (self.run_enable, self.lamp, self.buzzer):
            pin.value(0)
        self.sampler.stop()

    def _read_ticks_us(self) -> int:
        return self._uptime_us() & TICKS_MASK

    def _uptime_us(self) -> int:
        elapsed_us = self._clock.now_us - self._origin_us
        return elapsed_us + elapsed_us * _CRYSTAL_ERROR_PPM // 1_000_000
