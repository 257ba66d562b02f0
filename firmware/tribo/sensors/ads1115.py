"""Single conversions on a TI ADS1115 (data sheet SBAS444). Nothing here waits or allocates.

adc = Ads1115(i2c, 0x48)
adc.start(0, range_for(3_000_000))
...  # 9 ms later
code = adc.result()
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribo.interfaces import I2C

RANGES_UV = (6_144_000, 4_096_000, 2_048_000, 1_024_000, 512_000, 256_000)  # by the PGA bits
FULL_SCALE = const(32768)

_RESULT = const(0)  # registers
_CONFIG = const(1)
_START = const(0x80)  # of the configuration's high byte; it reads 1 when none is under way
_AGAINST_GROUND = const(0x40)
_SINGLE_SHOT = const(0x01)
_AT_128_SPS = const(0x83)  # the low byte, with the comparator off


def range_for(most_uv: int) -> int:
    """The narrowest that does not clip there."""
    return len([range_uv for range_uv in RANGES_UV if range_uv > most_uv]) - 1


class Ads1115:
    """Both methods raise OSError when it does not answer."""

    def __init__(self, i2c: "I2C", address: int) -> None:
        self._i2c, self._address = i2c, address
        self._command = bytearray((_CONFIG, 0, _AT_128_SPS))
        self._parts = (self._command,)
        self._word = bytearray(2)

    def start(self, ain: int, pga: int) -> None:
        self._command[1] = _START | _AGAINST_GROUND | ain << 4 | pga << 1 | _SINGLE_SHOT
        self._i2c.writevto(self._address, self._parts)

    def result(self) -> "int | None":
        """None while it converts, or if it has been reset: its result would then read 0."""
        word = self._word
        self._i2c.readfrom_mem_into(self._address, _CONFIG, word)
        if word[0] != self._command[1] or word[1] != _AT_128_SPS:
            return None
        self._i2c.readfrom_mem_into(self._address, _RESULT, word)
        return ((word[0] ^ 0x80) << 8 | word[1]) - FULL_SCALE
