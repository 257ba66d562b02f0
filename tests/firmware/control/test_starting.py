"""From a START to a turning crank, or back."""

import sys
from types import SimpleNamespace

import pytest

from tests.support.control_bench import CALIBRATION, Bench, steps
from tests.support.virtual_rig import recipe
from tribo.errors import Refused
from tribo.measure import kernel
from tribo.phrases import say

NO_ANSWER = ("drive.no-answer",)


def remote(test=None):
    return Bench(remote_start=1).armed(test)


@pytest.mark.parametrize(
    ("load_mn", "words"),
    [
        (759_999, "Tighten the spring"),
        (760_000, ""),
        (840_000, ""),
        (840_001, "Slacken the spring"),
    ],
)
def test_the_load_must_be_within_5_per_cent(load_mn, words):
    bench = Bench().armed()
    bench.chain.load_code = load_mn
    assert say(bench.controller.start_blocker()) == words


@pytest.mark.parametrize(
    ("cause", "words"),
    [
        ({"estop": 1}, "The emergency stop opened."),
        ({"guard": 1}, "The guard opened."),
        ({"alarms": kernel.CLIPPED}, "A gauge reads off its scale."),
        ({"held_rpm": 150}, "Wait for the crank to stand"),
    ],
)
@pytest.mark.parametrize("at", ["loading", "paused"])
def test_what_bars_a_start_fails_one_that_is_under_way_and_ends_no_test(cause, words, at):
    bench = Bench().armed() if at == "loading" else Bench().paused()
    bench.controller.start()
    vars(bench).update(cause)
    assert (bench.wait(300).state, bench.notice, bench.end) == (at, words, ("", ""))
    with pytest.raises(Refused, match=words):
        bench.controller.start()
    vars(bench).update(estop=0, guard=0, alarms=0, held_rpm=None)
    assert bench.wait(3_000).state == at
    bench.controller.start()
    assert (bench.state, bench.notice) == ("starting", "")


@pytest.mark.parametrize(("by_link", "warning_ms"), [(False, 1_000), (True, 5_000)])
def test_the_warning_comes_first_then_the_header_then_a_look_at_the_limits(by_link, warning_ms):
    bench = remote()
    bench.chain.set_zeros(11, 22)
    bench.pass_ms = 1
    assert not bench.controller.starts_remotely()
    bench.controller.start(by_link)
    assert (bench.drive.told, bench.controller.starts_remotely()) == (["prepare"], by_link)
    assert bench.until(lambda: bench.store.header) == warning_ms
    assert bench.store.header["zeros"] == {"friction_code": 11, "load_code": 22, "confirmed": 0}
    assert (bench.store.header["calibration"], bench.crank) == (CALIBRATION, "standing")
    assert (bench.wait(1).state, bench.crank) == ("homing", "driven")
    assert not bench.controller.starts_remotely()


def test_each_start_has_its_whole_warning():
    bench = Bench().armed()
    bench.controller.start()
    bench.wait(900).controller.cancel_start()
    assert (bench.state, bench.notice, bench.store.header) == ("loading", "", None)
    bench.controller.start()
    assert bench.reach("homing") == 1_010


def test_a_drive_has_five_seconds_to_be_ready():
    for ready_ms, state in ((4_990, "homing"), (5_000, "loading")):
        bench = Bench().armed()
        bench.drive.not_ready = NO_ANSWER
        bench.controller.start()
        assert bench.wait(4_990).state == "starting"
        bench.wait(ready_ms - 4_990).drive.not_ready = ()
        assert bench.wait(20).state == state
    assert bench.controller.notice == NO_ANSWER


def test_a_cause_of_its_own_is_named_before_a_drive_that_is_not_ready():
    bench = remote()
    bench.drive.not_ready = NO_ANSWER
    bench.controller.start(remote=True)
    bench.wait(4_990).guard = 1
    assert bench.wait(10).notice == "The guard opened."


def test_a_log_that_cannot_be_made_fails_the_start():
    bench = Bench().armed()

    def refuse(*_):
        raise Refused("store.flash-full")

    bench.store.begin = refuse
    bench.controller.start()
    assert (bench.wait(2_000).state, bench.notice) == ("loading", "the flash is full")


