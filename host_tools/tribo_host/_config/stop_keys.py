"""A recipe's stop conditions: what the board calls each, and how a report words it."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class _StopKey(NamedTuple):
    on_board: str
    scale: int  # board units in one of the file's
    words: str  # with the file's keys in braces; empty if another key's words cover it


STOP_KEYS = {
    "mu": _StopKey("mu_ppm", 1_000_000, "µ over {mu:g}"),
    "mu_sustained": _StopKey(
        "mu_sustained_ppm",
        1_000_000,
        "µ over {mu_sustained:g} for {mu_sustained_cycles:g} {cycles}",
    ),
    "mu_sustained_cycles": _StopKey("mu_sustained_cycles", 1, ""),
    "wear_um": _StopKey("wear_nm", 1000, "wear over {wear_um:g} µm"),
    "load_band_pct": _StopKey(
        "load_band_ppm", 10_000, "load more than {load_band_pct:g} % from its target"
    ),
    "specimen_c": _StopKey("specimen_mdegc", 1000, "specimen over {specimen_c:g} °C"),
}


def stops_for_board(given: Mapping[str, float]) -> dict[str, int]:
    """A key without a row above is an error: a limit must never be dropped in silence."""
    return {STOP_KEYS[key].on_board: round(given[key] * STOP_KEYS[key].scale) for key in given}


def stops_in_words(on_board: Mapping[str, Any]) -> str:
    """A log from a later release may hold other keys: those are shown as they are."""
    given = {key: on_board.get(row.on_board, 0) / row.scale for key, row in STOP_KEYS.items()}
    cycles = "cycle" if given["mu_sustained_cycles"] == 1 else "cycles"
    words = {row.on_board: row.words.format(**given, cycles=cycles) for row in STOP_KEYS.values()}
    known = [text for name, text in words.items() if text and name in on_board]
    return "; ".join(known + [f"{name} {on_board[name]}" for name in on_board if name not in words])
