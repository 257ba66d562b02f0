"""Made runs with the header of a real one: settings, calibration and zeros."""

import numpy as np

from tests.support.made_runs import made_run
from tests.support.reference_rig import SETTINGS
from tribo_host._config.uncertainty_keys import Uncertainty
from tribo_host._results import Event

CYCLE_S = 1.2
NOTHING = dict.fromkeys(Uncertainty.model_fields, 0)


def end_zero(cycles, load_n, confirmed=1, stood_s=0, friction_n=0):
    """A code is 1 mN. `stood_s` None is for a log that does not time its standstills."""
    data = {"when": "after", "confirmed": confirmed}
    data |= {"friction_code": round(1000 * friction_n), "load_code": round(1000 * load_n)}
    if stood_s is not None:
        data["zero_age_ms"] = round(1000 * (cycles * CYCLE_S + stood_s))
    return Event("zero", cycles, cycles * CYCLE_S, data)


def resumed(cycle, stood_s):
    """`stood_s` is all the standstills so far."""
    data = {} if stood_s is None else {"zero_age_ms": round(1000 * (cycle * CYCLE_S + stood_s))}
    return Event("resume", cycle, cycle * CYCLE_S, data)


def zeroed_run(mu, load_n=800.0, events=(), given=None, depth_um=0, confirmed=1, **fields):
    """On the reference rig, whose spring gives 25 um a newton. `given` is its [uncertainty]."""
    columns = {"wear_um": np.linspace(0, depth_um, len(mu))} | fields.pop("columns", {})
    events = [Event("start", 0, 0.0, {"zero_age_ms": 0}), *events]
    run = made_run(mu, load_n, events=events, columns=columns, **fields)
    run.header |= {
        "rig": dict(SETTINGS),
        "calibration": {
            gauge: {"zero_code": 0, "nn_per_code": 1_000_000} for gauge in ("friction", "load")
        },
        "zeros": {"friction_code": 0, "load_code": 0, "confirmed": confirmed},
        "uncertainty": Uncertainty(**given or {}).to_board(),
    }
    run.board_summary |= {"wear_nm": round(1000 * depth_um), "wear_noise_nm": 0}
    return run


def only(**given):
    """An [uncertainty] in which all else is perfect."""
    return NOTHING | given
