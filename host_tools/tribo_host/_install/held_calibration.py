"""What an install means for the calibration that the board holds."""

from typing import Any

from tribo.calibration import CALIBRATION_PARTS, why_void, with_records
from tribo.store.document import decode, encode
from tribo_host._install import build
from tribo_host._install.prompt import Prompt
from tribo_host._phrases import say

_PATH = "calibration.dat"


def _document(prompt: Prompt, path: str) -> dict[str, Any]:
    """Empty if it is missing or damaged, which is for the firmware to report."""
    try:
        return decode(prompt.read(path) or b"")
    except ValueError:
        return {}


def put_on_record(prompt: Prompt) -> None:
    """Ties a calibration by 1.0.0 to the board's settings, before new ones take their place."""
    stored = _document(prompt, _PATH)
    try:
        recorded = with_records(stored, _document(prompt, build.CONFIG)["rig"])
    except (KeyError, TypeError):
        return  # without old settings, it is found with the new ones
    if recorded != stored:
        prompt.write(_PATH, encode(recorded))


def void_notes(prompt: Prompt, files: build.BoardFiles) -> list[str]:
    """A line for each part that is void under the settings in `files`."""
    stored, settings = _document(prompt, _PATH), decode(files[build.CONFIG])["rig"]
    return [
        f"The {part} calibration is void. {say(why)}: run `tribo calibrate {part}`."
        for part in CALIBRATION_PARTS
        if (why := why_void(stored, part, settings))
    ]
