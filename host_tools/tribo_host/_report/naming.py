"""How a report names a run and its end, alone or among others."""

from string import ascii_uppercase

from tribo_host._languages import spoken, tr, tr_count
from tribo_host._phrases import explain
from tribo_host._report.page import Tone
from tribo_host._report.wording import MISSING, bracketed_detail, ending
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


def fault_in_words(run: Run, letter: str = "") -> str:
    """Among others, a run goes by its letter."""
    cycles = run.totals.cycles
    if letter:
        ended = tr_count(
            "{run} ended on a fault after {count} cycle.",
            "{run} ended on a fault after {count} cycles.",
            cycles,
            run=letter,
        )
    else:
        ended = tr_count(
            "The test ended on a fault after {count} cycle.",
            "The test ended on a fault after {count} cycles.",
            cycles,
        )
    return f"{ended} {explain(run.stop_reason, spoken())[0].rstrip('.')}{bracketed_detail(run)}."


def badge(run: Run) -> tuple[Tone, str] | None:
    if run.source == "trace":
        return None
    if run.faulted:
        return "bad", tr("Fault: {reason}", reason=run.stop_reason)
    if run.stop_reason == UNFINISHED:
        return "warn", tr("Unfinished")
    return "good" if run.stop_reason == "completed" else "warn", ending(run)
