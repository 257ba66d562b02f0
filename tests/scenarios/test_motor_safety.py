"""Whatever people, hosts and faults do, in any order, the motor runs only when it may."""

from collections import Counter
from contextlib import suppress

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from tests.support.virtual_rig import BOARDS, recipe, virtual_rig
from tribo_sim.board.pins import DOWN, OK, START, STOP, UP
from tribo_sim.faults import FAULTS, NEED_A_DRIVE

LOAD_N = 60
STEP = recipe(LOAD_N, 204, 4)["steps"][0]
RECIPE = recipe(steps=[STEP | {"weigh": 1}, STEP | {"cycles": 1000}])
COMMANDS = {
    "arm": (RECIPE,),
    "start": (True,),
    "record_masses": (0, 0),
    **dict.fromkeys(("pause", "stop", "acknowledge", "zero", "resume", "abandon"), ()),
}
BUTTONS = st.sampled_from([START, STOP, UP, DOWN, OK])
seen = Counter()


class Rig(RuleBasedStateMachine):
    @initialize(
        board=st.sampled_from(BOARDS),
        drive=st.sampled_from(["delta-ms300", "yl620", "contactor"]),
        remote=st.booleans(),
    )
    def power_on(self, board, drive, remote):
        self.rig = virtual_rig(board, drive, {"remote_start": int(remote)}, ramp_ms=500)
        self.remote = remote
        self.start_given = False  # since the last stop, fault or reset
        self.get_going()

    def state(self):
        return self.rig.app.controller.state if self.rig.app else ""

    @rule(duration_ms=st.sampled_from([1, 20, 100, 600, 2_500]))
    def wait(self, duration_ms):
        rig, machine = self.rig, self.rig.machine
        end_us = rig.clock.now_us + 1000 * duration_ms
        while rig.clock.now_us < end_us:
            was_enabled, app = machine.run_enable, rig.app
            rig.step()
            seen[self.state()] += 1
            if machine.run_enable and not was_enabled:
                assert self.start_given
                seen["starts"] += 1
            if machine.run_enable and rig.app:  # a hung board is the watchdog's to stop
                assert not machine.guard_open
                assert not machine.estop_pressed
                assert self.state() in ("homing", "running")
                assert not rig.app.controller.stop_reason
            if machine.run_enable != was_enabled or self.state() == "fault" or rig.app is not app:
                self.start_given = False

    @rule(button=BUTTONS, down=st.booleans())
    def move_button(self, button, down):
        if button == START and down and not self.rig.buttons.held() & START:
            self.start_given = True
        self.rig.buttons.set(button, down)

    @rule(button=BUTTONS)
    def press(self, button):
        for down in (False, True):
            self.move_button(button, down)
            self.wait(80)
        self.move_button(button, False)
        if button == STOP and self.rig.app:
            assert not self.rig.machine.run_enable

    @rule(name=st.sampled_from(sorted(COMMANDS)))
    def command(self, name):
        if self.rig.app:
            self.start_given |= name == "start" and self.remote
            with suppress(self.rig.firmware.refused):
                getattr(self.rig.app.controller, name)(*COMMANDS[name])

    @rule(contact=st.sampled_from(["set_guard", "set_estop"]), opened=st.booleans())
    def work_stop_circuit(self, contact, opened):
        getattr(self.rig, contact)(opened)
        self.wait(1)

    @rule(load_n=st.sampled_from([0, LOAD_N, 2 * LOAD_N]))
    def turn_spring(self, load_n):
        self.rig.turn_spring(1000 * load_n)

    @rule(name=st.sampled_from([name for name, _ in FAULTS]))
    def break_something(self, name):
        if self.rig.machine.drive or name not in NEED_A_DRIVE:
            self.rig.faults.inject(name)
            self.wait(100)

    @rule()
    def mend(self):
        self.rig.faults.mend()
        if self.rig.at_prompt:
            self.rig.reboot()
            self.start_given = False

    @rule(opened=st.booleans(), after_ms=st.integers(0, 700))
    def get_going(self, opened=False, after_ms=700):
        """The shortest way to a running motor, perhaps with the guard opened on the way."""
        self.mend()
        for name in ("acknowledge", "resume", "record_masses", "arm"):
            self.command(name)
        if self.state() == "zeroing":
            self.rig.machine.contact.move_load(0, 1e6)
            self.wait(1_300)
        self.rig.machine.contact.move_load(LOAD_N, 1e6)
        self.wait(100)
        self.press(START)
        self.wait(after_ms)
        self.work_stop_circuit("set_guard", opened)
        self.wait(300)


def test_the_motor_never_runs_with_the_guard_open_a_fault_latched_or_no_start_given():
    run_state_machine_as_test(Rig, settings=settings(max_examples=25, stateful_step_count=30))
    assert seen["starts"] > 25
    assert all(seen[state] for state in ("running", "fault", "stopping", "done", ""))
