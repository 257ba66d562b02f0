"""The slow inputs' records as columns beside the cycles."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tribo_host._config.input_keys import BOARD_UNITS, QUANTITIES
from tribo_host._results.cycles import Cycles, first_cycles
from tribo_host._results.log.singles import Table, unpack_singles

_NUMBER, _COUNT, _WORKING, _MEANS = range(4)


def input_columns(cycles: Cycles, payloads: Sequence[bytes], header: dict[str, Any]) -> Cycles:
    """One for each input that the rig has. A row gets the finest entry that covers all of it."""
    entries, _ = unpack_singles(payloads, _MEANS + len(QUANTITIES))
    found = np.zeros((len(entries), len(cycles["cycle"])))
    is_single = entries[_COUNT] == 1
    for layer in (entries[:, ~is_single], entries[:, is_single]):
        _lay_over(found, layer, cycles)
    columns = {}
    for place, quantity in enumerate(QUANTITIES):
        working = found[_WORKING] // 2**place % 2 == 1
        if quantity.on_board in header.get("inputs", ()) or working.any():
            columns[quantity.column] = np.where(
                working, found[_MEANS + place] / BOARD_UNITS, np.nan
            )
    return columns


def _lay_over(found: Table, entries: Table, cycles: Cycles) -> None:
    """Of entries with one number the last counts: a resumed run repeats a few."""
    numbers, from_end = np.unique(entries[_NUMBER, ::-1], return_index=True)
    places = np.searchsorted(numbers, cycles["cycle"])
    rows = np.flatnonzero(places < len(numbers))
    nearest = entries[:, ::-1][:, from_end[places[rows]]]
    covers = nearest[_NUMBER] - nearest[_COUNT] < first_cycles(cycles)[rows]
    found[:, rows[covers]] = nearest[:, covers]
