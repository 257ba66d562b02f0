"""The result of one crank turn."""

from micropython import const

SPOILED = const(1)  # a gap hid too much of it: the values are those of the last sound cycle
RAMP = const(2)  # the speed had not settled on its target

LOOP_BINS = const(64)  # a friction loop is the mean force in this many equal sectors of a turn

FIELDS = (
    "number",
    "time_ms",
    "step",
    "flags",
    "samples_lost",
    "period_us",
    "speed_mrpm",
    "load_mn",
    "offset_mn",
    "mu_ppm",
    "mu_energy_ppm",
    "mu_peak_ppm",
    "energy_uj",
    "power_uw",
    "wear_nm",
    "crank_side_damage",
    "pulley_side_damage",
)


class Cycle:
    """One turn from outer dead centre to outer dead centre; docs/methods.md gives the ranges."""

    inputs: "list[int]" = []  # if the rig has slow inputs: as `Scanner.means`

    def __init__(self) -> None:
        self.number = 0  # from 1, over the whole run
        self.time_ms = 0  # running time at the end of this cycle; pauses do not count
        self.step = 0  # from 1, counting on through repeats
        self.flags = 0
        self.samples_lost = 0  # missed, or rejected by their CRC
        self.period_us = 0
        self.speed_mrpm = 0
        self.load_mn = 0  # signed
        self.offset_mn = 0  # signed, from the run's zero
        self.mu_ppm = 0
        self.mu_energy_ppm = 0
        self.mu_peak_ppm = 0
        self.energy_uj = 0
        self.power_uw = 0
        self.wear_nm = 0  # signed, since the start of the run
        self.crank_side_damage = 0  # in 1e-18 of the bearing's life
        self.pulley_side_damage = 0
