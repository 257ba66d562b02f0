"""The doctor's checks of the slow inputs."""

from collections.abc import Iterator
from typing import Any

from tribo.sensors.ads1115 import FULL_SCALE, RANGES_UV, range_for
from tribo_host._config.input_keys import BOARD_UNITS, QUANTITIES
from tribo_host._digits import fixed
from tribo_host._link import Client
from tribo_host._link.service.finding import Finding
from tribo_host._link.service.remote_chain import RemoteChain

_LOOKS = 6  # 16 bits would end in four zeros each time by a chance of 1 in 16 million
_BETWEEN_S = 0.15  # each input has a new reading by then
_ADS1015_STEP = 16


def slow_inputs(client: Client, held: dict[str, Any]) -> Iterator[Finding]:
    """`held` is the board's settings of them."""
    fitted = [each for each in QUANTITIES if each.on_board in held]
    chain, looks = RemoteChain(client), []
    for _ in range(_LOOKS if fitted else 0):
        chain.wait_until(lambda: False, _BETWEEN_S)
        looks.append(client.call("status")["inputs"])
    codes = []
    for quantity in fitted:
        scale, readings = held[quantity.on_board], [look[quantity.on_board] for look in looks]
        codes += [_code(reading, scale) for reading in readings if reading is not None]
        if None in readings:
            found = "nothing from min_v to max_v" + ", at times" * any(readings)
            cause = f"a broken wire or no supply; or it is not on AIN{scale['ain']}"
            yield Finding(quantity.title.lower(), "failed", found, cause)
        else:
            found = f"{fixed(readings[-1] / BOARD_UNITS, 1)} {quantity.unit}"
            yield Finding(quantity.title.lower(), "ok", found)
    if fitted:
        yield _converter(codes, held["address"])


def _code(reading: int, scale: dict[str, int]) -> int:
    range_uv = RANGES_UV[range_for(max(scale["most_uv"], -scale["least_uv"]))]
    return round((1e6 * reading / scale["per_v"] + scale["zero_uv"]) * FULL_SCALE / range_uv)


def _converter(codes: list[int], address: int) -> Finding:
    if not codes:
        cause = "if the sensors are sound: its supply, SDA and SCL, or its ADDR pin"
        return Finding("ADS1115", "failed", f"no reading from address 0x{address:02X}", cause)
    if any(codes) and not any(code % _ADS1015_STEP for code in codes):
        advice = "the module carries an ADS1015: it works, with steps 16 times as large"
        return Finding("ADS1115", "warning", "its codes have only 12 bits", advice)
    return Finding("ADS1115", "ok", f"answers at 0x{address:02X}")
