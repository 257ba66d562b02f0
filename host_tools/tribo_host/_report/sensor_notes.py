"""The slow inputs and the depth's method, in words."""

import numpy as np

from tribo_host._config.input_keys import QUANTITIES
from tribo_host._digits import fixed
from tribo_host._results import Run
from tribo_host._results.cycles import median
from tribo_host._results.depth_method import DepthMethod

_CORRECTED = {"growth": "the specimens' growth", "spring_rate": "the spring's warming"}


def sensor_facts(run: Run) -> list[tuple[str, str]]:
    """For each that the rig has."""
    facts = []
    for quantity in QUANTITIES:
        if quantity.column not in run.cycles:
            continue
        values, middle = run.cycles[quantity.column], median(run.cycles, quantity.column)
        text = "not measured: the sensor had failed"
        if middle is not None:
            least, most = (fixed(float(end(values)), 1) for end in (np.nanmin, np.nanmax))
            text = f"{least} to {most} {quantity.unit}, median {fixed(middle, 1)}"
            text += "; partly missing" * bool(np.isnan(values).any())
        facts.append((quantity.title, text))
    return facts


def method_in_words(method: DepthMethod) -> str:
    text = f"by the {method.name}"
    if 0 < method.by_probe < 1:
        share_pct = min(max(round(100 * method.by_probe), 1), 99)
        text = f"by the probe for {share_pct} % of the time, and otherwise by the spring"
    corrected = " and ".join(_CORRECTED[name] for name in method.corrections)
    return f"{text}, corrected for {corrected}" if corrected else text