def test_a_remote_start_needs_the_setting_and_nobody_at_the_rig():
    with pytest.raises(Refused, match="Press START"):
        Bench().armed().controller.start(remote=True)
    with pytest.raises(Refused, match="Press START"):
        Bench(remote_start=1).paused().controller.start(remote=True)
    bench = remote()
    bench.controller.in_menu = True
    with pytest.raises(Refused, match="at the panel"):
        bench.controller.start(remote=True)
    bench.controller.start()


def test_a_start_that_was_refused_at_the_panel_needs_the_button():
    bench = remote()
    bench.controller.start(remote=True)
    bench.controller.cancel_start()
    assert bench.notice == "Refused at the rig. Only START begins the test now."
    with pytest.raises(Refused, match="Press START"):
        bench.controller.start(remote=True)
    bench.homing()


@pytest.mark.parametrize(("load_n", "still_codes"), [(100, 3_360), (2_000, 5_012)])
def test_the_spring_must_have_been_still_for_300_ms(load_n, still_codes):
    bench = Bench(remote_start=1, max_load_mn=2_000_000).armed(recipe(load_n))
    bench.pass_ms = 1
    bench.chain.load_code += still_codes
    assert bench.wait(1).controller.start_blocker(remote=True) == ()
    bench.chain.load_code += 1
    assert say(bench.wait(1).controller.start_blocker(True)) == "Someone is turning the spring"
    assert bench.until(lambda: not bench.controller.start_blocker(True)) == 300


@pytest.mark.parametrize(("by_link", "state"), [(False, "running"), (True, "loading")])
def test_a_hand_on_the_spring_in_the_warning_cancels_only_a_remote_start(by_link, state):
    bench = remote()
    bench.controller.start(by_link)
    bench.wait(500).chain.load_code -= 5_000
    assert bench.wait(6_000).state == state


def test_a_test_armed_under_its_load_can_be_started_remotely_at_once():
    bench = remote()
    bench.controller.stop()
    bench.controller.arm(recipe())
    bench.controller.start(remote=True)
    assert bench.wait(100).state == "starting"


def test_a_gauges_zero_is_not_taken_for_a_moving_spring():
    bench = Bench(remote_start=1)
    bench.chain.load_code = -3_000
    bench.armed().controller.stop()
    bench.controller.arm(recipe())
    assert bench.chain.load.zero_code == -3_000
    assert bench.wait(20).controller.start_blocker(remote=True) == ()


def test_a_gauge_that_is_wired_backwards_has_the_same_leeway():
    bench = Bench().armed()
    starting = bench.controller.sequence.starting(bench.controller.run)
    bench.chain.load_code = -2_000_000
    bench.wait(400).chain.load_code -= 5_000
    bench.wait(10)
    assert starting.remote_blocker("loading", False) == ()


@pytest.mark.parametrize("of_sensors", [(), ("start.too-hot",)])
def test_sensors_may_bar_a_start_and_otherwise_the_load_does(of_sensors):
    bench = Bench().armed()
    bench.controller.run.sensors = SimpleNamespace(blocker=lambda: of_sensors)
    bench.chain.load_code = 0
    assert bench.controller.start_blocker() == (of_sensors or ("start.tighten",))


def test_a_drives_fault_is_shown_once_each_time_before_it_is_cleared():
    bench = Bench().armed()
    for _ in range(2):
        bench.drive.fault_code, told = 1, len(bench.drive.told)
        with pytest.raises(Refused, match="fault 1"):
            bench.controller.start()
        assert (len(bench.drive.told), bench.notice[:23]) == (told, "The drive shows fault 1")
        bench.controller.start()
        bench.controller.cancel_start()
    bench.drive.fault_code = 5
    with pytest.raises(Refused, match="fault 5"):
        bench.controller.start()
    bench.drive.fault_code = 0  # cleared at its keypad
    assert bench.homing().events("drive-fault") == [{"code": 5}]


def test_safe_torque_off_is_no_fault_to_show():
    bench = Bench().armed()
    bench.drive.fault_code, bench.drive.chain_is_open = 76, True
    assert bench.homing().events("drive-fault") == []


def does_not_move(bench, **drive):
    """Returns how long run-enable was high."""
    bench.controller.start()
    bench.held_rpm = 0
    bench.reach("homing")
    vars(bench.drive).update(drive)
    enabled_ms = bench.until(lambda: bench.crank != "driven")
    bench.until(lambda: bench.crank == "standing" and bench.state != "stopping")
    return enabled_ms


