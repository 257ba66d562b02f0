"""`--plant`: files, and the plants that are drawn from the seed."""

import numpy as np
import pytest

from tribo_host import InputError
from tribo_host._config.plant import Plant, load_plant
from tribo_host._virtual.inputs import plant_options


def test_the_mild_plant_changes_nothing():
    assert plant_options("mild", 5) == {}


@pytest.mark.parametrize(
    ("name", "key", "least", "most"),
    [
        ("typical", "load_scatter_n", 0, 0.2),
        ("typical", "zero_drift_n", -0.3, 0.3),
        ("harsh", "spike_n", 0, 900),
        ("harsh", "load_span_error_pct", -1, 1),
    ],
)
def test_values_are_drawn_evenly_over_their_range(name, key, least, most):
    drawn = [load_plant(name, seed)[key] for seed in range(1000)]
    parts = (np.quantile(drawn, [0, 0.25, 0.5, 1]) - least) / (most - least)
    assert parts == pytest.approx([0, 0.25, 0.5, 1], abs=0.05)


def test_a_seed_draws_every_key_but_the_wear_and_always_the_same():
    drawn = load_plant("harsh", 3)
    assert drawn == load_plant("Harsh", 3) != load_plant("harsh", 4)
    assert set(Plant.model_fields) - set(drawn) == {"wear_mm3_nm"}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("hum = 2", "line 1.*did you mean 'hum_n'"),
        ("hum_n = -1", "hum_n must be at least 0"),
        ("spike_n = 900", "nothing without spikes_per_s"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, problem):
    (tmp_path / "plant.toml").write_text(text)
    with pytest.raises(InputError, match=problem):
        load_plant(tmp_path / "plant.toml", 0)


def test_an_unknown_name_is_refused_with_the_choices():
    with pytest.raises(InputError, match="mild, typical, harsh or a TOML file"):
        load_plant("rough", 0)
