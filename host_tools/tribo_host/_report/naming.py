"""How a report names a run and its end, alone or among others."""

from string import ascii_uppercase

from tribo_host._phrases import explain
from tribo_host._report.page import Tone
from tribo_host._report.wording import MISSING, counted, outcome, stop_detail
from tribo_host._results import UNFINISHED, Run


def _letter(place: int) -> str:
    laps, last = divmod(place, len(ascii_uppercase))
    return (_letter(laps - 1) if laps else "") + ascii_uppercase[last]


def letters(places: list[int]) -> str:
    """Runs are A, B, ... in the order given."""
    return ", ".join(map(_letter, places))


def rig_name(run: Run) -> str:
    return str(run.header.get("rig_name") or MISSING)


def places_of(runs: list[Run]) -> list[str]:
    """The end of each one's path: its rig's folder and its own, or more to tell them apart."""
    paths = [run.path.resolve().parts if run.path else () for run in runs]
    depth = 2
    while len({path[-depth:] for path in paths}) < len(set(paths)):
        depth += 1
    return ["/".join(path[1:][-depth:]) for path in paths]


def fault_in_words(run: Run) -> str:
    cause = f"{explain(run.stop_reason)[0].rstrip('.')}{stop_detail(run)}"
    return f"ended on a fault after {counted(run.totals.cycles, 'cycle')}. {cause}."


def badge(run: Run) -> tuple[Tone, str] | None:
    if run.source == "trace":
        return None
    if run.faulted:
        return "bad", f"Fault: {run.stop_reason}"
    if run.stop_reason == UNFINISHED:
        return "warn", "Unfinished"
    return "good" if run.stop_reason == "completed" else "warn", outcome(run).split(" (")[0]
