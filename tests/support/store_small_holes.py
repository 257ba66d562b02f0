"""Encodes a log in a heap that has only small holes, as an ESP32's has. MicroPython only.

store_small_holes.py HOLE_BYTES; with 0 the heap is left whole. Prints the log's size and CRC.
"""

import gc
import sys
from binascii import crc32

from tests.support.store_driver import make_cycle
from tribo.store.recorder import Recorder


def cut_up_heap(hole_bytes):
    """Gives what must be held to keep the holes apart."""
    walls, holes = [None] * 20_000, [None] * 20_000
    gc.collect()
    try:
        for place in range(len(walls)):
            holes[place] = [None] * (hole_bytes // 8)
            walls[place] = [None] * 64  # too large for the gaps that were there before
    except MemoryError:
        pass
    for place in range(len(holes)):
        holes[place] = None
    return walls, holes


recorder = Recorder({"cycles_per_row": 1, "cycles_per_loop": 10})
held = cut_up_heap(int(sys.argv[1])) if int(sys.argv[1]) else None
for number in range(1, 81):
    recorder.add_cycle(make_cycle(number, 300_000 * number))
    if number % 10 == 0:
        recorder.add_loop(number, range(0, 64_000, 1_000))
        recorder.encode_all()
held = None
log = b"".join(recorder.encoded)
print(len(log), crc32(log))
