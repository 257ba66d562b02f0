"""An ADS131M02 on an ESP32."""

from machine import SPI, Pin
from micropython import const

from tribo.drivers.polled_sampler import PolledSampler
from tribo.lazy import at_rest
from tribo.ports.esp32.counters import driven_input

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SPI_UNIT = const(1)


@at_rest
def connect(board: "Any", config: "dict[str, Any]", counters: "Any", poll: "Any") -> "Any":
    """Gives the board its sampler, and calls `poll` on DRDY. Returns the call that ends that."""
    pins = config["pins"]
    spi = SPI(
        _SPI_UNIT,
        baudrate=4_000_000,
        polarity=0,
        phase=1,
        sck=Pin(pins["converter_sck"]),
        mosi=Pin(pins["converter_din"]),
        miso=Pin(pins["converter_dout"]),
    )
    drdy: Any = driven_input(pins["converter_drdy"])
    chip_select: Any = Pin(pins["converter_cs"], Pin.OUT, value=1)
    board.sampler = board.converter_bus = PolledSampler(
        spi, chip_select, drdy, counters[0], counters[1], board.ticks_us, config["sample_rate_sps"]
    )
    drdy.irq(poll, Pin.IRQ_FALLING)
    return lambda: drdy.irq(None)
