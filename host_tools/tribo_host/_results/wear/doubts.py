"""What speaks against a run's readings and properties. None of it changes a result."""

from collections.abc import Iterator
from itertools import pairwise

from tribo_host._config.specimen_limits import (
    MPA_PER_HV,
    PROPERTIES,
    unit_mend,
    why_unlikely,
    with_unit,
)
from tribo_host._digits import formatted, listed
from tribo_host._languages import msg, tr
from tribo_host._results.cycles import median
from tribo_host._results.model import Run
from tribo_host._results.retold import retold
from tribo_host._results.terms import term
from tribo_host._results.wear.entry import (
    Entry,
    Specimen,
    in_order,
    moment_in_words,
    screened_entry,
)
from tribo_host._results.wear.panel import SPECIMENS

_STEPS = {"mass_g": "balance_mg", "length_mm": "gauge_um"}  # each in thousandths of its readings
_LARGE_LOSS, _LARGE_GAIN = 0.05, 0.001  # of the specimen
_UNIT_RATIO = 1000
_GRINDING_MM3_N_M = 5e-3
_SUITED_COUNTS = (1e3, 1e7)  # steps in a reading, on an instrument made for that size
_MOST_COUNTS = 1e8
_COARSE_STEP = 10  # in mg or um
_NEARER = 10  # times, to the partner's reading than to its own
_GAINED = msg(
    "The {specimen} specimen gained {percent} % of its {quantity} ({readings}): check the readings."
)
_LOST = msg(
    "The {specimen} specimen lost {percent} % of its {quantity} ({readings}): check the readings."
)


def wear_doubts(run: Run) -> list[str]:
    """Whole sentences: first what could not be used at all, then what is only unlikely."""
    entry, doubts = screened_entry(run)
    for name in SPECIMENS:
        doubts += _of_properties(run, name, getattr(entry, name))
    for series in _STEPS:
        doubts += _of_sizes(entry, series)
        doubts += list(_of_changes(entry, series))[:1] or _of_amounts(run, entry, series)
    return doubts


def _readings(entry: Entry, series: str) -> dict[str, dict[str, float]]:
    """By specimen, then by moment."""
    return {name: in_order(getattr(getattr(entry, name), series)) for name in SPECIMENS}


def _with_unit(key: str, value: float) -> str:
    return retold(with_unit(key, value))


def _unlikely(name: str, key: str, why: str) -> str:
    return tr(
        "The {specimen} specimen's {quantity} of {why}.",
        specimen=term(name),
        quantity=term(key.split("_")[0]),
        why=retold(why),
    )


def _of_properties(run: Run, name: str, specimen: Specimen) -> Iterator[str]:
    unlikely = {
        key: why_unlikely(key, value) for key in PROPERTIES if (value := getattr(specimen, key))
    }
    for key, why in unlikely.items():
        if why:
            yield _unlikely(name, key, why)
    load_n, area_mm2, hardness_hv = (
        median(run.cycles, "load_n"),
        specimen.area_mm2,
        specimen.hardness_hv,
    )
    if load_n and area_mm2 and hardness_hv and load_n / area_mm2 > hardness_hv * MPA_PER_HV:
        yield (
            tr(
                "At {hardness:g} HV, the {specimen} specimen's worn area of {area:g} mm² could not"
                " bear {load:.0f} N: check both, and their units.",
                hardness=hardness_hv,
                specimen=term(name),
                area=area_mm2,
                load=load_n,
            )
        )


def _of_sizes(entry: Entry, series: str) -> Iterator[str]:
    """The readings by themselves, and against the instrument's step."""
    key = _STEPS[series]
    step, instrument = entry.step(key), key.split("_")[0]
    of_steps = []
    for name, readings in _readings(entry, series).items():
        for value in readings.values():
            counts, why = value * 1e3 / step, why_unlikely(series, value)
            if why and not (getattr(entry, key) and _suits(counts)):
                yield _unlikely(name, series, why)
                break
            told, read = _with_unit(key, step), _with_unit(series, value)
            if counts > _MOST_COUNTS:
                of_steps.append(
                    tr(
                        "No {instrument} resolves {step} of {reading}",
                        instrument=term(instrument),
                        step=told,
                        reading=read,
                    )
                )
            elif step >= _COARSE_STEP and abs(10 * counts - round(10 * counts)) > 1e-6:
                of_steps.append(
                    tr(
                        "{reading} is far finer than the {instrument}'s step of {step}",
                        reading=read,
                        instrument=term(instrument),
                        step=told,
                    )
                )
    if of_steps:
        option, mend = f"--{key.replace('_', '-')}", retold(unit_mend(key, step))
        yield tr("{doubt}: check {option}{mend}.", doubt=of_steps[0], option=option, mend=mend)


