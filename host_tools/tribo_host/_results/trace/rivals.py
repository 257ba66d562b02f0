"""Chooses among the columns that may be the friction, the load or the coefficient, by behaviour."""

from dataclasses import dataclass

import numpy as np

from tribo_host._files import Table
from tribo_host._files.cells import Floats
from tribo_host._results.trace.channels import Candidate, Candidates, not_found, only, require_unit

_SAMPLES = 20_000  # enough to tell how a column behaves
_SAME = 0.02  # of their size: two columns that differ by less are one
_MAGNITUDE = 0.15  # a machine may filter a force and its magnitude differently
_ACROSS = 0.25  # a force across the track is less than this much of the one along it


@dataclass(frozen=True)
class Chosen:
    friction: Candidate  # a force, or else a coefficient
    load: Candidate | None
    coefficient: Candidate | None  # the machine's own


def choose(table: Table, found: Candidates, values: dict[str, Floats], notes: list[str]) -> Chosen:
    rows = len(next(iter(values.values())))
    some = (
        np.sort(np.random.default_rng(0).integers(rows, size=_SAMPLES)) if rows > _SAMPLES else ...
    )
    seen = {key: series[some] for key, series in values.items()}
    coefficients = _distinct(_alive(found["coefficient"], seen), seen)
    coefficient = coefficients[0] if coefficients else None
    forces, loads = (_alive(found[role], seen) for role in ("friction", "load"))
    if coefficient:  # which makes a column without a unit dispensable
        forces, loads = (_with_units(each, notes) for each in (forces, loads))
    if coefficient and (not forces or (coefficient.is_named and not forces[0].is_named)):
        friction = _signed(only(table, coefficients), coefficients, seen, notes)
        coefficient = friction
    elif forces := _distinct(forces or found["friction"], seen):
        friction = _friction(table, forces, seen, notes)
    else:
        raise not_found(table, "friction")
    loads = [each for each in loads if each.column.number != friction.column.number]
    load = only(table, _distinct(loads, seen)) if loads else None
    for each in filter(None, (friction, load)):
        require_unit(table, each)
    if coefficient and _keeps_the_sign(coefficient, friction, seen):
        notes.append(f"took the signed {coefficient.column}, as {friction.column} is a magnitude")
        friction = coefficient
    return Chosen(friction, load, coefficient)


def reverses(force: Floats) -> bool:
    low, high = np.quantile(np.nan_to_num(force), (0.02, 0.98))
    return bool(min(-low, high) > 0.15 * max(-low, high))


def _alive(candidates: list[Candidate], seen: dict[str, Floats]) -> list[Candidate]:
    """Without those that are blank or zero throughout, as a channel that is not fitted is."""
    return [each for each in candidates if each.is_named or np.nan_to_num(seen[each.key]).any()]


def _with_units(candidates: list[Candidate], notes: list[str]) -> list[Candidate]:
    kept = [each for each in candidates if each.has_unit or each.is_named]
    if candidates and not kept:
        role, column = candidates[0].role, candidates[0].column
        notes.append(f"{column} has no unit and was not used; give --{role} {column.number}:N")
    return kept


def _differ_by(one: Floats, other: Floats) -> float:
    """Of their size, where they are clear of zero; infinite if none has both."""
    size = np.maximum(np.abs(one), np.abs(other))
    both = size > 0
    if not both.any():
        return np.inf
    large = size >= np.quantile(size[both], 0.9) / 2
    return float(np.quantile(np.abs(one - other)[large] / size[large], 0.9))


def _distinct(candidates: list[Candidate], seen: dict[str, Floats]) -> list[Candidate]:
    kept: list[Candidate] = []
    for each in candidates:
        if all(_differ_by(seen[each.key], seen[other.key]) > _SAME for other in kept):
            kept.append(each)
    return kept


def _friction(
    table: Table, forces: list[Candidate], seen: dict[str, Floats], notes: list[str]
) -> Candidate:
    signed = [_signed(each, forces, seen, notes if each is forces[0] else []) for each in forces]
    if signed[0] is not forces[0]:
        return signed[0]
    best = only(table, [each for each, twin in zip(forces, signed, strict=True) if twin is each])
    for other in (each for each in forces if each.column.name.endswith("fy")):
        if _size(seen[best.key]) < _ACROSS * _size(seen[other.key]):
            notes.append(f"took {other.column}, as {best.column} is far smaller")
            return other
    return best


def _size(force: Floats) -> float:
    return float(np.quantile(np.abs(np.nan_to_num(force)), 0.75))


def _signed(
    best: Candidate, rivals: list[Candidate], seen: dict[str, Floats], notes: list[str]
) -> Candidate:
    """The rival of which `best` is only the magnitude, if there is one."""
    own = seen[best.key]
    for other in (each for each in rivals if each is not best and each.has_unit):
        its = seen[other.key]
        if reverses(its) and not reverses(own) and _differ_by(abs(own), abs(its)) < _MAGNITUDE:
            notes.append(f"took the signed {other.column}, as {best.column} is its magnitude")
            return other
    return best


def _keeps_the_sign(coefficient: Candidate, friction: Candidate, seen: dict[str, Floats]) -> bool:
    force = seen[friction.key]
    is_magnitude = not friction.is_named and np.nanmin(force, initial=0) >= 0
    return bool(is_magnitude and friction is not coefficient and reverses(seen[coefficient.key]))
