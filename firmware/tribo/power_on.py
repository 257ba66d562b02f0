"""Checks the settings and reads what the rig remembers. Needed once, so it is not kept."""

from tribo.calibration import CALIBRATION_PARTS, valid_parts, why_void, with_records
from tribo.errors import Refused
from tribo.measure.totals import Odometer
from tribo.settings import DEFAULTS, check_inputs, check_settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.phrases import Phrase
    from tribo.store.store import Store


def stored_state(store: "Store", config: "Any") -> "tuple[dict[str, Any], Odometer, Phrase]":
    """The calibration's valid parts, the odometer, and what the operator must be told of them.

    It completes the settings with the defaults.
    """
    settings = config["rig"]
    for key in DEFAULTS:
        settings.setdefault(key, DEFAULTS[key])
    check_settings(settings)
    if "inputs" in config:
        check_inputs(config["inputs"])
    odometer = Odometer()
    odometer.restore(store.load("odometer") or odometer.as_dict())
    stored = store.load("calibration") or {}
    recorded = with_records(stored, settings)
    try:
        if recorded != stored:
            store.save("calibration", recorded)
    except Refused:
        pass  # it is valid all the same, and the next power-on tries again
    notice: Phrase = ("store.damaged-files", ", ".join(store.damaged)) if store.damaged else ()
    for part in CALIBRATION_PARTS:
        if why_void(stored, part, settings):
            notice = ("calibrate.settings-changed",)
    return valid_parts(stored, settings), odometer, notice
