"""Two HX711s on a Pico."""

from machine import Pin
from micropython import const

from tribo.drivers.hx711_pair import Hx711Pair as Hx711Pair
from tribo.lazy import at_rest
from tribo.ports.common import input_pin
from tribo.ports.rp2 import hx711_program, programs
from tribo.ports.rp2.sampler import LONGEST_STALL_MS, PioSampler

_UNFINISHED_MS = const(100)  # beats wait so long for their forces


class PioHx711s(PioSampler):
    """The Sampler of their beats."""

    @at_rest
    def __init__(self, pins: "dict[str, int]") -> None:
        input_pin(pins["load_dout"])
        self._dout = input_pin(pins["friction_dout"])
        self._clocks = (Pin(pins["friction_sck"]), Pin(pins["load_sck"]))
        self._latch = Pin(pins["count_latch"], Pin.OUT, value=0)
        super().__init__(pins, LONGEST_STALL_MS + _UNFINISHED_MS, pins["count_latch"])
        self._program = hx711_program.reader(programs.FRAME_BEGUN)

    @at_rest
    def start(self) -> None:
        self.stop()
        self._reader.init(
            self._program,
            freq=hx711_program.CLOCK_HZ,
            in_base=self._dout,
            out_base=self._clocks[0],
            set_base=self._latch,
        )
        self._start_reader()

    def stop(self) -> None:
        # The pins first: a reader that is stopped in a pulse would leave it high.
        for pin in self._clocks + (self._latch,):
            pin.init(Pin.OUT, value=0)
        super().stop()