def _suits(counts: float) -> bool:
    return _SUITED_COUNTS[0] <= counts <= _SUITED_COUNTS[1]


def _of_changes(entry: Entry, series: str) -> Iterator[str]:
    """A slip that explains a whole change: the first is enough, as the others follow from it."""
    readings, noun = _readings(entry, series), series.split("_")[0]
    for name, partner in zip(SPECIMENS, reversed(SPECIMENS), strict=True):
        own, other = readings[name], readings[partner]
        for first, last in pairwise(own):
            is_large = abs(own[last] / own[first] - 1) > _LARGE_GAIN
            if _crossed(own, other, first, last) and (
                is_large or _crossed(other, own, first, last)
            ):
                yield (
                    tr(
                        "The specimens seem swapped: the {specimen} one's {quantity} {when},"
                        " {reading}, is about the {partner} one's {earlier}. Check the readings.",
                        specimen=term(name),
                        quantity=term(noun),
                        when=moment_in_words(last),
                        reading=_with_unit(series, own[last]),
                        partner=term(partner),
                        earlier=moment_in_words(first),
                    )
                )
            elif abs(max(own[first] / own[last], own[last] / own[first]) / _UNIT_RATIO - 1) < 0.1:
                yield (
                    tr(
                        "One {quantity} of the {specimen} specimen is {ratio} times another"
                        " ({readings}): check the readings' units.",
                        quantity=term(noun),
                        specimen=term(name),
                        ratio=_UNIT_RATIO,
                        readings=_between(series, own, first, last),
                    )
                )


def _crossed(own: dict[str, float], other: dict[str, float], first: str, last: str) -> bool:
    if not (first in own and last in own and first in other):
        return False
    return _NEARER * abs(own[last] - other[first]) < abs(own[last] - own[first])


def _of_amounts(run: Run, entry: Entry, series: str) -> list[str]:
    readings = _readings(entry, series)
    doubts = [
        _large_change(name, series, own) or _fast_wear(run, name, getattr(entry, name), series, own)
        for name, own in readings.items()
        if len(own) > 1
    ]
    if series == "mass_g" and not any(doubts):
        doubts.append(_gain_of_the_pair(run, entry, *readings.values()))
    return list(filter(None, doubts))


def _large_change(name: str, series: str, own: dict[str, float]) -> str:
    moments = list(own)
    for first, last in [*pairwise(moments), (moments[0], moments[-1])]:
        change = own[last] / own[first] - 1
        if not -_LARGE_LOSS <= change <= _LARGE_GAIN:
            return tr(
                _GAINED if change > 0 else _LOST,
                specimen=term(name),
                percent=formatted(abs(100 * change), ".2g" if abs(change) < 0.1 else ".0f"),
                quantity=term(series.split("_")[0]),
                readings=_between(series, own, first, last),
            )
    return ""


def _fast_wear(run: Run, name: str, specimen: Specimen, series: str, own: dict[str, float]) -> str:
    first, *_, last = own
    if series == "mass_g":
        mm3_per_unit = 1e3 / specimen.density_g_cm3 if specimen.density_g_cm3 else 0
    else:
        mm3_per_unit = specimen.area_mm2 or 0
    duty_n_m = run.totals.duty_n_m
    if not duty_n_m or (own[first] - own[last]) * mm3_per_unit / duty_n_m < _GRINDING_MM3_N_M:
        return ""
    return tr(
        "The {specimen} specimen wore as fast as in grinding ({readings}): check the readings.",
        specimen=term(name),
        readings=_between(series, own, first, last),
    )


def _gain_of_the_pair(
    run: Run, entry: Entry, moving_g: dict[str, float], fixed_g: dict[str, float]
) -> str:
    """Transfer only moves mass from one to the other."""
    sums_mg = [1e3 * (moving_g[when] + fixed_g[when]) for when in moving_g if when in fixed_g]
    gain_mg = round(sums_mg[-1] - sums_mg[0], 6) if sums_mg else 0
    of_a_reading_mg = entry.step("balance_mg") / 2 + run.error_limits.balance_error_mg
    if gain_mg <= 4 * of_a_reading_mg:
        return ""
    return tr(
        "The specimens together gained {gain:g} mg, which transfer cannot do: look for oil or"
        " oxide on them, and for before and after in each other's place.",
        gain=gain_mg,
    )


def _between(series: str, own: dict[str, float], *moments: str) -> str:
    return listed(f"{_with_unit(series, own[when])} {moment_in_words(when)}" for when in moments)
