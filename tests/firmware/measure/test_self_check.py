"""The made-up samples with which `tribo flash` proves an installed kernel."""

import dis
import inspect
import sys

from tests.support.micropython import run_micropython
from tribo.measure import (
    crank,
    crc,
    forces,
    gaps,
    index,
    infill,
    kernel,
    ringing,
    sectors,
    spikes,
    strokes,
)
from tribo.measure.self_check import results

MODULES = (crank, crc, forces, gaps, index, infill, kernel, ringing, sectors, spikes, strokes)


def viper_functions():
    return [
        function
        for module in MODULES
        for function in vars(module).values()
        if inspect.isfunction(function)
        and inspect.getsource(function).startswith("@micropython.viper")
    ]


def test_they_reach_every_operation_of_every_pass():
    codes = {function.__code__ for function in viper_functions()}
    reached = set()

    def trace(frame, event, _):
        if frame.f_code not in codes:
            return None
        frame.f_trace_opcodes = True
        reached.add((frame.f_code, frame.f_lasti))
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        results()
    finally:
        sys.settrace(before)
    missed = {
        (code.co_name, step.positions.lineno)
        for code in codes
        for step in dis.get_instructions(code)
        if step.opname.startswith(("LOAD", "STORE")) and (code, step.offset) not in reached
    }
    assert (len(codes), missed) == (23, set())


def test_micropython_gives_the_same_integers(tmp_path):
    script = tmp_path / "check.py"
    script.write_text("from tribo.measure.self_check import results\nprint(results())\n")
    assert run_micropython(script) == f"{results()}\n"
