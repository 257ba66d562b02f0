"""The crank's condition once run-enable is low."""

import pytest

from tests.support.control_bench import Bench
from tests.support.reference_rig import SETTINGS
from tests.support.virtual_rig import recipe
from tribo.control.coast import Coast
from tribo.measure.integrals import Gauge

TICK_MS = 70


def stopped(rpm=200, fixed_speed=False, **after):
    bench = Bench(fixed_speed).running(recipe(800, rpm, 1000)).wait(200)
    vars(bench).update(after)
    bench.controller.pause()
    return bench


def stands(bench):
    return bench.until(lambda: bench.crank == "standing")


@pytest.mark.parametrize("coast_s", [0.1, 5, 150])
def test_a_coasting_crank_stands_a_third_of_a_second_after_its_last_count(coast_s):
    bench = stopped(slowing_rpm_s=200 / coast_s)
    assert bench.supervisor.seen_turning()
    assert stands(bench) == pytest.approx(1000 * coast_s + 350, abs=TICK_MS + 12 * coast_s)
    assert (bench.end, bench.supervisor.seen_turning()) == (("", ""), False)


@pytest.mark.parametrize(("rpm", "after_ms"), [(200, 3_700), (20, 6_100)])
def test_one_that_holds_its_speed_has_run_away(rpm, after_ms):
    bench = stopped(rpm, held_rpm=rpm)
    assert bench.reach("fault") == pytest.approx(after_ms, abs=200)
    assert (bench.end, bench.crank) == (("runaway", ""), "runaway")


def test_a_runaway_is_one_fault_and_a_stop_twice_a_second():
    bench = stopped(held_rpm=200)
    bench.reach("fault")
    bench.drive.told.clear()
    bench.wait(56_000)
    assert bench.drive.told == ["stop"] * 100  # every eighth tick
    assert (bench.kinds().count("runaway"), bench.wait(10_000).crank) == (1, "runaway")
    bench.held_rpm = None
    assert stands(bench) < 500


def test_without_samples_it_is_taken_to_coast_for_a_minute():
    bench = stopped(silent=True)
    assert not bench.wait(100).supervisor.seen_turning()
    assert stands(bench) == pytest.approx(59_900, abs=2 * TICK_MS)


def test_a_drive_that_keeps_its_output_on_a_standing_crank_has_run_away():
    bench = Bench().running()
    bench.drive.obeys, bench.held_rpm = False, 0
    bench.controller.pause()
    assert bench.reach("fault", 70_000) == pytest.approx(60_000, abs=2 * TICK_MS)
    assert bench.end[0] == "runaway"


def test_with_a_dead_encoder_the_friction_shows_that_it_still_turns():
    bench = Bench().running().wait(3_000)
    bench.counts, bench.slowing_rpm_s = False, 40
    bench.reach("fault")
    assert 5_000 < stands(bench) < 7_100
    assert bench.rpm == 0


def test_counts_that_were_in_doubt_at_one_stop_are_not_at_the_next():
    bench = Bench().armed().homing()
    bench.held_rpm = 0
    bench.wait(200).controller.pause()
    assert stands(bench) == pytest.approx(2_030, abs=TICK_MS)
    bench.reach("paused")
    bench.held_rpm = None
    bench.homing().wait(200).controller.pause()
    assert stands(bench) < 500


@pytest.mark.parametrize(
    ("fixed_speed", "settings", "rpm", "crank"),
    [
        (False, {}, 95, "standing"),
        (False, {}, -95, "standing"),
        (False, {}, 105, "runaway"),
        (False, {}, -105, "runaway"),
        (True, {"motor_synchronous_rpm": 150, "motor_slip_rpm": 12}, 30, "standing"),
        (True, {"motor_synchronous_rpm": 150, "motor_slip_rpm": 12}, 40, "runaway"),
        (True, {"motor_synchronous_rpm": 150, "motor_slip_rpm": 12}, 50, "standing"),
        (False, {"motor_synchronous_rpm": 150, "motor_slip_rpm": 12}, 40, "standing"),
    ],
)
def test_at_a_standstill_only_what_no_hand_does_is_power(fixed_speed, settings, rpm, crank):
    bench = Bench(fixed_speed, **settings).wait(100)
    bench.held_rpm = rpm
    assert bench.wait(2 * TICK_MS + 10).crank == ("coasting" if crank == "runaway" else crank)
    assert bench.wait(8_000).crank == crank


