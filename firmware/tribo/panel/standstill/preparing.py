"""The screens before a start: zeroing, and setting the spring."""

from tribo.control import states
from tribo.errors import Refused
from tribo.panel import figures, layout
from tribo.panel.canvas import BOX
from tribo.panel.keys import OK, START, STOP
from tribo.panel.screen import Screen
from tribo.panel.signals import REFUSAL
from tribo.panel.spring import spring_gauge
from tribo.panel.standstill.forces import force_rows
from tribo.phrases import say

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribo.panel.canvas import Item


class Zeroing(Screen):
    refresh_ms = 250

    def view(self) -> "list[Item]":
        prompt = say(self.controller.notice) or "Hands off for a second."
        lines: list[str | tuple[str, str]] = list((layout.wrap(prompt, 2) + [""])[:2])
        lines += force_rows(self.controller)
        return (
            layout.title("Zeroing the gauges")
            + layout.rows(lines)
            + layout.footer("STOP", "cancel")
        )

    def press(self, key: int) -> None:
        if key == STOP:
            self.controller.stop()


class Ready(Screen):
    """The start screen: the only one on which START does anything."""

    refresh_ms = 150

    def view(self) -> "list[Item]":
        controller = self.controller
        run = controller.run
        if run is None:
            return []
        if controller.state == states.PAUSED:
            name = "Paused"
        else:
            name = "Set the load" if run.started else run.recipe["name"]
        items = layout.title(
            name, "step %d/%d" % (run.step_number, run.step_count) if run.step_count > 1 else ""
        )
        blocker = controller.start_blocker()
        words = blocker or controller.notice  # a notice here says why the last START failed
        lines = layout.wrap(say(words) or "Ready for " + figures.rpm(run.target_speed_mrpm))
        if len(lines) > 1 or words != blocker or controller.supervisor.limits.gauge_fault():
            items += layout.rows(lines)
        else:
            gauge = spring_gauge(controller.chain.load_mn(), run.target_load_mn, run.load_band_mn)
            if controller.sequence.asks_if_spring_is_free():  # in place of the empty bar
                gauge = [item for item in gauge if item[0] != BOX]
                gauge.append(layout.text(36, say(("start.spring-free",))))
            items += gauge
            items.append(layout.text(46, lines[0]))
        keys = [] if blocker else ["START", "go on" if run.started else "run"]
        if blocker or run.started:
            keys += ["STOP", "end" if run.started else "cancel"]
        if not run.started:
            keys += ["OK", "masses"]
        return items + layout.footer(*keys)

    def move(self, rise: int) -> None:
        if rise > 0 and self.controller.sequence.asks_if_spring_is_free():
            self.controller.confirm_free_spring()

    def press(self, key: int) -> None:
        run = self.controller.run
        if key == START:
            try:
                self.controller.start()
            except Refused:
                self.panel.signals.sound(REFUSAL)  # the reason is on the screen already
        elif key == STOP and run and run.started:
            from tribo.panel.standstill.menu import ask_to_end

            ask_to_end(self.panel, self.controller.stop)
        elif key == STOP:
            self.controller.stop()
        elif key == OK and run and not run.started:
            from tribo.panel.standstill.weighing import Masses

            self.panel.open(Masses(self.panel, "Masses before"))
