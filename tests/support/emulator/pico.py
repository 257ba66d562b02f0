"""The emulated chip: time, flash contents and the MicroPython prompt."""

import ast
import os
import select
import subprocess
import sys
import tempfile
import tty
from pathlib import Path

from littlefs import LittleFS, UserContext
from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.simulator import Simulator
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from tests.support.emulator.usb_host import UsbHost

NO_IMAGE = (
    "set TRIBO_PICO_UF2 to a MicroPython image, 1.25 or later, "
    "from https://micropython.org/download/RPI_PICO/"
)
_FLASH_START = 0x10000000
_FILES = slice(0xA0000, 0x200000)
_CYCLE_NS = 8
_PIO_PERIOD_NS = 200
_SLOWED_SLICE_MS = 0.01
_ERASE_COMMANDS = (0x20, 0xD8)


def image_path():
    name = os.environ.get("TRIBO_PICO_UF2")
    return Path(name) if name else None


def _file_system(contents=None):
    size = _FILES.stop - _FILES.start
    context = UserContext(buffer=bytearray(contents or b"\xff" * size))
    return LittleFS(context, block_size=4096, block_count=size // 4096, prog_size=256)


class Pico:
    """Time passes only inside `run_ms` and `run_until`."""

    def __init__(self, files=None):
        self._simulator = Simulator()
        self.chip = chip = self._simulator.rp2040
        self.clock = chip.clock
        chip.load_bootrom(BOOTROM_B1)
        chip.logger = ConsoleLogger(LogLevel.ERROR)
        load_uf2(image_path(), chip)
        if files:
            self._store(files)
        self.usb = UsbHost(chip)
        self.resets = self.erases = self.flash_commands = 0
        self.next_erase_ms = 0  # rp2040py's own take no time
        self.slowdown = 1  # each instruction takes this many times as long; all else keeps time
        self._apply_flash_command = chip.ssi._apply_command
        chip.ssi._apply_command = self._flash_command
        self._stall_ms, self._held = 0, False
        chip.watchdog.on_watchdog_trigger = self._reset_by_watchdog
        chip.core.pc = _FLASH_START
        self._pause = self.clock.create_alarm(self._simulator.stop)
        self._core, self._pio, self._slept_ns = chip.core, chip.pio[0], 0
        self._reader = chip.pio[0].machines[0]
        self.pio_is_busy = lambda: self._reader.enabled and not self._reader.waiting
        self._pio_beat = self.clock.create_alarm(self._beat)
        self._beat()

    def _beat(self):
        """While the core sleeps, rp2040py steps the state machines only once per alarm."""
        period_ns = self._pio_period_ns()
        if self.asleep:
            self._slept_ns += period_ns
        self._pio_beat.schedule(period_ns)

    def _pio_period_ns(self):
        """Between frames only the decoder runs. A tenth of its speed is plenty, and far cheaper."""
        return _PIO_PERIOD_NS if self.pio_is_busy() else 10 * _PIO_PERIOD_NS

    def _reset_by_watchdog(self):
        self.resets += 1
        self.chip.enter_reset(from_watchdog=True)
        self.chip.leave_reset()

    def _flash_command(self):
        self.flash_commands += 1
        if self.chip.ssi._tx_buffer and self.chip.ssi._tx_buffer[0] in _ERASE_COMMANDS:
            self.erases += 1
            if self.next_erase_ms:
                self._stall_ms, self.next_erase_ms = self.next_erase_ms, 0
                self._simulator.stop()
        self._apply_flash_command()

    def _hold_core(self, duration_ns):
        """The core waits for the flash; timers, state machines, DMA and the plant go on."""
        self._held = True
        while duration_ns > 0:
            period_ns = min(self._pio_period_ns(), duration_ns)
            self.clock.tick(period_ns)
            for pio in self.chip.pio:
                if not pio.stopped:
                    pio.advance(period_ns // _CYCLE_NS)
            duration_ns -= period_ns
        self._held = False

    def _store(self, files):
        file_system = _file_system()
        for path, data in files.items():
            file_system.makedirs(str(Path("/", path).parent), exist_ok=True)
            with file_system.open(path, "wb") as file:
                file.write(data)
        self.chip.flash[_FILES] = file_system.context.buffer

    def files(self):
        """The flash's contents, read from outside."""
        file_system = _file_system(bytes(self.chip.flash[_FILES]))
        found = {}
        for folder, _, names in file_system.walk("/"):
            for name in names:
                with file_system.open(f"{folder.rstrip('/')}/{name}", "rb") as file:
                    found[f"{folder}/{name}".lstrip("/")] = file.read()
        return found

    @property
    def now_ms(self):
        return self.clock.nanos / 1e6

    @property
    def asleep(self):
        return self._core.waiting and not self._held

    @property
    def busy_ms(self):
        """The time for which the core has not slept."""
        return self.now_ms - self._slept_ns / 1e6

    def run_ms(self, duration_ms):
        end_ms = self.now_ms + duration_ms
        while self.now_ms < end_ms - 1e-5:
            left_ms = end_ms - self.now_ms
            if self.slowdown == 1:
                self._execute(left_ms)
            else:
                cycles = self._core.cycles
                self._execute(min(left_ms, _SLOWED_SLICE_MS))
                self._hold_core((self._core.cycles - cycles) * _CYCLE_NS * (self.slowdown - 1))
            if self._stall_ms:
                assert self._core.pm, "an erase with interrupts on"
                self._hold_core(self._stall_ms * 1_000_000)
                self._stall_ms = 0

    def _execute(self, duration_ms):
        self._pause.schedule(round(duration_ms * 1e6 / _CYCLE_NS) * _CYCLE_NS)
        self._simulator.stopped = False
        while not self._simulator.stopped:
            execute_batch(self._simulator, 1)

    def run_until(self, condition, timeout_ms=5000):
        end_ms = self.now_ms + timeout_ms
        while not condition():
            assert self.now_ms < end_ms, f"timed out; the console says {self.usb.received[-800:]}"
            self.run_ms(1)

    def run_program(self, *arguments):
        """Runs a host program against the console; "{port}" in an argument names its port."""
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        command = [str(argument).replace("{port}", os.ttyname(theirs)) for argument in arguments]
        command[0] = Path(sys.executable).with_name(command[0])
        self.usb.received = b""
        with tempfile.TemporaryFile("w+") as output:
            program = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
            try:
                while program.poll() is None:
                    self._relay(ours)
            finally:
                program.kill()
                self.usb.discard_unsent()
                os.close(ours)
                os.close(theirs)
            output.seek(0)
            return program.returncode, output.read()

    def _relay(self, terminal):
        idle = self._core.waiting and self._pio.stopped
        if select.select([terminal], [], [], 0.0005 if idle else 0)[0]:
            self.usb.send(os.read(terminal, 4096))
        self.run_ms(0.25)
        if self.usb.received:
            self.usb.received = self.usb.received[os.write(terminal, self.usb.received) :]

    def read_until(self, ending, timeout_ms=5000):
        self.run_until(lambda: ending in self.usb.received, timeout_ms)
        text, _, self.usb.received = self.usb.received.partition(ending)
        return text

    def enter_raw_prompt(self):
        self.run_until(lambda: self.usb.connected)
        self.usb.send(b"\r\x03\r\x01")
        self.read_until(b"raw REPL; CTRL-B to exit\r\n>")

    def start(self, source):
        """Begins to run `source` at the raw prompt."""
        self.usb.send(source.encode() + b"\x04")
        self.read_until(b"OK")

    def finish(self, timeout_ms=20_000):
        output, _, error = self.read_until(b"\x04>", timeout_ms).partition(b"\x04")
        assert not error, (output + error).decode()
        return output.decode()

    def execute(self, source):
        self.start(source)
        return self.finish()

    def evaluate(self, expression):
        return ast.literal_eval(self.execute(f"print(repr({expression}))"))
