"""What going back to a calibration and restoring a run share: check, show, ask, then change."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

from tribo.calibration import valid_parts, why_void
from tribo_host._errors import RigError
from tribo_host._link import Client
from tribo_host._link.service.calibration import describe, require_idle
from tribo_host._phrases import say

Confirm = Callable[[str], bool]
UNCHANGED = "Nothing was changed."


@dataclass(frozen=True)
class Held:
    """What an idle board holds. Each part of a calibration has the setting it was made for."""

    settings: dict[str, int]
    calibration: dict[str, Any]
    calibration_before: dict[str, Any]
    odometer: dict[str, Any]

    @classmethod
    def by(cls, client: Client) -> Self:
        odometer, health = require_idle(client)["odometer"], client.call("health")
        if "calibration_before" not in health:
            raise RigError(
                f"the board's firmware is too old for this: run `tribo flash`. {UNCHANGED}"
            )
        calibrations = health["stored_calibration"], health["calibration_before"]
        return cls(client.call("settings")["rig"], *calibrations, odometer)

    def changes(self, calibration: dict[str, Any], mend: str) -> dict[str, Any]:
        """The parts that differ from the board's. RigError if one is not for its settings."""
        for part in calibration:
            if why := why_void(calibration, part, self.settings):
                raise RigError(
                    f"that {part} calibration was made for other settings ({say(why)}): {mend}."
                    f" {UNCHANGED}"
                )
        held, wanted = (
            valid_parts(each, self.settings) for each in (self.calibration, calibration)
        )
        return {part: calibration[part] for part in wanted if wanted[part] != held.get(part)}

    def show(self, changes: dict[str, Any]) -> None:
        for part in changes:
            show_change(
                part, *(self._described(part, each) for each in (self.calibration, changes))
            )

    def _described(self, part: str, stored: dict[str, Any]) -> str:
        health = {"calibration": valid_parts(stored, self.settings), "stored_calibration": stored}
        return describe(part, health, self.settings)


def show_change(name: str, now: str, then: str) -> None:
    print(f"{name}\n  now:      {now}\n  will be:  {then}")


def put_back(client: Client, held: Held, confirm: Confirm, **changes: dict[str, Any]) -> None:
    if not confirm("Change the board?"):
        raise RigError(f"not confirmed. {UNCHANGED}")
    if Held.by(client) != held:
        raise RigError(f"the rig was used meanwhile: run this again. {UNCHANGED}")
    client.call("restore", **changes)
    print("Done.")
