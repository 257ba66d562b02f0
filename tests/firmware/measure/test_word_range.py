"""Neither CPython nor 64-bit MicroPython wraps at 32 bits, so the range is proved by watching.

The sample path is compiled again with a check around every operation. Viper code must stay in a
signed word; the plain code around it, and every stored word, in a small integer, or the boards
would allocate.
"""

import ast
import inspect
import textwrap

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.support.reference_rig import CALIBRATION, SETTINGS
from tests.support.samples import Samples, crank_counts, feed, measuring_chain, rings
from tribo.measure import (
    crank,
    forces,
    gaps,
    index,
    infill,
    kernel,
    ringing,
    sectors,
    spikes,
    strokes,
    turns,
)

FULL_SCALE = 2**23 - 1
HEAVIEST = {**SETTINGS, "counts_per_turn": 10_000, "rod_um": 100_000, "moving_mass_g": 50_000}
HEAVIEST["slideway_mu_ppm"] = 500_000
PASSES = {
    kernel: ["end_of_intact"],
    crank: ["follow_crank", "_count_turns"],
    gaps: ["count_samples"],
    forces: ["check_limits", "_time_excess", "average_forces"],
    spikes: ["remove_spikes"],
    ringing: ["_sector_means", "_swing", "_smooth"],
    strokes: ["integrate_strokes"],
    sectors: ["sum_loop", "sum_damage"],
    infill: ["fill_gap", "_make_up", "_weighted_path"],
    index: ["judge_pulse", "_in_place", "correct_count"],
}
PLAIN = ("feed", "_end_turn", "_carry_over", "_twice_mean_friction", "_pass_index", "_home")
PLAIN += ("_place_windows", "_clear_turn")


class Watch(ast.NodeTransformer):
    def _checked(self, node):
        return ast.Call(ast.Name("_check", ast.Load()), [node], [])

    def visit_BinOp(self, node):
        return self._checked(self.generic_visit(node))

    def visit_AugAssign(self, node):
        value = ast.parse(ast.unparse(node.target), mode="eval").body
        return ast.Assign([node.target], self.visit(ast.BinOp(value, node.op, node.value)))

    def visit_Subscript(self, node):
        node.slice = ast.Call(ast.Name("_index", ast.Load()), [self.visit(node.slice)], [])
        return node


def watched(function, bits):
    def check(value):
        if not -(1 << bits - 1) <= value < 1 << bits - 1:
            raise OverflowError(f"{function.__name__}: {value} needs more than {bits} bits")
        return value

    def place(value):
        if value < 0:  # CPython would count from the end; viper would read other memory
            raise IndexError(value)
        return value

    tree = Watch().visit(ast.parse(textwrap.dedent(inspect.getsource(function))))
    names = {**function.__globals__, "_check": check, "_index": place}
    exec(compile(ast.fix_missing_locations(tree), "watched", "exec"), names)  # noqa: S102
    return names[function.__name__]


@pytest.fixture(scope="module", autouse=True)
def _watch_the_sample_path():
    def accumulate(state, *arguments):
        slot = checked(state, *arguments)
        assert max(state) < 2**30
        return slot

    with pytest.MonkeyPatch.context() as patch:
        for module, names in PASSES.items():
            for name in reversed(names):  # a watched function keeps the globals that it found
                patch.setattr(module, name, watched(getattr(module, name), 32))
        checked = watched(kernel.accumulate, 32)
        patch.setattr(turns, "accumulate", accumulate)
        for name in PLAIN:
            patch.setattr(turns.Turns, name, watched(getattr(turns.Turns, name), 31))
        yield


def test_the_watch_sees_an_overflow():
    def square(value):
        value *= value
        return value

    assert watched(square, 32)(46_340) == 46_340**2
    with pytest.raises(OverflowError):
        watched(square, 32)(46_341)


@pytest.mark.parametrize(
    ("rig", "pattern"),
    [
        (SETTINGS, "high"),
        (SETTINGS, "rail to rail"),
        (HEAVIEST, "low"),
        (HEAVIEST, "with the motion"),
    ],
)
def test_full_scale_at_the_slowest_speed(rig, pattern):
    counts = crank_counts(20, 3.1, start_turns=0, counts_per_turn=rig["counts_per_turn"])
    high = {
        "high": counts >= 0,
        "low": counts < 0,
        "with the motion": counts % rig["counts_per_turn"] < rig["counts_per_turn"] // 2,
        "rail to rail": np.arange(len(counts)) % 2 == 0,
    }[pattern]
    samples = Samples(counts, np.where(high, FULL_SCALE, -FULL_SCALE - 1), 0 * counts + FULL_SCALE)
    cycles = feed(measuring_chain(rig), *rings(samples, 0, rig), [10**6])
    full_scale_mn = (FULL_SCALE - CALIBRATION["load"]["zero_code"]) * 0.447035
    assert [cycle.load_mn for cycle in cycles] == pytest.approx([full_scale_mn] * 2, abs=1)


rails = st.sampled_from([FULL_SCALE, -FULL_SCALE - 1]) | st.integers(-FULL_SCALE, FULL_SCALE)
steps = st.integers(-32_000, 32_000) | st.integers(-200, 200) | st.integers(100, 1_300)
stretches = st.tuples(steps, st.integers(1, 40), rails, rails, st.sampled_from([0, 0, 0, 1, 4095]))


@settings(max_examples=100, phases=[Phase.generate])
@given(st.sampled_from([SETTINGS, HEAVIEST]), st.lists(stretches, min_size=5, max_size=40))
def test_any_motion_codes_and_gaps(rig, parts):
    step, length, friction, load, lost = map(np.array, zip(*parts, strict=True))
    counts = np.cumsum(np.repeat(step, length))
    samples = Samples(counts, np.repeat(friction, length), np.repeat(load, length))
    frames, marks = rings(samples, 0, rig)
    for slot, missing in enumerate(np.repeat(lost, length)):
        marks[slot] |= int(missing) << 20
    chain = measuring_chain(rig)
    feed(chain, frames, marks, [1024])
    assert chain.samples_lost == np.sum(lost * length)
    assert chain.samples == chain.samples_lost + len(marks)


def test_a_crank_that_rocks_for_ever_fills_no_sum():
    rocking = 5000 + 900 * (np.arange(3000) % 2)
    counts = np.concatenate([np.arange(0, 5000, 10), rocking, np.arange(5900, 8100, 10)])
    samples = Samples(counts, 0 * counts + FULL_SCALE, 0 * counts + FULL_SCALE)
    assert [cycle.flags for cycle in feed(measuring_chain(), *rings(samples), [1024])] == [1]
