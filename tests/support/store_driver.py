"""Uses a Store as the test sequence does, on made-up cycles. Importable under MicroPython."""

# ruff: noqa: RUF005, UP031  (MicroPython has no starred displays)

from array import array

from tests.support.reference_rig import CALIBRATION, SETTINGS
from tribo.measure.cycle import LOOP_BINS, SPOILED, Cycle
from tribo.phrases import say
from tribo.store.store import Store
from tribo.ticks import TICKS_MASK

PATH_UM = 2 * SETTINGS["stroke_um"]
HUNDRED_HOURS = 100 * 60 * 206  # cycles
STEP = {"load_mn": 800_000, "speed_mrpm": 206_000, "cycles": 500}


class Dice:
    """The same numbers under both interpreters."""

    def __init__(self, seed):
        self._state = seed + 1

    def below(self, limit):
        self._state = self._state * 48271 % 0x7FFFFFFF
        return (self._state >> 4) % limit

    def near(self, value, percent):
        reach = value * percent // 100
        return value - reach + self.below(2 * reach + 1)


class StoreBoard:
    unique_id = "sim0"

    def __init__(self, files, gap_free=True):
        self.files, self.gap_free, self.now_ms = files, gap_free, 0

    def ticks_ms(self):
        return self.now_ms & TICKS_MASK


def make_cycle(number, start_us, rpm=206, step=1):
    """The reference test, with a few percent of noise that depends on the number alone."""
    dice = Dice(number * 2654435761 % 0x7FFFFFFD)
    cycle = Cycle()
    cycle.number, cycle.step = number, step
    cycle.period_us = dice.near(60_000_000 // rpm, 1)
    cycle.time_ms = (start_us + cycle.period_us) // 1000
    cycle.speed_mrpm = 60_000_000_000 // cycle.period_us
    cycle.load_mn, cycle.offset_mn = dice.near(800_000, 1), dice.below(400) - 200
    cycle.mu_ppm, cycle.mu_peak_ppm = dice.near(180_000, 3), dice.near(230_000, 5)
    cycle.mu_energy_ppm = dice.near(cycle.mu_ppm, 1)
    cycle.energy_uj = cycle.mu_energy_ppm * cycle.load_mn * PATH_UM // 1_000_000_000
    cycle.power_uw = cycle.energy_uj * 1_000_000 // cycle.period_us
    cycle.wear_nm = number // 10 + dice.below(200) - 100
    cycle.crank_side_damage = dice.near(909_000_000, 9)
    cycle.pulley_side_damage = dice.near(411_000_000, 3)
    if dice.below(40) == 0:
        cycle.flags, cycle.samples_lost = SPOILED, 80 + dice.below(10)
    return cycle


def make_loop(cycle):
    force_mn = cycle.mu_ppm * cycle.load_mn // 1_000_000
    dice = Dice(cycle.number)
    return [dice.near(force_mn, 3) * (1 if i < LOOP_BINS // 2 else -1) for i in range(LOOP_BINS)]


def no_totals(name):
    counted = ("cycles", "duration_us", "distance_um", "energy_uj", "duty_nj", "samples_lost")
    totals = {key: 0 for key in counted + ("cycles_spoiled", "unmeasured_um", "wear_nm")}
    totals.update({"mu_ppm": 0, "load_mn": 0, "speed_mrpm": 0, "wear_cycles_left": -1})
    totals.update({"name": name, "damage": [0, 0], "bearing_hours": [-1, -1]})
    return totals


class Driver:
    """A board just after boot."""

    def __init__(self, files, gap_free=True):
        self.board = StoreBoard(files, gap_free)
        self.store = Store(self.board)
        self.store.snapshot_source = self.snapshot
        self.totals = no_totals("")
        self.on_cycle = []
        self._steady = [0, 0, 0]

    def snapshot(self):
        return {"summary": self.totals, "step": [1, 0, 0, 0], "run_in": 0, "steady": self._steady}

    def begin(self, cycles, name="steel on cast iron", steps=(STEP,)):
        header = {"firmware": "1.0.0", "board": "pico", "rig": SETTINGS, "calibration": CALIBRATION}
        header["recipe"] = {"name": name, "steps": list(steps)}
        self.totals = no_totals(name)
        self.store.begin(header, cycles, cycles * 60 // 206)
        self.event("start")

    def reopen(self):
        header, snapshot = self.store.unfinished()
        self.store.reopen(header)
        self.totals = snapshot["summary"] if snapshot else no_totals("")
        self.event("power-cut")

    def event(self, kind, data=None):
        totals = self.totals
        self.store.add_event(kind, totals["cycles"], totals["duration_us"] // 1000, data or {})

    def turn(self, count, rpm=206, step=1):
        """Stops early when storage fails, as the sequence does."""
        for _ in range(count):
            if self.store.failure:
                return
            self.add(make_cycle(self.totals["cycles"] + 1, self.totals["duration_us"], rpm, step))

    def add(self, cycle):
        """A board that is not gap-free gives the store a step at the dead centres only."""
        self._count(cycle)
        self.store.add_cycle(cycle)
        if self.store.wants_loop(cycle):
            self.store.add_loop(cycle.number, make_loop(cycle))
        for listener in self.on_cycle:
            listener(cycle)
        self.wait(cycle.period_us // 1000, 4 if self.board.gap_free else 2)

    def wait(self, duration_ms, steps):
        for _ in range(steps):
            self.board.now_ms += duration_ms // steps
            self.store.step(self.board.ticks_ms())

    def end(self, reason="completed", capture=False):
        if capture:
            self.store.add_capture(2000, 399, [bytes(array("I", range(800)))])
            self.store.flush()
        self.store.end(reason, say(self.store.failure), self.totals)
        self.wait(20, 2)

    def log(self, run_id=None):
        run_id = run_id or self.store.run_id
        return self.store.read_run(run_id, 0, self.store.run_size(run_id))

    def _count(self, cycle):
        totals = self.totals = dict(self.totals)
        totals["cycles"] += 1
        totals["duration_us"] += cycle.period_us
        totals["distance_um"] += PATH_UM
        totals["energy_uj"] += cycle.energy_uj
        totals["duty_nj"] += cycle.load_mn * PATH_UM
        totals["samples_lost"] += cycle.samples_lost
        totals["cycles_spoiled"] += cycle.flags & SPOILED
        damage = [cycle.crank_side_damage, cycle.pulley_side_damage]
        totals["damage"] = [totals["damage"][0] + damage[0], totals["damage"][1] + damage[1]]
        for name in ("wear_nm", "mu_ppm", "load_mn", "speed_mrpm"):
            totals[name] = getattr(cycle, name)
        totals["bearing_hours"] = [80_900_000_000_000 // share for share in damage]
        self._steady = [cycle.period_us] + damage


def fill(files, path, size=1 << 30):
    """Another file takes `size` bytes, or all the room there is."""
    files.open(path, "wb").close()
    try:
        while size > 0:
            with files.open(path, "ab") as file:
                file.write(bytes(min(size, 4000)))
            size -= 4000
    except OSError:
        for scrap in range(3):  # appending needs a spare block, which a new file can still take
            try:
                with files.open("%s%d" % (path, scrap), "wb") as file:
                    file.write(bytes(2000))
            except OSError:
                break
