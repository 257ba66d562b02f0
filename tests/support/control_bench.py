"""The real `control` between a scripted chain, drive and store: exact, and quick.

A code is a millinewton. The crank takes the drive's speed at once, and coasts as it is told.
"""

from tests.support.reference_rig import SETTINGS
from tests.support.virtual_rig import recipe
from tribo.control import motor
from tribo.control.controller import Controller
from tribo.measure import kernel
from tribo.measure.cycle import LOOP_BINS, Cycle
from tribo.measure.integrals import Gauge
from tribo.measure.totals import Odometer
from tribo.phrases import say

GAUGE = {"zero_code": 0, "nn_per_code": 1_000_000}
CALIBRATION = {"friction": GAUGE, "load": GAUGE, "encoder": {"direction": 1, "index_counts": 0}}
COUNTS = SETTINGS["counts_per_turn"]


def steps(*rows, **more):
    """A recipe from rows of newtons, rpm, cycles and, if there is a fourth, a weighing."""
    made = [recipe(*row[:3])["steps"][0] | {"weigh": len(row) - 3} for row in rows]
    return recipe(steps=made, **more)


class Chain:
    counts_per_turn, rate_sps = COUNTS, 2000

    def __init__(self):
        self.friction, self.load = Gauge(0, 1_000_000), Gauge(0, 1_000_000)
        self.friction_code = self.load_code = self.least_load_mn = self.alarms = 0
        self.travel_counts = self.samples = self.windows = self.index_pulses = 0
        self.miscounted = self.measuring = self.wanted = False
        self.queue = []  # cycles, each with its number of turns
        self.late_sectors = 0  # by which the friction reverses after the dead centres

    @property
    def waiting(self):
        return len(self.queue)

    def next_cycle(self):
        return self.queue.pop(0)

    def forget_waiting(self):
        self.queue.clear()

    def measure(self, wanted):
        self.wanted, self.measuring = wanted, False

    def take_alarms(self):
        alarms, self.alarms = self.alarms, 0
        return alarms

    def set_least_load(self, load_mn):
        self.least_load_mn = load_mn

    def set_zeros(self, friction_code, load_code):
        self.friction.zero_code, self.load.zero_code = friction_code, load_code

    def load_mn(self):
        return self.load.force_mn(self.load_code)

    def friction_mn(self):
        return self.friction.force_mn(self.friction_code)

    def loop_mn(self, cycle):
        force_mn = cycle.mu_ppm * cycle.load_mn // 10**6
        sectors = ((sector - self.late_sectors) % LOOP_BINS for sector in range(LOOP_BINS))
        return [force_mn if sector < LOOP_BINS // 2 else -force_mn for sector in sectors]


class Drive:
    name = "scripted"

    def __init__(self, fixed_speed):
        self.fixed_speed = fixed_speed
        self.not_ready = self.silence = ()
        self.output_centihz = self.fault_code = self.missed_replies = self.damaged_replies = 0
        self.step_centihz = self.set_point_writes = 0
        self.current_ma = -1 if fixed_speed else 1_000
        self.chain_is_open = False
        self.obeys = True
        self.told = []

    def prepare(self):
        self.told.append("prepare")
        self.fault_code = 0

    def run(self, centihz):
        self.told.append(centihz)
        if self.obeys:
            self.output_centihz = 5_000 if self.fixed_speed else centihz

    def stop(self):
        self.told.append("stop")
        if self.obeys or self.fixed_speed:
            self.output_centihz = 0


class Store:
    def __init__(self):
        self.failure, self.damaged = (), []
        self.header = self.ended = self.mark = self.left = None
        self.events, self.cycles, self.loops, self.documents = [], [], [], {}
        self.written = 0  # of the events
        self.flushes = self.run_id = 0
        self.writing = False

    def check_space(self, cycles, steps):
        self.room_for = (cycles, steps)

    def begin(self, header, cycles, seconds):
        self.header, self.run_id = header, 1
        if masses := self.documents.pop("masses", None):
            self.add_event("masses", 0, 0, masses)

    def masses(self, run_id):
        return [{"cycle": at, "data": data} for kind, at, data in self.events if kind == "masses"]

    def unfinished(self):
        return self.left

    def reopen(self, found):
        self.header, self.run_id = (None, found["id"]) if "stop_reason" in found else (found, 1)

    def add_cycle(self, cycle):
        self.cycles.append(cycle)

    def wants_loop(self, cycle):
        return cycle.number % 2

    def add_loop(self, number, force_mn):
        self.loops.append(number)

    def add_event(self, kind, number, time_ms, data):
        self.events.append((kind, number, data))
        self.time_ms = time_ms

    def mark_ending(self, reason, detail):
        self.mark = (reason, detail)

    def marked_ending(self):
        return self.mark

    def end(self, reason, detail, summary):
        self.ended = (reason, detail, summary)

    def flush(self):
        self.written, self.flushes = len(self.events), self.flushes + 1

    def load(self, name):
        return self.documents.get(name)

    def save(self, name, values):
        self.documents[name] = values


class Bench:
    def __init__(self, fixed_speed=False, calibration=CALIBRATION, **settings):
        self.settings = SETTINGS | settings
        self.chain, self.drive, self.store = Chain(), Drive(fixed_speed), Store()
        facts = {"rig": self.settings}
        self.controller = Controller(
            facts, calibration, self.chain, self.drive, self.store, Odometer()
        )
        self.supervisor = self.controller.supervisor
        self.now_ms, self.pass_ms = 0, 10
        self.estop = self.guard = self.alarms = 0
        self.silent = self.holds_cycles = False
        self.counts = self.index = True  # the encoder's
        self.rpm = 0.0
        self.held_rpm = None  # whatever the drive does
        self.slowing_rpm_s = 10_000
        self.mu_ppm, self.flags = 180_000, 0
        self._turns = 0.5
        self.wait(10)

    @property
    def state(self):
        return self.controller.state

    @property
    def crank(self):
        return self.supervisor.crank

    @property
    def notice(self):
        return say(self.controller.notice)

    @property
    def end(self):
        return self.controller.stop_reason, say(self.controller.ending.detail)

    def kinds(self):
        return [kind for kind, _, _ in self.store.events]

    def events(self, wanted):
        return [data for kind, _, data in self.store.events if kind == wanted]

    def wait(self, duration_ms):
        for _ in range(duration_ms // self.pass_ms):
            self._pass()
        return self

    def until(self, condition, timeout_ms=200_000):
        """The milliseconds that it took."""
        began_ms = self.now_ms
        while not condition():
            assert self.now_ms - began_ms < timeout_ms, (self.state, self.end, self.notice)
            self._pass()
        return self.now_ms - began_ms

    def reach(self, state, timeout_ms=20_000):
        return self.until(lambda: self.state == state, timeout_ms)

    def turn(self, cycles):
        """Until so many more have been counted, or the motor is off."""
        wanted = len(self.store.cycles) + cycles
        self.until(lambda: len(self.store.cycles) >= wanted or self.crank != "driven")
        return self

    def armed(self, test=None):
        self.controller.arm(test or recipe(800, 200, 100_000))
        self.reach("loading")
        return self.loaded()

    def loaded(self):
        self.chain.load_code = self.controller.run.target_load_mn + self.chain.load.zero_code
        return self.wait(400)

    def homing(self):
        self.controller.start()
        self.reach("homing")
        return self

    def running(self, test=None):
        self.armed(test).homing().reach("running")
        return self

    def paused(self, test=None):
        self.running(test).turn(1).controller.pause()
        self.reach("paused")
        return self

    def cycle(self, **values):
        cycle = Cycle()
        cycle.speed_mrpm = round(1000 * abs(self.rpm)) or 200_000
        cycle.period_us = 60_000_000_000 // cycle.speed_mrpm
        cycle.flags, cycle.load_mn = self.flags, self.chain.load_mn()
        cycle.mu_ppm = cycle.mu_energy_ppm = self.mu_ppm
        cycle.energy_uj = self.mu_ppm * cycle.load_mn // 5_000
        cycle.power_uw = cycle.energy_uj * 10**6 // cycle.period_us
        vars(cycle).update(values)
        return cycle

    def feed(self, count=1, turns=1, **values):
        """Cycles that take no time."""
        for _ in range(count):
            self.chain.queue.append((self.cycle(**values), turns))
            self.controller.sequence.take_cycle()
        return self

    def _pass(self):
        self.now_ms += self.pass_ms
        self._move()
        chain = self.chain
        if not self.silent:
            chain.samples += 2 * self.pass_ms
            chain.windows = chain.samples // kernel.WINDOW_SAMPLES
            held = kernel.LOAD_HELD * (chain.load_code > chain.least_load_mn)
            chain.alarms = kernel.FRAME_VALID | held
        chain.alarms |= self.alarms
        self.controller.sequence.step(self.pass_ms, self.estop, self.guard)
        if chain.waiting and not self.holds_cycles:
            self.controller.sequence.take_cycle()

    def _move(self):
        chain, centihz = self.chain, self.drive.output_centihz
        if self.held_rpm is not None:
            self.rpm = self.held_rpm
        elif centihz > 0:
            self.rpm = motor.crank_mrpm(self.settings, centihz, 0) / 1000
        else:
            self.rpm = max(0.0, self.rpm - self.slowing_rpm_s * self.pass_ms / 1000)
        before, self._turns = self._turns, self._turns + self.rpm * self.pass_ms / 60_000
        if self.silent or not self.rpm:
            return
        friction_mn = self.mu_ppm * chain.load_mn() // 10**6
        chain.friction_code = chain.friction.zero_code + (
            friction_mn if self._turns % 1 < 0.5 else -friction_mn
        )
        if not self.counts:
            return
        counts = round(self._turns * COUNTS) - round(before * COUNTS)
        chain.travel_counts = (chain.travel_counts + counts) & 0x3FFFFFFF
        if self._turns // 1 > before // 1:
            chain.index_pulses += self.index
            if chain.measuring:
                chain.queue.append((self.cycle(), 1))
            chain.measuring = chain.wanted
