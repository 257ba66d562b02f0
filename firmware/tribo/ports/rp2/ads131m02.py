"""An ADS131M02 on a Pico."""

from machine import Pin, SoftSPI

from tribo.lazy import at_rest
from tribo.ports.common import input_pin
from tribo.ports.rp2 import programs
from tribo.ports.rp2.sampler import LONGEST_STALL_MS, PioSampler


class Ads131m02Sampler(PioSampler):
    """A Sampler, and while stopped the ConverterBus."""

    @at_rest
    def __init__(self, pins: "dict[str, int]", rate_sps: int) -> None:
        self._cs, self._sck = Pin(pins["converter_cs"]), Pin(pins["converter_sck"])
        self._din, self._dout = Pin(pins["converter_din"]), Pin(pins["converter_dout"])
        self._drdy = input_pin(pins["converter_drdy"])
        super().__init__(pins, rate_sps * LONGEST_STALL_MS // 1000, pins["converter_din"])
        self._program = programs.reader(pins["converter_drdy"])

    def exchange(self, sent: bytearray, received: bytearray) -> None:
        self._cs.value(0)
        self._spi.write_readinto(sent, received)
        self._cs.value(1)

    def data_ready(self) -> bool:
        return not self._drdy.value()

    @at_rest
    def start(self) -> None:
        self.stop()
        self._reader.init(
            self._program,
            freq=programs.CLOCK_HZ,
            in_base=self._dout,
            out_base=self._cs,
            set_base=self._din,
            sideset_base=self._sck,
        )
        self._reader.put(programs.FRAME_BITS - 1)
        self._start_reader()

    def stop(self) -> None:
        super().stop()
        self._cs.init(Pin.OUT, value=1)
        self._spi = SoftSPI(
            baudrate=500_000, polarity=0, phase=1, sck=self._sck, mosi=self._din, miso=self._dout
        )
