"""What a slideway would cost the bearings, for a rig whose settings say that it has no friction."""

from tribo.settings import DEFAULTS
from tribo_host._crank import TRIAL_SLIDEWAY_MU, sweep
from tribo_host._results.model import Run

_SIDES = ("crank_side", "pulley_side")
_NEEDED = {
    *("stroke_um", "rod_um", "moving_mass_g"),
    *(f"{side}_{key}" for side in _SIDES for key in ("share_ppm", "steady_mn")),
}


def life_with_slideway_h(run: Run) -> float | None:
    """The shorter life at the last steady duty. None if the slideway is counted already."""
    rig, board = DEFAULTS | run.rig, run.board_summary
    load_n, rpm = board.get("load_mn", 0) / 1e3, board.get("speed_mrpm", 0) / 1e3
    if rig["slideway_mu_ppm"] or not (rig.keys() >= _NEEDED and load_n > 0):
        return None
    if not 0 < rig["stroke_um"] <= rig["rod_um"]:
        return None
    crank = rig["stroke_um"] / 1e3, rig["rod_um"] / 1e3, rig["moving_mass_g"] / 1e3
    mu = board.get("mu_ppm", 0) / 1e6
    turns = [sweep(*crank, (mu + more) * load_n, rpm) for more in (0, TRIAL_SLIDEWAY_MU)]
    lives_h = []
    for side, hours in zip(_SIDES, board.get("bearing_hours", ()), strict=False):
        share, steady_n = rig[f"{side}_share_ppm"] / 1e6, rig[f"{side}_steady_mn"] / 1e3
        now_n, then_n = (turn.mean_cubed_load_n(share, steady_n) for turn in turns)
        if hours >= 0 and then_n:
            lives_h.append(hours * (now_n / then_n) ** 3)
    return min(lives_h, default=None)
