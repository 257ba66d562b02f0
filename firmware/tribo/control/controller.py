"""What the panel and the link may see and ask of the rig. A request out of place is Refused."""

from tribo.control import states
from tribo.control.ending import Ending
from tribo.control.journal import Journal
from tribo.control.run import Run
from tribo.control.sequence import Sequence
from tribo.control.supervisor import Supervisor
from tribo.errors import Refused, malformed
from tribo.lazy import at_rest, forget
from tribo.measure.cycle import FIELDS
from tribo.phrases import say

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.interfaces import Drive
    from tribo.measure.chain import Chain
    from tribo.measure.totals import Odometer
    from tribo.phrases import Phrase
    from tribo.sensors.sensors import Sensors
    from tribo.store.store import Store

_CALIBRATION_PARTS = 3  # both bridges and the encoder
_HEAVIEST_UG = 10**11


class Controller:
    @at_rest
    def __init__(
        self,
        facts: "dict[str, Any]",
        calibration: "dict[str, Any]",
        chain: "Chain",
        drive: "Drive",
        store: "Store",
        odometer: "Odometer",
        sensors: "Sensors | None" = None,
    ) -> None:
        self.settings: dict[str, int] = facts["rig"]
        self.chain = chain
        self.odometer = odometer
        self.sensors = sensors
        self._inputs: dict[str, Any] = facts.get("inputs", {})
        self.fixed_speed = drive.fixed_speed
        self.in_menu = False  # the panel says so
        self._store = store
        self._journal = journal = Journal(store, facts, odometer)
        self.supervisor = Supervisor(self.settings, chain, drive)
        self.ending = Ending(chain, store, journal)
        self.sequence = Sequence(
            self.settings, calibration, chain, drive, store, journal, self.supervisor, self.ending
        )
        self.on_cycle = self.sequence.on_cycle

    @property
    def state(self) -> str:
        return self.sequence.state

    @property
    def run(self) -> "Run | None":
        return self.sequence.run

    @property
    def notice(self) -> "Phrase":
        return self.sequence.notice

    @property
    def stop_reason(self) -> str:
        return self.ending.reason

    @property
    def calibration(self) -> "dict[str, Any]":
        return self.sequence.calibration

    @property
    def calibrated(self) -> bool:
        return len(self.calibration) == _CALIBRATION_PARTS

    @property
    def closing(self) -> bool:
        """The run has been halted, and its end is yet to be written."""
        return bool(self.ending.reason) and self._journal.is_open

    def _require(self, *allowed: str) -> None:
        if self.state == states.FAULT and self.state not in allowed:
            raise Refused("request.acknowledge-first")
        if self.state not in allowed:
            raise Refused("request.wrong-state", self.state)

    @at_rest
    def arm(self, recipe: "Any") -> None:
        """Readies a test. Nothing moves until `start`."""
        self._require(states.IDLE, states.DONE)
        if not self.calibrated:
            raise Refused("request.not-calibrated")
        from tribo.control.recipe import check_recipe

        forget("tribo.control.recipe")
        check_recipe(recipe, self.settings, self.fixed_speed, self._inputs)
        run = Run(recipe, self.settings, self.odometer, self.sensors)
        self._journal.expect(run)
        run.weighed = bool(self._store.load("masses"))
        self.sequence.take_up(run)
        zeroing = self.sequence.zeroing()
        zeroing.begin(self.calibration)
        self.sequence.state = states.LOADING if zeroing.reuse() else states.ZEROING

    @at_rest
    def zero(self) -> None:
        self._require(states.IDLE)
        if not self.calibrated:
            raise Refused("request.not-calibrated")
        self.sequence.zeroing().begin(self.calibration)
        self.sequence.state = states.ZEROING

    @at_rest
    def confirm_free_spring(self) -> None:
        """Said at both zeros, it lets the host correct for the drift between them."""
        if not self.sequence.asks_if_spring_is_free():
            raise Refused("request.no-zero-due")
        self.sequence.zeroing().confirm()
        if self.state == states.LOADING:
            self.sequence.state = states.ZEROING

    def start_blocker(self, remote: bool = False) -> "Phrase":
        """Why `start` would be refused, if it would."""
        run, state = self.run, self.state
        if not run or state not in (states.LOADING, states.PAUSED, states.STARTING):
            return ("live.no-test-ready",)
        starting = self.sequence.starting(run)
        blocker = starting.blocker()
        return starting.remote_blocker(state, self.in_menu) if remote and not blocker else blocker

    @at_rest
    def start(self, remote: bool = False) -> None:
        if remote and not self.settings["remote_start"]:
            raise Refused("start.press-start")
        self._require(states.LOADING, states.PAUSED)
        sequence, blocker = self.sequence, self.start_blocker(remote)
        if blocker or not sequence.run:
            raise Refused(*blocker)
        try:
            sequence.starting(sequence.run).begin(sequence.state, remote)
        except Refused as refusal:
            sequence.notice = refusal.args
            raise
        sequence.state, sequence.notice = states.STARTING, ()

    def starts_remotely(self) -> bool:
        run = self.run
        return bool(run and self.state == states.STARTING and self.sequence.starting(run).remote)

    @at_rest
    def cancel_start(self) -> None:
        """From the panel. The test stays as it was."""
        sequence = self.sequence
        if sequence.run and sequence.state == states.STARTING:
            starting = sequence.starting(sequence.run)
            sequence.notice, sequence.state = starting.cancel(), starting.back_to

    def pause(self) -> None:
        self._require(states.HOMING, states.RUNNING)
        self.sequence.coast(states.PAUSED)
        self._journal.note("pause")

    def stop(self) -> None:
        """Ends the run, or disarms a test that has not begun. Never refused."""
        if self._journal.is_open:
            if self.state != states.RESUMABLE:
                self.sequence.halt("operator")
        elif self.state in (states.ZEROING, states.LOADING, states.STARTING):
            self.sequence.zeroing().wanted = False
            self.sequence.take_up(None)

    @at_rest
    def acknowledge(self) -> None:
        self._require(states.FAULT, states.DONE)
        if self.supervisor.crank == states.RUNAWAY:
            raise Refused("mend.runaway")
        if self.supervisor.crank != states.STANDING:
            raise Refused("request.crank-turns")
        reason = self.stop_reason
        # Static friction can hold the gauge over its limit until the spring is released.
        if reason == self.supervisor.limits.breach and reason != "scuffing":
            raise Refused("mend." + reason)
        self.sequence.close_run()
        self.sequence.take_up(None)

    @at_rest
    def record_masses(self, moving_ug: int, fixed_ug: int) -> None:
        """0 stands for a specimen that was not weighed now. It ends a weighing stop."""
        self._require(states.ZEROING, states.LOADING, states.WEIGHING, states.DONE, states.FAULT)
        run = self.run
        if not run or not (when := "after" if run.started and self.stop_reason else run.weighing()):
            raise Refused("request.no-weighing-due")
        if not (0 <= moving_ug <= _HEAVIEST_UG and 0 <= fixed_ug <= _HEAVIEST_UG):
            raise Refused("request.mass-out-of-range")
        if self.state == states.WEIGHING:
            run.weighing_due = False
            self.sequence.state = states.LOADING
        if moving_ug or fixed_ug:
            from tribo.control.weighing import Weighing

            forget("tribo.control.weighing")
            Weighing(self._store, run).add(when, (moving_ug, fixed_ug))

    @at_rest
    def set_calibration(self, part: str, values: "dict[str, Any]") -> None:
        self._require(states.IDLE)
        from tribo.calibration import valid_parts, with_part

        forget("tribo.calibration")
        stored = self._store.load("calibration") or self.calibration  # with its void parts
        renewed = with_part(stored, part, values, self.settings)
        if part in stored and stored[part] != renewed[part]:
            replaced = self._store.load("calibration-before") or {}
            replaced[part] = stored[part]
            self._store.save("calibration-before", replaced)
        self._store.save("calibration", renewed)
        self.sequence.calibration, self.sequence.notice = valid_parts(renewed, self.settings), ()
        self.chain.calibrate(self.calibration)
        self.sequence.zeroing().discard()

    @at_rest
    def reset_bearing(self, side: int) -> None:
        if side not in (0, 1):
            raise malformed("There are two bearings")
        renewed = self.odometer.as_dict()
        renewed["damage"][side], renewed["fitted_at_cycles"][side] = 0, renewed["cycles"]
        self.set_odometer(renewed)

    @at_rest
    def set_odometer(self, readings: "dict[str, Any]") -> None:
        self._require(states.IDLE)
        self._store.save("odometer", readings)
        self.odometer.restore(readings)

    @at_rest
    def recover(self, watchdog_reset: bool) -> None:
        """At power-on: takes up a run that was left without an end."""
        unfinished = self._store.unfinished()
        if not unfinished:
            return
        header, snapshot = unfinished
        self.odometer.restore(header["odometer"])
        for key in self.settings:  # those that are newer than the run
            header["rig"].setdefault(key, self.settings[key])
        header["rig"]["zero_band_mn"] = self.settings["zero_band_mn"]  # it keeps its own zeros
        if header["rig"] == self.settings:
            header["rig"] = self.settings  # a second copy would take the last of an ESP32's heap
        run = Run(header["recipe"], header["rig"], self.odometer, self.sensors)
        if snapshot:
            run.restore(snapshot)
        del unfinished, snapshot  # `reopen` reads the checkpoint again
        self.sequence.take_up(run)
        self._journal.reopen(run, header)
        self.chain.set_zeros(header["zeros"]["friction_code"], header["zeros"]["load_code"])
        self.supervisor.expect_coasting()
        if not watchdog_reset:
            self._journal.note("power-cut")
            self._store.flush()  # or a second cut would hide this one
        ending = self._store.marked_ending()
        began_with = (header["rig"], header["calibration"], header.get("inputs", {}))
        if ending or watchdog_reset:
            self.sequence.halt(*(ending or ("hang", ())))
        elif began_with != (self.settings, self.calibration, self._inputs):
            self.sequence.halt("power-cut", ("trip.settings-changed",))
        elif run.step_done():
            self.sequence.halt("completed")
        else:
            self.sequence.state = states.RESUMABLE

    @at_rest
    def resume(self) -> None:
        """Goes on after a power cut, with the run's own zeros. It still needs a START."""
        self._require(states.RESUMABLE)
        weighing_due = self.run and self.run.weighing_due
        self.sequence.state = states.WEIGHING if weighing_due else states.PAUSED

    @at_rest
    def abandon(self) -> None:
        self._require(states.RESUMABLE)
        self.ending.latch("power-cut", (), False)
        self.sequence.close_run()
        self.sequence.state = states.DONE

    def note_converter_restart(self) -> None:
        if self._journal.is_open:
            self._journal.note("converter-reset")

    def shut_down(self, detail: "Phrase") -> None:
        """The loop is ending. A run that waits to be resumed stays as it is."""
        if self._journal.is_open and self.state != states.RESUMABLE:
            self.sequence.halt("interrupted", detail)
            self.sequence.close_run()

    def status(self) -> "dict[str, Any]":
        crank, run, blocker = self.supervisor.crank, self.run, self.start_blocker()
        status: dict[str, Any] = {
            "state": self.state,
            "crank": crank,
            "motor_enabled": crank == states.DRIVEN,
            "calibrated": self.calibrated,
            "notice": say(self.notice),
            "start_blocker": say(blocker),
            "remote_blocker": say(blocker or self.start_blocker(True)),
            "stop_reason": self.stop_reason,
            "stop_detail": say(self.ending.detail),
            "awaited": self._awaited(run) if run and self.stop_reason else [],
            "gauge_fault": self.supervisor.limits.gauge_fault(),
            "load_mn": self.chain.load_mn(),
            "friction_mn": self.chain.friction_mn(),
            "odometer": self.odometer.as_dict(),
            "damaged": self._store.damaged,
            "run": None,
        }
        if self.sensors:
            status["inputs"] = self.sensors.readings(self.state == states.RUNNING)
        if run:
            status["run"] = about = run.summary()
            about["started"] = run.started
            about["step"], about["step_count"] = run.step_number, run.step_count
            about["target_load_mn"] = run.target_load_mn
            about["target_speed_mrpm"] = run.target_speed_mrpm
            about["progress_ppm"], about["seconds_left"] = run.progress_ppm(), run.seconds_left()
            about["last"] = run.last and {name: getattr(run.last, name) for name in FIELDS}
        return status

    def _awaited(self, run: Run) -> "list[str]":
        """What the run that has ended still lacks."""
        zero_due = self.closing or self.sequence.zeroing().wanted
        return ["zero"] * zero_due + ["masses"] * run.weighed
