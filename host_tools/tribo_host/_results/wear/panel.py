"""The masses entered at the panel, as they stand after every addition and correction."""

from dataclasses import replace

from tribo_host._results.model import Event, Run

SPECIMENS = ("moving", "fixed")
_MASSES = [f"{name}_ug" for name in SPECIMENS]


def moment_of(event: Event) -> str:
    """`before`, `after`, or the cycle of a weighing stop."""
    when = event.data.get("when")
    return str(when if when in ("before", "after") else event.cycle)


def standing_events(run: Run) -> list[Event]:
    """The run's events, with one `masses` for each moment, in the place of its first.

    That one has `corrected` if a mass was changed or withdrawn, and goes if none is left.
    """
    events: list[Event] = []
    places: dict[str, int] = {}
    for event in run.events:
        if event.kind != "masses":
            events.append(event)
            continue
        place = places.setdefault(moment_of(event), len(events))
        if place == len(events):
            events.append(event)
        events[place] = _amended(events[place], event)
    return [e for e in events if e.kind != "masses" or any(e.data[key] for key in _MASSES)]


def _amended(first: Event, later: Event) -> Event:
    data = {key: value for key, value in first.data.items() if key != "corrects"}
    for key in _MASSES:
        old_ug, new_ug = (max(event.whole(key) or 0, 0) for event in (first, later))
        data[key] = new_ug if later.data.get("corrects") else new_ug or old_ug
        if old_ug and data[key] != old_ug:
            data["corrected"] = 1
    return replace(first, data=data)


def panel_masses_g(run: Run, name: str) -> dict[str, float]:
    """One specimen's, by moment."""
    weighings = (event for event in standing_events(run) if event.kind == "masses")
    masses_g = {moment_of(event): event.data[f"{name}_ug"] / 1e6 for event in weighings}
    return {moment: mass_g for moment, mass_g in masses_g.items() if mass_g}
