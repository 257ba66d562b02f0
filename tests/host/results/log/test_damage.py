"""Seeded fuzzing: a damaged log gives up only its damaged records, and says so."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.store_memory import started
from tribo.store import codec, record
from tribo_host import InputError
from tribo_host._results import summarize
from tribo_host._results.log import read_log


class Records(list):
    def __repr__(self):
        return "the records"  # hypothesis prints its arguments for every example


@pytest.fixture(scope="module")
def records():
    """Of every kind."""
    driver = started(100_000)
    for _ in range(3):
        driver.turn(60)
        driver.event("load-adjusted")
    driver.end("scuffing", capture=True)
    return Records(record.frame(kind, payload) for _, kind, payload in record.scan(driver.log()))


def content(run):
    return (
        {name: np.nan_to_num(values).tolist() for name, values in run.cycles.items()},
        [(loop.cycle, loop.force_n.tolist()) for loop in run.loops],
        (run.events, run.header, run.totals, run.stop_reason, run.capture is None),
    )


junk = st.binary(max_size=30) | st.sampled_from([record.SYNC * 3, bytes(300), b"\xff" * 300])
edits = st.tuples(st.integers(0, 10**6), st.integers(0, 10**6), st.integers(0, 30), junk)


@settings(max_examples=150)
@given(st.lists(edits, min_size=1, max_size=6))
def test_only_the_records_that_were_hit_are_lost(records, changes):
    pieces = list(records)
    for which, place, removed, inserted in changes:
        piece = pieces[which % len(pieces)]
        place %= len(piece) + 1
        pieces[which % len(pieces)] = piece[:place] + inserted + piece[place + removed :]
    damaged = b"".join(pieces)
    survivors = b"".join(r for r in records if r in damaged)
    if damaged.count(records[0]) == 1:  # of the header's two copies
        survivors = survivors[len(records[0]) :]

    run = read_log(damaged)
    assert content(run) == content(read_log(survivors))
    said = any("damaged or cut short" in warning for warning in run.warnings)
    assert said == (len(damaged) > len(survivors))


def test_a_log_cut_anywhere_opens_with_what_came_before(records):
    log, whole = b"".join(records), read_log(b"".join(records))
    for length in range(len(records[0]), len(log), 97):
        run = read_log(log[:length])
        rows = len(run.cycles["cycle"])
        assert run.cycles["mu"].tolist() == whole.cycles["mu"][:rows].tolist()
        assert run.stop_reason == "unfinished"
    assert rows == len(whole.cycles["cycle"])


def test_one_damaged_header_costs_nothing(records):
    run = read_log(b"?" + b"".join(records)[1:])
    assert content(run) == content(read_log(b"".join(records)))
    assert f"bytes 0 to {len(records[0]) - 1}" in run.warnings[0]


def test_with_both_headers_lost_the_figures_stand(records):
    whole, run = read_log(b"".join(records)), read_log(b"".join(records[2:]))
    assert content(run)[:2] == content(whole)[:2]
    assert (run.name, run.totals, run.header["id"]) == (whole.name, whole.totals, 1)
    assert summarize(run)["mu"] == summarize(whole)["mu"]
    assert "header is lost" in run.warnings[0]


def test_a_kind_of_record_from_a_later_release_is_passed_over(records):
    run = read_log(b"".join([*records[:5], record.frame(ord("q"), b"new"), *records[5:]]))
    assert run.warnings == []


values = st.none() | st.integers() | st.text(max_size=3) | st.lists(st.integers(), max_size=2)
keys = ["format", "rig", "recipe", "calibration", "kind", "cycle", "data", "stop_reason", "cycles"]
wholes = st.integers(-3, 3) | st.integers(-(2**75), 2**75)
payloads = st.one_of(
    st.binary(max_size=40),
    st.sampled_from([17, 25, 34, 65])
    .flatmap(lambda count: st.lists(wholes, min_size=count, max_size=count))
    .map(codec.pack),
    st.dictionaries(st.sampled_from(keys), values | st.dictionaries(st.just("stroke_um"), values))
    .map(lambda fields: {"format": 1, "stop_reason": ""} | fields)
    .map(lambda fields: json.dumps(fields).encode()),
)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.sampled_from(b"HCRLESZ"), payloads), max_size=4))
def test_nonsense_under_a_good_checksum_cannot_crash_the_reader(records, nonsense):
    log = b"".join(records + [record.frame(kind, payload) for kind, payload in nonsense])
    try:
        run = read_log(log)
    except InputError as error:
        assert "install a newer tribo" in str(error)  # noqa: PT017
    else:
        assert np.all(np.diff(run.cycles["cycle"]) > 0)
        assert run.events[0].kind == "start"
