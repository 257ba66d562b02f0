"""Cycles that were found in a trace, with the slider's way through them."""

from dataclasses import dataclass, field

from tribo_host._files.cells import Floats
from tribo_host._results.trace.cycles import Span
from tribo_host._results.trace.trace import Trace

_MOST_JUDGED = 200  # cycles


@dataclass(frozen=True, eq=False)
class Strokes:
    method: str  # "position" or "force"
    trace: Trace  # with a friction that has its sign
    position_m: Floats
    spans: list[Span]
    has_length: bool  # if not, the position only runs from 0 to 1
    notes: list[str] = field(default_factory=list)

    @property
    def judged(self) -> list[Span]:
        """Enough of the cycles, from all over the trace, to tell how its force behaves."""
        return self.spans[:: -(-len(self.spans) // _MOST_JUDGED)]


def give_sign(magnitude_n: Floats, spans: list[Span]) -> None:
    """In place: each sample of these cycles gets the direction of its stroke."""
    for span in spans:
        out, back = magnitude_n[span.start : span.top], magnitude_n[span.top : span.end + 1]
        out[:], back[:] = abs(out), -abs(back)
