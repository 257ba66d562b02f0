"""What to tell someone who is about to run a recipe that the rig cannot carry or measure."""

from typing import Any

from tribo_host._config import Rig
from tribo_host._errors import InputError
from tribo_host.design._rig.belt import BeltRating
from tribo_host.design._rig.check import duties, life_used, machine_sheet, trial
from tribo_host.design._rig.wear_limit import wear_limit_warnings
from tribo_host.design._sheet import describe


def recipe_warnings(rig: Rig, board_recipe: dict[str, Any]) -> list[str]:
    return [
        *_machine_warnings(rig, board_recipe),
        *wear_limit_warnings(rig, board_recipe),
        *_converter_warnings(rig, board_recipe),
    ]


def _converter_warnings(rig: Rig, board_recipe: dict[str, Any]) -> list[str]:
    if rig.bridges.converter != "hx711":
        return []
    from tribo_host._results.smearing import smearing

    rpm = max(rpm for _, rpm in duties(board_recipe))
    if not (words := smearing(rpm, rig.to_settings()).in_words()):
        return []
    return [
        f"{rpm:.4g} rpm is too fast for an HX711 at 80 SPS: {words}. Run slower if that matters"
    ]


def _machine_warnings(rig: Rig, board_recipe: dict[str, Any]) -> list[str]:
    """What fails at normal friction, and where scuffing would need more than the motor has."""
    try:
        sheet, _ = machine_sheet(rig, BeltRating())
    except InputError as error:  # the board needs none of the belt's geometry, so the test may run
        return [f"the machine could not be checked: {error}"]
    warnings = [describe(check) for check in sheet.finish().failed]
    steps = duties(board_recipe)
    mu, scuffing_mu = rig.duty.mu_normal, rig.duty.mu_scuffing
    trials = {duty: trial(sheet, rig, *duty, mu) for duty in steps}
    for (load_n, rpm), (normal, checks) in trials.items():
        place = f"step {steps.index((load_n, rpm)) + 1} ({load_n:g} N at {rpm:.4g} rpm)"
        failed = [check for check in checks if check.verdict == "fail"]
        warnings += [f"{place} at mu {mu:g}: {describe(check)}" for check in failed]
        scuffing, _ = trial(sheet, rig, load_n, rpm, scuffing_mu)
        if normal.motor_power_w <= rig.motor.power_w < scuffing.motor_power_w:
            warnings.append(
                f"{place}: scuffing at mu {scuffing_mu:g} would need "
                f"{scuffing.motor_power_w:.0f} W of the {rig.motor.power_w:g} W motor, and trip it"
            )
    used = life_used(rig, board_recipe, [trials[duty][0] for duty in steps])
    if used > 1:
        warnings.append(f"the recipe takes {used:.3g} times the rated life of a new bearing")
    return warnings
