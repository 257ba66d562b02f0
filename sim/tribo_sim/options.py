"""What is true of a simulated rig but is not in its settings. All are integers."""


class Options:
    """Options(seed=3, mu_ppm=180_000). The class attributes are the defaults."""

    seed = 0
    serial_number = -1  # from 0 up: it makes the unique id, in place of the seed
    mu_ppm = -1  # from 0 up: an ideal contact, with this coefficient and no wear
    inertia_g_cm2 = 800_000  # everything that turns, referred to the crank
    breakdown_ppm = 2_000_000  # the motor's breakdown torque over its rated torque
    ramp_ms = 3_000  # the drive's time from rest to the motor's rated frequency
    wear_nm3_per_nj = 20_000  # Archard's k for the pair: 2e-5 mm3/(N m)
    encoder_direction = 1
    noise_nv = 1_000  # rms at the converter's input, at 2 kSPS
    zero_shift_mn = 800  # how far the gauges' zeros have moved since their calibration
    drift_mn = 300  # and how far they go on to move as the rig warms up
    calibrated = 1  # the flash starts with a true calibration in it
    ticks_wrap_ms = 0  # above 0: both tick counters wrap this long after the first power-on

    def __init__(self, **values: int) -> None:
        for name in values:
            if not isinstance(getattr(Options, name, None), int):
                raise TypeError("no simulator option %s" % name)
            setattr(self, name, values[name])
