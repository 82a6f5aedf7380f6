"""Releases that respond to the population, treatments, and their price, in both engines."""

import numpy as np
import pytest

import abm
from tests.helpers import IMMORTAL, STERILE, assert_binomial, expected, scenario, simulated

BOTH = pytest.mark.parametrize("engine", ["individual", "mean-field"])
CYCLIC = {
    "density.exponent": 1,
    "oviposition.eggs_per_day": 3,
    "scale": 0.003,
    "dt": 1,
    "days": 400,
}


def days_of(engine, loaded):
    return abm.run(loaded, engine=engine, replicates=1, seed=1).daily


@BOTH
def test_a_release_follows_the_wild_males_up_to_its_limit(engine):
    release = {
        "releases.main": {
            "strain": "sterile",
            "ratio": 4,
            "follow": True,
            "max_count": 300,
            "every": 2,
        }
    }
    daily = days_of(engine, scenario(STERILE, release, {"days": 60}))
    due = np.minimum(4 * daily.wild_males.shift(), 300)[2::2]
    assert list(daily.released[2::2]) == pytest.approx(list(due))
    assert due.min() < 100 < due.max() == 300


@BOTH
def test_a_release_starts_when_the_population_passes_a_level(engine):
    trigger = {"when": "above", "females": 60}
    release = {
        "strain": "sterile",
        "count": 9,
        "start": 3,
        "every": 2,
        "stop": 5,
        "trigger": trigger,
    }
    daily = days_of(
        engine, scenario(STERILE, {"releases.main": release, "start.mated_females": 15, "days": 80})
    )
    passed = daily.day[daily.wild_females > 60].min()
    assert list(daily.day[daily.released > 0]) == [passed + 3, passed + 5]


@BOTH
@pytest.mark.parametrize("when", ["peak", "trough"])
def test_a_release_is_timed_from_a_phase_of_the_cycle(engine, when):
    release = {
        "strain": "sterile",
        "count": 400,
        "start": 18,
        "trigger": {"when": when, "after": 250},
    }
    keys = CYCLIC | {"releases": {"main": "none", "timed": release}}
    keys["treatments.kick"] = {"method": "adulticide", "share": 0.5}
    daily = days_of(engine, abm.load_scenario("white-2010-sit", keys))
    (day,) = daily.day[daily.released > 0]
    around = daily.wild_females[day - 38 : day]
    assert (around.idxmax() if when == "peak" else around.idxmin()) == day - 18


@pytest.mark.parametrize(
    ("method", "killed"),
    [("larvicide", ["larvae"]), ("adulticide", ["wild_males"]), ("removal", ["eggs", "larvae"])],
)
def test_a_treatment_kills_its_share_where_it_is_applied(method, killed):
    treatment = {"method": method, "share": 0.3, "start": 1, "where": {"sites": [2]}}
    keys = {"treatments.t": treatment, "landscape.houses": 2, "days": 1}
    result = simulated(
        IMMORTAL, keys, {"start": dict.fromkeys(("eggs", "larvae", "males"), 100_000)}
    )
    sites = result.sites.query("day == 1").set_index("site")
    for name in ("eggs", "larvae", "wild_males"):
        assert sites[name]["1"] == 50_000
        if name in killed:
            assert_binomial(sites[name]["2"], 50_000, 0.7, wrong=0.68)
        assert result.mean_field[name][1] == pytest.approx(85_000 if name in killed else 100_000)


def test_removed_containers_lower_the_equilibrium_until_they_are_back():
    removal = {
        "treatments.t": {"method": "removal", "share": 0.4, "lasting_days": 300},
        "days": 600,
    }
    twin = expected(removal).wild_females
    assert (twin[300], twin[600]) == pytest.approx((60, 100), rel=1e-3)
    females = simulated(removal, {"scale": 100}).daily.wild_females
    assert (females[300], females[600]) == pytest.approx((6_000, 10_000), abs=4 * 2 * 10_000**0.5)


@BOTH
def test_a_programme_has_a_price(engine):
    keys = {
        "landscape.houses": 5,
        "releases.main": {
            "strain": "sterile",
            "count": 100,
            "every": 7,
            "stop": 14,
            "where": {"sites": [1, 2]},
        },
        "releases.daily": {"strain": "sterile", "rate": 1e-9, "stop": 3},
        "treatments.t": {"method": "larvicide", "share": 0.5, "on": [1, 2]},
        "costs": {"per_mosquito": 0.01, "per_visit": 2},
        "dt": 0.5,
    }
    result = abm.run(scenario(STERILE, keys), engine=engine, replicates=2, seed=1)
    visits = 3 * 2 + 3 * 5 + 2 * 5
    assert result.headline["price"] == pytest.approx(
        {"released": 300, "visits": visits, "cost": 3 + 2 * visits}
    )
    assert "costs 65.00" in str(result)
