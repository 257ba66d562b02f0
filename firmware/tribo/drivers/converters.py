"""Finds the code that sets up and tests the rig's kind of converter. None of it stays loaded."""

from tribo.lazy import forget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.interfaces import Board, Converter


def converter_of(board: "Board", config: "dict[str, Any]") -> "Converter":
    bus: Any = board.converter_bus
    if config.get("converter") == "hx711":
        from tribo.drivers.hx711_survey import Hx711Survey

        forget("tribo.drivers.hx711_survey")
        return Hx711Survey(bus, board.sleep_ms)
    from tribo.drivers.ads131m02 import Ads131m02

    forget("tribo.drivers.ads131m02")
    return Ads131m02(bus, board.sleep_ms)
