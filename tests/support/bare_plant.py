"""The simulator's mechanism and gauges on their own."""

import numpy as np

from tests.support.reference_rig import NN_PER_CODE, SETTINGS
from tribo_sim.chips.ads131m02 import CODE_V
from tribo_sim.options import Options
from tribo_sim.plant.gauges import Gauges
from tribo_sim.plant.mechanism import Mechanism

_STILL_ZEROS = {"zero_shift_mn": 0, "friction_drift_mn": 0, "load_drift_mn": 0}


def loaded(supply_hz, load_n=800, **options):
    mechanism = Mechanism(SETTINGS, Options(**options))
    mechanism.spring.load_n = load_n
    mechanism.motor.supply_hz = supply_hz
    return mechanism


def turn(mechanism, turns):
    """The last of so many more turns."""
    end = mechanism.turns + turns
    while mechanism.turns < end:
        mechanism.advance(12, 500)
    return mechanism.truth.turns[-1]


def gauges_with(track_slope=0.0, **options):
    return Gauges(NN_PER_CODE, CODE_V, track_slope, Options(**_STILL_ZEROS | options))


def readings_n(gauges, friction_n, load_n, step_us=500):
    """Both bridges after each step, by their calibration and an ideal converter at gain 64."""
    readings = []
    for channel, volts in enumerate(gauges.sense(list(friction_n), load_n, step_us)):
        calibration = gauges.calibration(channel)
        codes = np.array(volts) * 2**23 / 0.01875 - calibration["zero_code"]
        readings.append(codes * calibration["nn_per_code"] / 1e9)
    return readings
