"""Speed and memory on an emulated RP2040 at 125 MHz, in a test at 206 rpm and 800 N.

The board starts through its real boot.py and main.py, and is watched from outside.
"""

import importlib
from collections import Counter
from pathlib import Path
from typing import Any

import tribo_sim  # noqa: F401  (supplies the viper names that firmware modules need)
from bench._profiler import Profiler, find_globals_pointer
from tribo_host._config import load_rig
from tribo_host._config.boards import BOARDS, board_config
from tribo_host._install.build import compile_modules

# The harness belongs to the tests, which have no type annotations.
_pico, _observer, _operator = (
    importlib.import_module(f"tests.support.emulator.{name}")
    for name in ("pico", "observer", "operator")
)
_samples = importlib.import_module("tests.support.samples")

_PROFILED_S = 8
_WORST_ERASE_MS = 400
_TURN_SAMPLES = 583
_PASS_SAMPLES = 30
_FLOAT_SAMPLES = 200

_TIME_A_TURN = f"""
import gc, time
from array import array
from float_chain import FloatChain
from tribo.measure import Chain
frames, marks = (array('I', open(name, 'rb').read()) for name in ('frames', 'marks'))
def took_us(job, *arguments):
    gc.collect()
    began = time.ticks_us()
    job(*arguments)
    return time.ticks_diff(time.ticks_us(), began)
def feed_turn(turn):
    slot, end = turn * {_TURN_SAMPLES}, (turn + 1) * {_TURN_SAMPLES}
    while slot < end:
        stop = slot + {_PASS_SAMPLES}
        slot = chain.feed(frames, marks, slot, stop if stop < end else end)
chain, floats = Chain(settings, calibration, 2000), FloatChain(settings)
chain.measure(True)
feed_turn(0)
chain_us = took_us(feed_turn, 1) / {_TURN_SAMPLES}
float_us = took_us(floats.feed, frames, marks, 0, {_FLOAT_SAMPLES}, 21.6) / {_FLOAT_SAMPLES}
"""


def time_a_turn() -> None:
    frames, marks = _samples.rings(_samples.coulomb(0.18, 206, turns=2.1))
    floats = Path(__file__).with_name("_float_chain.py").read_bytes()
    inputs = {"frames": bytes(frames), "marks": bytes(marks), "float_chain.py": floats}
    pico = _pico.Pico(compile_modules(BOARDS["pico"]) | inputs)
    pico.enter_raw_prompt()
    pico.execute(f"settings, calibration = {_samples.SETTINGS}, {_samples.CALIBRATION}")
    pico.execute(_TIME_A_TURN)
    chain_us, float_us, rejected = pico.evaluate(
        "(chain_us, float_us, floats.rejected + chain.samples_lost)"
    )
    if rejected:
        raise RuntimeError("frames were rejected, so their work was skipped")
    print(
        f"A turn in blocks of {_PASS_SAMPLES}, with all calls and the turn's bookkeeping: "
        f"{chain_us:.1f} us a sample; in floats {float_us:.0f} us, "
        f"{float_us / chain_us:.0f} x as long\n",
        flush=True,
    )


def _print_shares(shares: Counter[str]) -> None:
    parts: Any = Counter()
    for name, share in shares.items():
        parts[name.split(".")[0].removesuffix(" (viper)")] += share
    for part, share in parts.most_common():
        modules = [(n, s) for n, s in shares.most_common() if n.startswith(part) and s >= 0.1]
        detail = ", ".join(f"{n.removeprefix(part + '.')} {s:.1f}" for n, s in modules)
        print(f"  {part:8} {share:5.1f} %   {detail}")


def _print_heap(heap: Any, rate_sps: int) -> None:
    slots = 1 << (rate_sps // 2 - 1).bit_length()
    rings = 24 * slots  # 20 bytes a slot, and 4 given up to align the marks
    in_use = heap.size_bytes - heap.most_free_bytes - rings
    print(
        f"heap in mid-test: {heap.most_free_bytes / 1000:.1f} kB free, {in_use / 1000:.1f} kB in "
        f"use besides {rings / 1000:.1f} kB of rings"
    )


def _guard_to_motor_off_ms(pico: Any, wiring: Any) -> float:
    """At a bad moment: in a long job, just after a look."""
    for wanted in (True, False):
        end_ms = pico.now_ms + 3000
        while _observer.watching(pico) != wanted and pico.now_ms < end_ms:
            pico.run_ms(0.1)
    opened_ms = pico.now_ms
    wiring.pin("guard").set_input_value(True)
    pico.run_until(lambda: not wiring.machine.run_enable)
    return float(pico.now_ms - opened_ms)


def _require_running(status: dict[str, Any]) -> None:
    if status["state"] != "running":
        raise RuntimeError(f"the test did not keep running: {status}")


def _print_worst_erase(pico: Any, operator: Any) -> None:
    looks = _observer.LimitLooks(pico)
    operator.follow_through_an_erase(_WORST_ERASE_MS)
    pico.run_ms(1000)
    looks.stop()
    _require_running(status := operator.follow())
    print(
        f"through an erase of {_WORST_ERASE_MS} ms: {status['run']['samples_lost']} samples lost; "
        f"the erase apart, at most {looks.longest_blind_ms:.1f} ms without a look at the limits"
    )


def measure(globals_pointer: int, slowdown: int = 1) -> None:
    config = board_config("pico", load_rig(None))
    rate_sps = config["sample_rate_sps"]
    pico, operator = _operator.powered_on(config)
    operator.call("status")
    pico.slowdown = slowdown
    operator.start_test()
    operator.wait_for_cycles(2)
    profiler = Profiler(pico, globals_pointer)
    looks, heap = _observer.LimitLooks(pico), _observer.Heap(pico)
    operator.follow_for(_PROFILED_S)
    for observer in (profiler, looks, heap):
        observer.stop()
    _require_running(status := operator.follow())
    rpm, lost = operator.cycles[-1].speed_mrpm / 1000, status["run"]["samples_lost"]
    print(f"{rate_sps} SPS at {rpm:.0f} rpm, with a host following: {lost} samples lost")
    print(
        f"longest pass {looks.longest_pass_ms:.1f} ms; longest time without a look at the "
        f"limits {looks.longest_blind_ms:.1f} ms"
    )
    _print_heap(heap, rate_sps)
    stack_bytes = _observer.deepest_stack_bytes(pico)
    print(f"stack since power-on: {stack_bytes} of {_observer.STACK_BYTES} bytes")
    if slowdown > 1:
        _print_worst_erase(pico, operator)
    reaction_ms = _guard_to_motor_off_ms(pico, operator.wiring)
    print(f"guard opened in a long job: run-enable low after {reaction_ms:.0f} ms")
    pico.slowdown = 1
    pico.enter_raw_prompt()
    shares = profiler.shares()
    print(f"processor: {shares.total():.1f} %")
    _print_shares(shares)
    print(f"kernel: {shares['measure (viper)'] * 10_000 / rate_sps:.1f} us a sample\n", flush=True)


def main() -> None:
    if not _pico.image_path():
        print(f"skipped: {_pico.NO_IMAGE}")
        return
    time_a_turn()
    bare = _pico.Pico({"empty": b""})
    bare.enter_raw_prompt()
    globals_pointer = find_globals_pointer(bare)
    measure(globals_pointer)
    print("With the core at a third of its speed:")
    measure(globals_pointer, slowdown=3)