def test_a_hand_that_goes_on_after_a_flick_or_a_stop_is_no_runaway():
    flicked, rested = Bench().wait(100), stopped()
    stands(rested)
    for bench in (flicked, rested):
        bench.held_rpm = 150
        assert bench.wait(300).crank == "coasting"
        bench.held_rpm = 60
        assert (bench.wait(8_000).crank, bench.end) == ("standing", ("", ""))


def test_a_crank_that_turns_at_power_on_is_coasting_however_slowly():
    bench = Bench()
    bench.rpm, bench.slowing_rpm_s = 40, 20
    assert bench.wait(100).crank == "coasting"
    assert (stands(bench) > 2_000, bench.end) == (True, ("", ""))


def test_a_gauge_that_is_knocked_is_no_turning_crank_while_the_encoder_is_trusted():
    bench = stopped()
    for _ in range(25):
        bench.wait(20).chain.friction_code = 100_000 if bench.now_ms % 140 < 70 else -100_000
    assert bench.crank == "standing"


def test_doubt_about_the_counts_ends_once_the_crank_has_stood():
    bench = Bench().armed().homing()
    bench.held_rpm = 0
    bench.wait(200).controller.pause()
    stands(bench)
    bench.held_rpm = 150
    bench.wait(200).held_rpm = 0
    assert 0 < stands(bench) < 500


def test_the_least_output_of_a_drive_is_power():
    bench = Bench().wait(100)
    bench.held_rpm, bench.drive.output_centihz = 0, 1
    assert bench.wait(TICK_MS).crank == bench.wait(5_000).crank == "coasting"


def test_the_stop_is_repeated_after_half_a_second_exactly():
    bench = stopped(held_rpm=200)
    bench.reach("fault")
    bench.pass_ms = 100
    bench.wait(1_000).drive.told.clear()
    assert bench.wait(10_000).drive.told == ["stop"] * 20


def test_the_stop_is_not_repeated_a_millisecond_early():
    bench = stopped(held_rpm=200)
    bench.reach("fault")
    bench.drive.told.clear()
    for bench.pass_ms in (249, 250):
        bench.wait(bench.pass_ms)
    assert bench.drive.told == []


class Watched:
    """A Coast alone, given whole turns and ticks. A minute has 60,000 samples."""

    counts_per_turn, rate_sps = 4_000, 1_000

    def __init__(self, crank="coasting", fixed_speed=False, counts_in_doubt=False):
        self.friction, self.friction_code = Gauge(500, 1_000_000), 500
        self.travel_counts = self.samples = self.standing_ms = self.output_centihz = 0
        self.fixed_speed, self.crank = fixed_speed, crank
        settings = SETTINGS | {"motor_synchronous_rpm": 300, "crank_pulley_um": 315_000}
        self.coast = Coast(settings, self, self, self, counts_in_doubt)

    def swing_codes(self):
        return 100

    def tick(self, tick_ms, counts=0, samples=None, blind=False):
        self.travel_counts = (self.travel_counts + counts) & 0x3FFFFFFF
        self.samples += samples or tick_ms
        self.standing_ms = 0 if counts else self.standing_ms + tick_ms
        self.crank = self.coast.follow(self.crank, tick_ms, blind)
        return self.crank

    def at(self, speed_mrpm):
        """Over 15,000 samples, a count is a thousandth of an rpm."""
        return self.tick(1_000, speed_mrpm, 15_000)


