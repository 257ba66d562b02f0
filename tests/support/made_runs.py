"""Runs made from formulas, so that their results are known without running anything."""

import numpy as np

from tribo_host._results import Event, Loop, Run, Totals
from tribo_host._results.cycles import make_cycles

STEEL_ON_IRON = {"moving_material": "steel", "fixed_material": "cast iron"}


def running_in(cycles, seed=0, steady=0.18, noise=0.0005):
    """Falls by 0.07 with a time constant of 12 cycles."""
    decay = 0.07 * np.exp(-np.arange(cycles) / 12)
    return steady + decay + np.random.default_rng(seed).normal(0, noise, cycles)


def made_run(mu, load_n=800.0, name="made", details=None, columns=None, **fields):
    """One cycle a row, at 50 rpm over a 100 mm stroke."""
    mu = np.asarray(mu, dtype=float)
    number, ones = np.arange(1, len(mu) + 1), np.ones(len(mu))
    load = load_n * ones
    given = {
        "cycle": number,
        "time_s": number * 1.2,
        "distance_m": number * 0.2,
        "rpm": 50 * ones,
        "load_n": load,
        "mu": mu,
        "mu_energy": mu,
        "mu_peak": mu * 1.3,
        "energy_j": mu * load * 0.2,
        "power_w": mu * load * 0.2 / 1.2,
        "wear_um": number * 0.04,
    }
    cycles = make_cycles(**given | (columns or {}))
    step = {"load_mn": int(load.max(initial=1) * 1e3), "speed_mrpm": 50_000, "cycles": len(mu)}
    defaults = {
        "source": "board",
        "stop_reason": "completed",
        "totals": Totals.from_rows(cycles),
        "events": [Event("start", 0, 0.0)],
        "loops": [
            Loop.from_sectors(n, [154_000] * 32 + [-134_000] * 32, 100_000, 200_000)
            for n in number[:: max(len(mu) // 3, 1)].tolist()
        ],
        "header": {
            "id": 7,
            "board": "pico",
            "rig": {"stroke_um": 100_000, "bearing_reliability_pct": 95},
            "recipe": {"name": name, "steps": [step], "details": details or {}},
        },
        "board_summary": {"bearing_hours": [256_300, 521_300], "damage": [10**12, 10**11]},
        "log": b"log " + mu.tobytes(),
    }
    return Run(name=name, cycles=cycles, **defaults | fields)
