"""The induction motor and its belt: what speed a frequency gives, and at what torque."""

from micropython import const

from tribo.measure.intmath import divide

_TYPICAL_TORQUE_PPM = const(200_000)  # of the rating: where a contactor's speed is quoted


def field_mrpm(settings: "dict[str, int]", centihz: int) -> int:
    """The crank's speed if neither motor nor belt slipped."""
    motor_mrpm = centihz * settings["motor_synchronous_rpm"] * 1000
    return divide(
        motor_mrpm * settings["motor_pulley_um"],
        settings["motor_rated_centihz"] * settings["crank_pulley_um"],
    )


def slip_centihz(settings: "dict[str, int]", torque_ppm: int) -> int:
    """The frequency that the rotor loses at this part of the rated torque."""
    rated = settings["motor_slip_rpm"] * settings["motor_rated_centihz"]
    return divide(rated * torque_ppm, settings["motor_synchronous_rpm"] * 1_000_000)


def crank_mrpm(settings: "dict[str, int]", centihz: int, torque_ppm: int) -> int:
    rotor_mrpm = field_mrpm(settings, centihz - slip_centihz(settings, torque_ppm))
    return divide(rotor_mrpm * (1_000_000 - settings["belt_slip_ppm"]), 1_000_000)


def torque_ppm(settings: "dict[str, int]", energy_uj: int) -> int:
    """The part of the rated torque that this friction energy in each turn takes."""
    rated_mrpm = crank_mrpm(settings, settings["motor_rated_centihz"], 1_000_000)
    return divide(
        energy_uj * rated_mrpm * 1000, 60 * settings["efficiency_ppm"] * settings["motor_w"]
    )


def slideway_uj(settings: "dict[str, int]", load_mn: int) -> int:
    """What the slider's guide takes in each turn, which no gauge feels."""
    return settings["slideway_mu_ppm"] * load_mn * settings["stroke_um"] // 500_000_000


def torque_from_slip_ppm(settings: "dict[str, int]", centihz: int, speed_mrpm: int) -> int:
    """The part of the rated torque that would slow the crank to this speed."""
    unloaded_mrpm = crank_mrpm(settings, centihz, 0)
    rated_mrpm = crank_mrpm(settings, centihz, 1_000_000)
    return divide((unloaded_mrpm - speed_mrpm) * 1_000_000, unloaded_mrpm - rated_mrpm)


def motor_load_ppm(settings: "dict[str, int]", power_uw: int, centihz: int) -> int:
    """Friction power at the motor, against what it can give at this frequency."""
    rated_centihz = settings["motor_rated_centihz"]
    available = settings["efficiency_ppm"] * settings["motor_w"] * min(centihz, rated_centihz)
    return divide(power_uw * rated_centihz * 1_000_000, available)


def fixed_speed_mrpm(settings: "dict[str, int]") -> int:
    """The one speed that a contactor gives, under typical friction."""
    return crank_mrpm(settings, settings["motor_rated_centihz"], _TYPICAL_TORQUE_PPM)
