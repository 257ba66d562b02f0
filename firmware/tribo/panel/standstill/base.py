"""Picks the base screen for a state in which the motor is off, and imports only that one."""

from tribo.control import states

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribo.panel.screen import Owner, Screen


def base_screen(panel: "Owner", state: str) -> "Screen":
    if state == states.IDLE:
        from tribo.panel.standstill.home import Home

        return Home(panel)
    if state == states.DONE:
        from tribo.panel.standstill.results import Finished

        return Finished(panel)
    if state == states.WEIGHING:
        from tribo.panel.standstill.weighing import WeighingStop

        return WeighingStop(panel)
    if state == states.RESUMABLE:
        from tribo.panel.standstill.power_cut import PowerCut

        return PowerCut(panel)
    from tribo.panel.standstill.preparing import Ready, Zeroing

    return Zeroing(panel) if state == states.ZEROING else Ready(panel)
