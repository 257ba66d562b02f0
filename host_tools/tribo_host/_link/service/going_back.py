"""Goes back to the calibration that the present one replaced. The two change places."""

from tribo_host._errors import RigError
from tribo_host._link import Client
from tribo_host._link.service.putting_back import UNCHANGED, Confirm, Held, put_back


def go_back(client: Client, parts: list[str], confirm: Confirm | None) -> None:
    """With no `parts`, all that have an earlier one. Without `confirm`, it only shows."""
    held = Held.by(client)
    earlier = {
        p: values for p, values in held.calibration_before.items() if p in parts or not parts
    }
    changes = held.changes(earlier, "calibrate it anew, or name only the other parts")
    if not changes or set(parts) - set(changes):
        lacking = " or ".join(part for part in parts if part not in changes) or "any part"
        raise RigError(f"the board holds no earlier calibration of {lacking}. {UNCHANGED}")
    held.show(changes)
    if confirm:
        put_back(client, held, confirm, calibration=changes)
