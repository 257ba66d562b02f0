"""The board's live readings, in the shape that the firmware's own calibration code takes."""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, cast

from tribo_host._link import Client

if TYPE_CHECKING:
    from tribo.measure.chain import Chain

_POLL_S = 0.02


class RemoteChain:
    def __init__(self, client: Client) -> None:
        self._client = client
        self.latest: dict[str, Any] = client.call("readings")

    def __getattr__(self, name: str) -> Any:
        return self.latest[name]

    def as_chain(self) -> "Chain":
        return cast("Chain", self)

    def wait_until(self, done: Callable[[], object], patience_s: float) -> bool:
        """Reads again and again until `done`; False if the rig's clock runs past the patience."""
        waited_ms = 0
        while waited_ms < 1000 * patience_s:
            before_ms = self.latest["ticks_ms"]
            self.latest = self._client.call("readings")
            if done():
                return True
            waited_ms += (self.latest["ticks_ms"] - before_ms) % 2**30
            time.sleep(_POLL_S)
        return False
