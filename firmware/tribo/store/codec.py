"""Integers of any size in few bytes, and cycles made of them: for logs and the live stream."""

from tribo.lazy import at_rest
from tribo.measure.cycle import FIELDS, Cycle
from tribo.store.record import CYCLES, INPUTS, frame, scan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


def pack(values: "Iterable[int]") -> bytearray:
    """Zigzag LEB128: the sign goes to bit 0, then seven bits a byte, lowest first."""
    packed = bytearray()
    append = packed.append
    for value in values:
        value = value << 1 if value >= 0 else ~(value << 1)
        while value > 0x7F:
            append(value & 0x7F | 0x80)
            value >>= 7
        append(value)
    return packed


@at_rest
def unpack(packed: bytes) -> "list[int]":
    values = []
    value = shift = 0
    for byte in packed:
        value |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            values.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    if shift:
        raise ValueError("an integer is cut short")
    return values


def values_of(cycle: Cycle) -> "list[int]":
    return [getattr(cycle, name) for name in FIELDS]


def differences(values: "Iterable[int]", before: "Iterable[int]") -> "list[int]":
    return [value - old for value, old in zip(values, before)]


def cycle_record(cycle: Cycle) -> bytes:
    """With a second record for its slow inputs, if the rig has any."""
    record = frame(CYCLES, pack(values_of(cycle)))
    return (
        record + frame(INPUTS, pack([cycle.number, 1] + cycle.inputs)) if cycle.inputs else record
    )


@at_rest
def cycles_in(data: bytes) -> "list[Cycle]":
    """The single cycles in a log or a live stream."""
    cycles = []
    for _, kind, payload in scan(data):
        if kind == CYCLES:
            # Within a record, each cycle after the first is a difference from the one before.
            changes = unpack(payload)
            before = Cycle()
            while changes:
                cycle = Cycle()
                for name in FIELDS[: len(changes)]:
                    setattr(cycle, name, getattr(before, name) + changes.pop(0))
                cycles.append(cycle)
                before = cycle
    return cycles
