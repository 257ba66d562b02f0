"""Turns the command line and the rig's settings into the simulator's integers."""

import difflib
import math
from typing import Any

from tribo_host._config import Rig
from tribo_host._errors import InputError
from tribo_sim.faults import FAULTS, NEED_A_DRIVE
from tribo_sim.options import Options

_GREATEST_MU = 2
_LATEST_FAULT_S = 1e9


def rig_options(rig: Rig, seed: int = 0, mu: float | None = None) -> dict[str, int]:
    """The arguments of tribo_sim.options.Options for this rig."""
    if mu is not None and not 0 <= mu <= _GREATEST_MU:
        raise InputError(f"--mu {mu:g}: give a coefficient from 0 to {_GREATEST_MU}, such as 0.18")
    if not 0 <= seed < 2**31:
        raise InputError(f"--seed {seed}: give a whole number from 0 to {2**31 - 1}")
    return {
        "seed": seed,
        "mu_ppm": -1 if mu is None else round(mu * 1e6),
        "inertia_g_cm2": max(1, round(rig.crank.inertia_kg_m2 * 1e7)),
        # A gauge's zero moves by a part of its capacity; the defaults are for 1 kN.
        "zero_shift_mn": round(Options.zero_shift_mn * rig.bridges.capacity_n / 1000),
        "drift_mn": round(Options.drift_mn * rig.bridges.capacity_n / 1000),
        "breakdown_ppm": round(rig.motor.breakdown_ratio * 1e6),
    }


def parse_faults(texts: list[str], config: dict[str, Any]) -> list[tuple[str, int]]:
    """Each NAME@SECONDS as its name and milliseconds."""
    return [_parse_fault(text, config["drive"]["kind"] == "contactor") for text in texts]


def _parse_fault(text: str, contactor: bool) -> tuple[str, int]:
    typed, _, seconds = text.partition("@")
    name, names = typed.strip().lower(), [name for name, _ in FAULTS]
    if name not in names:
        near = difflib.get_close_matches(name, names, n=1)
        mend = f"did you mean {near[0]}?" if near else f"choose from {', '.join(names)}"
        raise InputError(f"--fault {text}: there is no fault {typed!r}; {mend}")
    if contactor and name in NEED_A_DRIVE:
        raise InputError(f"--fault {text}: this rig has a contactor; give it a drive with --rig")
    try:
        time_s = float(seconds)
    except ValueError:
        time_s = math.nan
    if not 0 <= time_s <= _LATEST_FAULT_S:
        raise InputError(f"--fault {text}: give the seconds from motor start, as in {name}@5")
    return name, round(time_s * 1000)
