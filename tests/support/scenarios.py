"""Whole tests on the virtual rig, read back from the log that they left."""

from tribo.measure.cycle import RAMP, SPOILED
from tribo.store.codec import cycles_in
from tribo_host._results.log import read_log
from tribo_sim.scenario import Scenario

# Where the sensors cannot tell two causes apart, the message must name the injected one.
_CONFUSABLE = {"jam", "belt-slip", "motor-overload", "vfd-trip"}


class Played(Scenario):
    """A scenario, played to its end. `pairs` holds each cycle with its true turn."""

    def __init__(self, rig, recipe, faults=(), resumes=False, timeout_s=600):
        super().__init__(rig, recipe, faults, resumes)
        self.pairs = []
        self.on_cycle = lambda record, turn: self.pairs.append((cycles_in(record)[0], turn))
        while self.step():
            assert rig.clock.now_us < timeout_s * 1e6, "the test does not end"
        assert not self.operator.gave_up
        self.run = read_log(self.log())
        self.end = (self.run.stop_reason, self.run.stop_detail)

    def steady_pairs(self):
        pairs = [pair for pair in self.pairs if not pair[0].flags & (RAMP | SPOILED)]
        assert pairs, "the speed never settled"
        return pairs

    def event_kinds(self):
        return [event.kind for event in self.run.events]

    def names(self, fault):
        reason, detail = self.end
        return reason == fault or ({reason, fault} <= _CONFUSABLE and fault in detail.lower())

    def motor_is_off(self):
        machine = self.rig.machine
        return not (machine.run_enable or machine.motor.supply_hz or machine.mechanism.speed_rad_s)