def resuming(fixed_speed, relay_in_doubt):
    bench = Bench(fixed_speed).paused(recipe(800, 204, 1000))
    bench.guard = relay_in_doubt
    bench.wait(10).guard = 0
    return bench.wait(10)


OPEN_CHAIN = {"fault_code": 76, "chain_is_open": True}


@pytest.mark.parametrize(
    ("drive", "relay_in_doubt", "reason"),
    [
        (OPEN_CHAIN, False, ""),
        ({"output_centihz": 0}, True, ""),
        ({"output_centihz": 0}, False, "vfd-trip"),
        ({"fault_code": 3}, True, "vfd-trip"),
        ({"current_ma": 5_000}, True, "jam"),
        ({"current_ma": -1}, True, "jam"),
        ({"missed_replies": 3}, True, "vfd-silent"),
    ],
)
def test_only_what_an_open_stop_relay_would_cause_is_excused(drive, relay_in_doubt, reason):
    bench = resuming(False, relay_in_doubt)
    does_not_move(bench, **drive)
    assert (bench.state, bench.end[0]) == ("fault" if reason else "paused", reason)
    if not reason:
        assert bench.notice.startswith("No start: reset the stop relay")
        assert [each["reason"] for each in bench.events("start-failed")] == ["vfd-trip"]
        assert bench.store.written == len(bench.store.events)


@pytest.mark.parametrize(("fixed_speed", "drive"), [(False, OPEN_CHAIN), (True, {})])
def test_a_guard_that_opens_while_homing_is_a_fault_all_the_same(fixed_speed, drive):
    bench = resuming(fixed_speed, True)
    bench.held_rpm = 0
    vars(bench.homing().drive).update(drive)
    bench.guard = 1
    assert bench.wait(10).end[0] == "guard"


@pytest.mark.parametrize("after_ms", [20, 1_000])
def test_a_chain_that_opens_once_the_crank_has_moved_is_a_fault(after_ms):
    bench = Bench().armed().homing().wait(after_ms)
    vars(bench.drive).update(OPEN_CHAIN)
    assert bench.wait(10).end[0] == "vfd-trip"


def test_a_contactors_locked_rotor_is_tried_for_a_second_three_times():
    bench = resuming(True, True)
    for state in ("paused", "paused", "fault"):
        assert does_not_move(bench) == pytest.approx(1_020, abs=50)
        assert bench.state == state
        assert state == "fault" or "jammed" in bench.notice
    assert bench.end[0] == "jam"


def test_a_test_that_has_run_since_has_its_excuses_afresh():
    bench = resuming(True, True)
    for _ in range(2):
        does_not_move(bench), does_not_move(bench)
        bench.held_rpm = None
        bench.homing().turn(1).controller.pause()
        bench.guard = 1
        bench.reach("paused")
        bench.guard = 0
        bench.wait(10)
    assert bench.kinds().count("start-failed") == 4


def test_the_relay_may_be_open_at_the_first_start_and_masses_can_still_be_given():
    bench = Bench().armed(steps((800, 200, 2)))
    assert does_not_move(bench, output_centihz=0) == pytest.approx(3_000, abs=70)
    bench.controller.record_masses(5, 6)
    assert (bench.state, bench.events("masses")[0]["when"]) == ("loading", "before")


def test_a_runaway_while_a_start_is_awaited_is_a_fault():
    bench = Bench().armed()
    bench.held_rpm = 200
    bench.reach("fault")
    assert bench.end[0] == "runaway"


def test_a_crank_that_is_back_where_it_started_has_run_all_the_same():
    bench = Bench().running()
    bench.chain.travel_counts = 0
    vars(bench.drive).update(OPEN_CHAIN)
    bench.held_rpm = 0
    assert bench.wait(10).end[0] == "vfd-trip"


def test_what_only_a_standstill_needs_is_unloaded():
    bench = Bench().running()
    needed_at_rest = {
        f"tribo.control.{name}" for name in ("coast", "recipe", "starting", "zeroing")
    }
    assert not needed_at_rest & sys.modules.keys()
    assert bench.controller.sequence._starting is None


def test_a_run_that_has_ended_readies_no_start():
    bench = Bench().running()
    bench.controller.stop()
    assert bench.wait(2_000).controller.sequence._starting is None
