"""What the weather does, in both engines."""

import numpy as np
import pytest

from abm.parameters.weather import development_rate
from abm.scenario.field import Weather
from tests.engine.test_agreement import BASE, REPLICATES, SIT, largest_gap
from tests.helpers import IMMORTAL, assert_binomial, assert_counts_follow, expected, simulated


@pytest.mark.parametrize(
    ("stage", "days"),
    [
        ("egg", (5.37, 3.87, 2.82)),
        ("larva", (10.31, 5.30, 3.66)),
        ("pupa", (3.99, 2.55, 1.66)),
        ("cycle", (7.32, 4.58, 2.90)),
    ],
)
def test_durations_at_20_25_and_30_degrees_are_skeeter_busters(stage, days):
    rates = development_rate(
        stage, np.array([20.0, 25, 30]), Weather.model_validate({"mean_c": 25.0})
    )
    assert days[1] / rates == pytest.approx(days, rel=0.004)


@pytest.fixture
def weather(write):
    def weather(temperatures, rains=None):
        rows = zip(temperatures, [""] * len(temperatures) if rains is None else rains, strict=True)
        return {
            "weather.file": write(
                "w.csv",
                "day,temperature,rain\n"
                + "".join(f"{d},{t},{r}\n" for d, (t, r) in enumerate(rows)),
            )
        }

    return weather


def test_the_reference_temperature_changes_nothing():
    keys = SIT | {"life.larva.distribution": "gamma", "life.egg.distribution": "exponential"}
    assert list(expected(keys, {"weather.mean_c": 25}).larvae) == pytest.approx(
        list(expected(keys).larvae), rel=1e-5
    )


def test_development_adds_up_day_by_day(weather):
    """Ten days' worth: five at 25 °C, then five that take 1.565 times as long at 20 °C."""
    pupae = {"strain": "wild", "stage": "pupa", "count": 100_000, "start": 1}
    keys = weather([25] * 7 + [20] * 14) | {
        "life.pupa.days": 10,
        "releases.main": pupae,
        "start": {},
        "days": 20,
    }
    result = simulated(IMMORTAL, keys)
    late = 5 * 3.99 / 2.55 - 7
    emerged, twin = (
        np.diff(each.released_males)[12:15] for each in (result.daily, result.mean_field)
    )
    assert twin == pytest.approx([100_000 * (1 - late), 100_000 * late, 0], abs=1_000)
    assert_counts_follow(emerged, twin, wrong=[1, 3, 0])


def test_heat_and_cold_kill():
    for celsius in (15, 35):
        keys = {"weather.mean_c": celsius, "start.males": 100_000, "days": 1}
        assert_binomial(simulated(keys).daily.wild_males[1], 100_000, 0.8**np.e, wrong=0.8**2.5)


def test_dormant_eggs_wait_for_rain(weather):
    eggs = {"strain": "wild", "stage": "egg", "count": 100_000, "start": 1}
    keys = weather([25] * 12, [0] * 8 + [10, 0, 0, 0]) | {
        "releases.main": eggs,
        "start": {},
        "days": 11,
    }
    result = simulated(IMMORTAL, keys, {"weather.dry_hatching": 0.001, "life.larva.days": 30})
    left = 0.5 * 0.999**6 * np.exp(-1)
    assert result.mean_field.eggs[[2, 3, 8]].tolist() == pytest.approx(
        [1e5, 49_950, 1e5 * left], rel=1e-4
    )
    assert_binomial(result.daily.eggs[8], 100_000, left, wrong=left * 1.05)


def test_rain_sets_the_capacity(weather):
    keys = weather([25] * 601, [20] * 300 + [0] * 301) | {"weather.dormant": 0, "days": 600}
    females = expected(keys).wild_females
    assert females[600] == pytest.approx(50, rel=0.01)
    assert females[299] == pytest.approx(50 + 50 / (313.5 / 601), rel=0.02)


@pytest.mark.parametrize("dt", [1, 0.5])
def test_the_engines_agree_in_changing_weather(weather, dt):
    generator = np.random.default_rng(1)
    days = weather(
        generator.uniform(17, 33, 31).round(1),
        generator.exponential(9, 31).round() * (generator.random(31) < 0.4),
    )
    laying = {"eggs_per_batch": 14, "cycle_days": 2.5, "first_after_days": 1.5}
    keys = BASE | SIT | days | {"life.larva.distribution": "gamma", "oviposition": laying, "dt": dt}
    result = simulated(keys, replicates=REPLICATES)
    assert (
        largest_gap(result, result.mean_field)
        < 1
        < largest_gap(result, expected(keys, {"weather.reference_c": 25.5}))
    )
