"""What `tribo check` has accepted, in words."""

import json
from collections.abc import Iterator
from typing import Any

from tribo_host._digits import grouped
from tribo_host._report.wording import counted, duration, printable


def plans_text(plans: list[dict[str, Any]]) -> str:
    return "\n\n".join("\n".join(map(printable, _lines(plan))) for plan in plans)


def _lines(plan: dict[str, Any]) -> Iterator[str]:
    yield f"{plan['name']}: a valid {plan['kind']}"
    if plan["kind"] == "recipe":
        yield from _recipe_lines(plan)
    if plan["kind"] == "rig":
        speeds = " to ".join(f"{rpm:.1f}" for rpm in dict.fromkeys(plan["rpm"]))
        loads = " to ".join(f"{load_n:g}" for load_n in plan["load_n"])
        yield f"  {plan['drive']}: {speeds} rpm, {loads} N"
        yield from (f"  {key} = {_as_typed(value)}" for key, value in plan["changed"].items())
    yield from (f"  warning: {warning}" for warning in plan["warnings"])


def _recipe_lines(plan: dict[str, Any]) -> Iterator[str]:
    yield "  step   load N      rpm    m/min       cycles  time"
    for number, step in enumerate(plan["steps"], 1):
        speed = f"{step['rpm']:8.1f} {step['speed_m_min']:8.2f}"
        length = f"{grouped(step['cycles']):>12}  {duration(step['duration_s'])}"
        weigh = ", then weigh" if step["weigh"] else ""
        yield f"  {number:4} {step['load_n']:8g} {speed} {length}{weigh}"
    times = f"{plan['repeat']} times over" if plan["repeat"] > 1 else "in all"
    distance = f"{grouped(plan['distance_m'], '.6g')} m"
    totals = f"{counted(plan['cycles'], 'cycle')}, {distance}, {duration(plan['duration_s'])}"
    yield f"  {times}: {totals} on the rig {plan['rig']!r}"
    if plan["stop"]:
        limits = ", ".join(f"{key} = {value:g}" for key, value in plan["stop"].items())
        yield f"  stops early at {limits}"
    yield from (f"  {key}: {text}" for key, text in plan["details"].items())


def _as_typed(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
