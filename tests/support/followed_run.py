"""A test whose log is coarser than its cycles, and a board that serves it from memory."""

from binascii import crc32
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tests.support.virtual_rig import recipe, virtual_rig
from tribo.store.codec import cycle_record
from tribo_host._link.archive import Archive
from tribo_host._link.collect import collect_runs
from tribo_host._report.progress import Unseen
from tribo_sim.operator import Operator

ENDURANCE = 1_000_000  # cycles: so many that the board logs rows of many cycles
CYCLES = 60
MIDWAY = 45


@dataclass(frozen=True)
class Moment:
    files: dict  # the board's flash
    heard: bytes  # what a follower got since the moment before

    @property
    def log(self):
        return bytes(self.files["/runs/000001.log"])


@cache
def moments():
    """Midway, and after the operator has stopped it."""
    rig = virtual_rig()
    rig.run_for(300)
    controller, heard, taken = rig.app.controller, [], []
    controller.arm(recipe(cycles=ENDURANCE, name="long"))
    controller.on_cycle.append(lambda cycle: heard.append(cycle_record(cycle)))
    operator = Operator(rig)
    for cycles in (MIDWAY, CYCLES):
        while controller.run.totals.cycles < cycles:
            operator.step()
            rig.run_for(20)
        if cycles == CYCLES:
            controller.stop()
            rig.run_for(20_000)
            controller.record_masses(45_000_000, 90_000_000)
        else:
            rig.app.store.flush()
        taken.append(Moment(dict(rig.flash.contents), b"".join(heard)))
        heard.clear()
    return taken


class StoredBoard:
    """Answers a collect's commands at once. It stands in for a `Client`."""

    port = "memory"

    def __init__(self, *logs, running=False):
        self.identity = {"unique_id": "73696d0000000000", "rig_name": "reference rig"}
        self.logs = dict(enumerate(logs, 1))
        self.released = set()
        self._running = running

    def call(self, command, run=0, size=0, offset=0, count=0):
        log = self.logs.get(run, b"")
        if command == "collected":
            self.released.add(run)
        return {
            "runs": list(self.logs),
            "size": len(log),
            "collected": run in self.released,
            "data": log[offset : offset + min(count, 4096)],
            "crc32": crc32(log[offset:size]),
            "busy": self._running,
            "run_id": len(self.logs),
            "run": {"started": True},
            "odometer": {"cycles": 10**9, "damage": [10**17] * 2},
        }


def follow_to(moment, out=Path("runs")):
    """Leaves under `out` what a follower would have, and collects nothing."""
    Archive(out, StoredBoard(moment.log)).add_live_cycles(moment.log, moment.heard)


def collect(board, out=Path("runs")):
    return collect_runs(board, Archive(out, board), Unseen())[0]


def followed_folder(out=Path("runs"), finished=True):
    for moment in moments()[: 1 + finished]:
        follow_to(moment, out)
    (collected,) = collect(StoredBoard(moment.log, running=not finished), out)
    return collected.folder


def contents(top):
    """Every file and folder below it, hidden ones too."""
    paths = sorted(Path(top).rglob("*"))
    return {
        path.relative_to(top).as_posix(): path.is_file() and path.read_bytes() for path in paths
    }
