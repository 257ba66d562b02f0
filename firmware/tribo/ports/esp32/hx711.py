"""Two HX711s on an ESP32."""

from machine import SPI, Pin, Timer

from tribo.drivers.hx711_pair import Hx711Pair
from tribo.drivers.hx711_polled import SPI_HZ, PolledHx711s
from tribo.lazy import at_rest
from tribo.ports.esp32.counters import driven_input

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


@at_rest
def connect(board: "Any", config: "dict[str, Any]", counters: "Any", poll: "Any") -> "Any":
    """Gives the board its sampler, and calls `poll` each beat. Returns the call that ends that."""
    pins = config["pins"]
    douts: list[Any] = []
    spis = []
    for unit, bridge in ((1, "friction"), (2, "load")):
        douts.append(driven_input(pins[bridge + "_dout"]))
        clock = Pin(pins[bridge + "_sck"], Pin.OUT, value=0)
        spis.append(
            SPI(unit, baudrate=SPI_HZ, polarity=0, phase=0, sck=None, mosi=clock, miso=douts[-1])
        )
    board.converter_bus = PolledHx711s(spis, douts, counters[0], counters[1], board.ticks_us)
    board.sampler = Hx711Pair(board.converter_bus)
    timer = Timer(0)
    timer.init(period=1, callback=poll)
    return timer.deinit
