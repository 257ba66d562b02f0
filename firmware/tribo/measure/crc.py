"""The converter's CRC: polynomial 0x1021, seed 0xFFFF, unreflected (SBAS853A, 8.3.12)."""

from array import array

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

_POLYNOMIAL = const(0x1021)


def _build_table() -> "array[int]":
    table = array("H", bytearray(2 * 768))
    for byte in range(256):
        crc = byte << 8
        for _ in range(8):
            crc = ((crc << 1) ^ _POLYNOMIAL if crc & 0x8000 else crc << 1) & 0xFFFF
        table[byte] = crc
    for index in range(512):
        crc = table[index]
        table[index + 256] = ((crc & 0xFF) << 8) ^ table[crc >> 8]
    return table


_TABLE = _build_table()


def crc_table() -> "array[int]":
    """The remainder of each byte; from 256 and 512, of that byte and one or two zero bytes.

    The last two parts let the kernel take a whole 24-bit word in one step.
    """
    return _TABLE


def crc16(data: "bytes | bytearray", length: int) -> int:
    crc = 0xFFFF
    for index in range(length):
        crc = ((crc & 0xFF) << 8) ^ _TABLE[(crc >> 8) ^ data[index]]
    return crc


@micropython.viper
def end_of_intact(remainders: ptr16, frames: ptr32, slot: int, end: int) -> int:
    """The first slot before `end` with a wrong CRC or another STATUS than the first; else `end`.

    STATUS seldom changes, so its part of the CRC is worked out once. It writes nothing.
    """
    status = frames[slot << 2]
    seeded = (status ^ 0xFFFF00) & 0xFFFFFF
    status_crc = remainders[(seeded >> 16) + 512] ^ remainders[((seeded >> 8) & 255) + 256]
    status_crc ^= remainders[seeded & 255]
    while slot < end:
        at = slot << 2
        word = (status_crc << 8) ^ frames[at + 1]
        crc = remainders[(word >> 16) + 512] ^ remainders[((word >> 8) & 255) + 256]
        word = ((crc ^ remainders[word & 255]) << 8) ^ frames[at + 2]
        crc = remainders[(word >> 16) + 512] ^ remainders[((word >> 8) & 255) + 256]
        if (crc ^ remainders[word & 255] ^ (frames[at + 3] >> 8)) | (frames[at] ^ status):
            break
        slot += 1
    return slot
