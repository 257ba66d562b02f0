"""What the firmware needs from a board and a motor drive. Types only: never on the board."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from tribo.phrases import Phrase

class Pin(Protocol):
    def value(self, level: int = ..., /) -> Any: ...

class Sampler(Protocol):
    """Two rings with one slot per sample, filled behind the loop's back.

    Slot i of `frames` is four 32-bit words from index 4 i, each one 24-bit converter word,
    right-aligned: status, channel 0 (friction), channel 1 (load), CRC.
    Slot i of `marks` is one 32-bit word:
        bits 15:0   encoder count, modulo 65536
        bits 19:16  index tally: any change from the slot before means that the index passed
        bits 31:20  samples lost just before this one, at most 4095
    Only `start` and `stop` may allocate. Released slots stay readable until overwritten.
    """

    frames: Any
    marks: Any
    capacity: int  # slots: a power of two
    tail: int  # the oldest unread slot
    unfinished: int  # slots after the pending ones that are in use too
    def start(self) -> None: ...
    def stop(self) -> None: ...
    def pending(self) -> int:
        """Unread slots. After an overrun it moves `tail` on and marks the loss there."""
    def release(self, count: int) -> None: ...

class ConverterBus(Protocol):
    """An ADS131M02's. Usable only while the sampler is stopped."""

    def exchange(self, sent: bytearray, received: bytearray) -> None:
        """One 12-byte frame under one CS low."""
    def data_ready(self) -> bool: ...

class Converter(Protocol):
    """Both need the sampler stopped, and raise OSError with the likely cause."""

    def configure(self, rate_sps: int) -> None: ...
    def self_test(self, rate_sps: int) -> dict[str, Any]: ...

class Stream(Protocol):
    """Never blocks and never allocates."""

    def readinto(self, buffer: Any, /) -> int | None: ...
    def write(self, data: Any, /) -> int | None:
        """Bytes taken. A console may take few or none; the drive's UART takes a whole frame."""

class I2C(Protocol):
    """Blocks for the transfer; raises OSError when nothing answers."""

    def writeto(self, address: int, data: Any, /) -> int: ...
    def writevto(self, address: int, parts: Sequence[Any], /) -> int: ...
    def readfrom_mem_into(self, address: int, register: int, buffer: Any, /) -> None: ...

class Buttons(Protocol):
    """Bit masks: START 1, STOP 2, UP 4, DOWN 8, OK 16. Not debounced."""

    def held(self) -> int: ...
    def take_edges(self) -> int:
        """Buttons that went down since the last call, even during a flash write."""

class Watchdog(Protocol):
    caused_reset: bool  # the last reset was a watchdog's
    def arm(self, period_ms: int) -> None: ...
    def feed(self) -> None: ...
    def release(self) -> None:
        """Keeps it from resetting the board once the loop has ended."""

class Files(Protocol):
    """The part of MicroPython's VfsLfs2 that the store uses. Paths start with a slash."""

    def open(self, path: str, mode: str, /) -> Any: ...
    def ilistdir(self, path: str, /) -> Any: ...
    def mkdir(self, path: str, /) -> None: ...
    def remove(self, path: str, /) -> None: ...
    def rename(self, old: str, new: str, /) -> None: ...
    def stat(self, path: str, /) -> tuple[int, ...]: ...
    def statvfs(self, path: str, /) -> tuple[int, ...]: ...

class Board(Protocol):
    name: str  # "pico" or "esp32"
    unique_id: str  # hexadecimal
    gap_free: bool  # sampling goes on while the processor is blocked
    sampler: Sampler
    converter_bus: Any  # a ConverterBus; of two HX711s, the Sampler of their beats
    drive_uart: Stream
    console: Stream
    i2c: I2C
    buttons: Buttons
    watchdog: Watchdog
    files: Files
    run_enable: Pin
    lamp: Pin
    buzzer: Pin
    estop: Pin  # 1: open, as a cut wire reads
    guard: Pin  # 1: open
    def ticks_ms(self) -> int: ...
    def ticks_us(self) -> int: ...
    def sleep_ms(self, duration_ms: int) -> None: ...
    def collect_garbage(self) -> None: ...
    def set_watch(self, watch: Callable[[Any], None]) -> None:
        """A board with hard interrupts calls it every 8 ms from `start_watch` to `stop_watch`."""
    def start_watch(self) -> None: ...
    def stop_watch(self) -> None: ...
    def free_heap_bytes(self) -> int: ...
    def close(self) -> None:
        """Run-enable, lamp and buzzer low; sampler, DMA and pin handlers stopped."""

class Drive(Protocol):
    """A frequency drive or a contactor. Only `step` and `shut_down` touch the bus."""

    name: str
    fixed_speed: bool  # a contactor: run-enable alone starts the motor, at mains frequency
    # () once it is seen stopped, without a fault and with its bus time-out set, all since the
    # last `prepare`; until then, what is in the way, in at most 60 characters.
    not_ready: Phrase
    output_centihz: int  # -1: unknown
    current_ma: int  # -1: unknown
    fault_code: int  # 0: none
    missed_replies: int  # in a row; four damaged ones count as one
    silence: Phrase  # why, if more is known than that none came
    damaged_replies: int  # since the last `prepare`
    # Of a set point that each write may wear. 0: it is volatile, and `run` dithers between steps.
    step_centihz: int
    set_point_writes: int  # since power-on, repeats included
    @property
    def chain_is_open(self) -> bool:
        """`fault_code` only says that the stop chain holds the torque off."""
    def prepare(self) -> None:
        """Commands a stop, clears a latched fault and begins the checks behind `not_ready`."""
    def run(self, centihz: int) -> None: ...
    def stop(self) -> None:
        """Each call has the stop sent again."""
    def step(self, now_ms: int) -> None: ...
    def shut_down(self) -> None:
        """Sends one stop at once, without waiting for an answer: for the way out."""