@pytest.mark.parametrize(("in_doubt", "needed_ms"), [(False, 300), (True, 2_000)])
def test_it_stands_after_exactly_so_long_without_a_count(in_doubt, needed_ms):
    for before in ([], [(70, 50)]):
        crank = Watched(counts_in_doubt=in_doubt)
        assert {crank.tick(*each) for each in (*before, (needed_ms - 1,))} == {"coasting"}
        assert crank.tick(1) == "standing"


@pytest.mark.parametrize(
    ("codes", "stirs"),
    [((600,), False), ((601,), True), ((399,), True), ((601, 399), True), ((399, 601), True)],
)
def test_friction_beyond_its_swing_on_a_new_side_is_movement(codes, stirs):
    crank = Watched(counts_in_doubt=True)
    for crank.friction_code in codes:
        crank.tick(1_000)
    assert crank.tick(1_000) == ("coasting" if stirs else "standing")
    crank.friction_code += 1 if codes[-1] > 600 else -1
    assert crank.tick(1_000) == "standing"


def test_unseen_for_exactly_a_minute_it_is_taken_to_stand():
    crank = Watched()
    assert (crank.tick(59_999, blind=True), crank.tick(1, blind=True)) == ("coasting", "standing")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("speeds", "last"),
    [
        ((100_000, 99_000, 99_000), "runaway"),
        ((100_000, 99_000, 98_999), "coasting"),
        ((90_000, 100_000, 98_999), "coasting"),
        ((100_000, 99_000, 90_000, 90_000), "coasting"),
        ((100_000, 90_000, 90_000, 90_000), "runaway"),
    ],
)
def test_it_must_lose_a_hundredth_of_its_greatest_speed_in_two_seconds(speeds, last, sign):
    crank = Watched()
    assert [crank.at(sign * each) for each in speeds] == ["coasting"] * (len(speeds) - 1) + [last]


def test_a_speed_is_taken_over_a_second_at_least_and_at_the_end_of_a_turn():
    crank = Watched()
    for _ in range(3):
        assert {crank.tick(999, 4_000), crank.tick(1, 3_999)} == {"coasting"}
        last = crank.tick(0, 1, samples=1)
    assert last == "runaway"
    crank = Watched()
    assert [crank.tick(1_000, 4_000) for _ in range(3)][-1] == "runaway"
    for speeds in ((4_000,), (8_000, 4_000)):  # from the start, and from a fall in speed
        crank = Watched()
        for counts in speeds:
            crank.tick(1_000, counts)
        assert crank.tick(1_999, 8_000) == "coasting"


@pytest.mark.parametrize(
    ("fixed_speed", "speed_mrpm", "crank"),
    [
        (False, 100_000, "standing"),
        (False, 100_001, "coasting"),
        (True, 47_039, "standing"),  # a fifth of 240 rpm, less 2 %
        (True, 47_040, "coasting"),
        (True, 60_000, "coasting"),  # a fifth of 300 rpm
        (True, 60_001, "standing"),
    ],
)
def test_the_speeds_that_no_hand_is_taken_to_give(fixed_speed, speed_mrpm, crank):
    watched = Watched("standing", fixed_speed)
    assert (watched.tick(70), watched.at(speed_mrpm)) == ("standing", crank)


def test_it_does_not_stand_while_the_drive_gives_the_least_output():
    crank = Watched()
    crank.output_centihz = 1
    assert crank.tick(1_000) == "coasting"


@pytest.mark.parametrize(("obeys", "steady_ms"), [(True, 6_000), (False, 2_000)])
def test_a_heavy_flywheel_is_given_longer_to_slow_unless_the_drive_is_live(obeys, steady_ms):
    bench = Bench(longest_coast_s=540).running().wait(200)
    bench.drive.obeys, bench.held_rpm = obeys, 200
    bench.controller.pause()
    assert steady_ms < bench.reach("fault") < steady_ms + 2_500  # and a span or two to begin
    assert bench.end[0] == "runaway"
