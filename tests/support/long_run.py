"""A long test under real MicroPython, with a host that comes and goes: `long_run.py JOB.json`.

Prints one line of JSON: the heap in use along the way, the plant's totals, and the log.
"""

import gc
import json
import sys
from array import array
from binascii import hexlify

from tribo.link import frames
from tribo.store.codec import cycles_in
from tribo_sim.job import job_rig
from tribo_sim.scenario import Scenario

HEAP_READINGS = 100  # each the least of its stretch, since buffers fill and empty
VISIT_US, VISIT_EVERY_US, ASK_EVERY_US = 23_300_000, 61_000_000, 700_000


class Visitor:
    """Follows the test and reads its log, and each time leaves without a word."""

    def __init__(self, rig):
        self.replies = self.cycles_seen = 0
        self._rig = rig
        self._lines = frames.LineSplitter()
        self._sequence = self._asked_us = self._latest_cycle = 0
        self._reply = b""

    def step(self):
        now_us, console = self._rig.clock.now_us, self._rig.console
        if now_us % VISIT_EVERY_US > VISIT_US:
            return
        for line in self._lines.feed(console.receive()):
            frame = frames.decode(line)
            if frame and frame[:3] == (frames.REPLY, self._sequence, len(self._reply)):
                self._reply += frame[4]
                if len(self._reply) == frame[3]:
                    self._take_reply()
        if now_us - self._asked_us > ASK_EVERY_US:
            self._sequence += 1
            self._asked_us, self._reply = now_us, b""
            request = json.dumps(self._question()).encode()
            console.send(frames.encode(frames.REQUEST, self._sequence, 0, len(request), request))

    def _question(self):
        return (
            {"command": "live", "run": 1, "after": self._latest_cycle},
            {"command": "status"},
            {"command": "read", "run": 1, "offset": 0, "count": 1024},
        )[self._sequence % 3]

    def _take_reply(self):
        self.replies += 1
        if self._sequence % 3 == 0:
            for cycle in cycles_in(self._reply.partition(b"\n")[2]):
                self._latest_cycle = cycle.number
                self.cycles_seen += 1


def heap_in_use(flash):
    """Apart from the virtual flash, whose files are on the same heap."""
    held = {id(data): len(data) for data in flash.contents.values()}
    held.update({id(file.data): len(file.data) for file in flash.open_files})
    flash_bytes = sum(held.values())
    del held
    gc.collect()
    return gc.mem_alloc() - flash_bytes


def main(job):
    rig = job_rig(job)
    scenario, visitor = Scenario(rig, job["recipe"]), Visitor(rig)
    truth = {"cycles": 0, "duration_us": 0, "energy_uj": 0, "load_mn": 0}
    heap = array("q", [1 << 40] * HEAP_READINGS)
    cycles = job["recipe"]["steps"][0]["cycles"]

    def add(_record, turn):
        reading = truth["cycles"] * HEAP_READINGS // cycles
        heap[reading] = min(heap[reading], heap_in_use(rig.flash))
        truth["cycles"] += 1
        truth["duration_us"] += turn.period_us
        truth["energy_uj"] += turn.energy_uj
        truth["load_mn"] += turn.load_mn

    scenario.on_cycle = add
    while scenario.step():
        visitor.step()
    result = {"heap": list(heap), "truth": truth, "log": hexlify(scenario.log()).decode()}
    result["visitor"] = {"replies": visitor.replies, "cycles": visitor.cycles_seen}
    print(json.dumps(result))


if __name__ == "__main__":
    with open(sys.argv[1]) as job_file:
        main(json.load(job_file))
