"""The slow inputs and the depth's method, in words."""

import numpy as np

from tribo_host._config.input_keys import QUANTITIES
from tribo_host._digits import fixed
from tribo_host._languages import msg, tr
from tribo_host._results import Run
from tribo_host._results.cycles import median
from tribo_host._results.depth_method import DepthMethod
from tribo_host._results.terms import both, term

_CORRECTED = {"growth": msg("the specimens' growth"), "spring_rate": msg("the spring's warming")}
_BY = {
    "spring": msg("by the spring"),
    "probe": msg("by the probe"),
    "probe and spring": msg("by the probe and spring"),
}


def sensor_facts(run: Run) -> list[tuple[str, str]]:
    """For each that the rig has."""
    facts = []
    for quantity in QUANTITIES:
        if quantity.column not in run.cycles:
            continue
        values, middle = run.cycles[quantity.column], median(run.cycles, quantity.column)
        text = tr("not measured: the sensor had failed")
        if middle is not None:
            least, most = (fixed(float(end(values)), 1) for end in (np.nanmin, np.nanmax))
            text = tr(
                "{least} to {most} {unit}, median {median}",
                least=least,
                most=most,
                unit=term(quantity.unit),
                median=fixed(middle, 1),
            )
            text += f"; {tr('partly missing')}" * bool(np.isnan(values).any())
        facts.append((term(quantity.title), text))
    return facts


def method_in_brief(method: DepthMethod) -> str:
    return tr(_BY[method.name])


def method_in_words(method: DepthMethod) -> str:
    text = method_in_brief(method)
    if 0 < method.by_probe < 1:
        share_pct = min(max(round(100 * method.by_probe), 1), 99)
        text = tr(
            "by the probe for {percent} % of the time, and otherwise by the spring",
            percent=share_pct,
        )
    if not method.corrections:
        return text
    effects = both(tr(_CORRECTED[name]) for name in method.corrections)
    return tr("{method}, corrected for {effects}", method=text, effects=effects)
