"""Starts the firmware, if all of it is there. Otherwise the motor stays off, as boot.py left it."""

import gc
from binascii import crc32

_BUILDING_BYTES = 182_000  # what the firmware takes while it is being built, but for its tables
_WORKING_BYTES = 64_000
_BLOCK_BYTES = 1_000


def _first_wrong_file() -> "str | None":
    """A mix of two builds, left by a copy that was cut short, cannot match either's manifest."""
    path = "/manifest.txt"
    block = bytearray(1024)
    try:
        with open(path) as manifest:
            for line in manifest:
                expected, path = line.split()
                if expected == "end":
                    return None
                checksum = 0
                with open(path, "rb") as file:
                    while count := file.readinto(block):
                        checksum = crc32(memoryview(block)[:count], checksum)
                if checksum != int(expected, 16):
                    return str(path)
        return "/manifest.txt"
    except (OSError, ValueError):
        return path


def _refuse(reason: object) -> None:
    print("tribo: not started, motor off: %s. Run `tribo flash` again." % reason)


def _main() -> None:
    # MicroPython finds room for each allocation by a search from the heap's start. With this
    # given back once all else is built, that search is short. It can take 500 us.
    spare_bytes = min(gc.mem_free() - _BUILDING_BYTES, _WORKING_BYTES)
    working_space = [[None] * (_BLOCK_BYTES // 4) for _ in range(spare_bytes // _BLOCK_BYTES)]
    gc.threshold(8_000)  # until then, garbage is cleared early so that what stays lies close
    wrong_file = _first_wrong_file()
    if wrong_file:
        return _refuse("the install is incomplete (%s)" % wrong_file)

    from tribo.launch import launch

    unusable = launch(working_space)
    if unusable:
        _refuse(unusable)


_main()
