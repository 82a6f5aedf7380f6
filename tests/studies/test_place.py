import json
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import abm
from abm.meanfield.simulation import simulate
from abm.studies.placing import plans
from abm.studies.placing.objectives import female_days
from abm.studies.placing.ranking import paired
from abm.studies.placing.surrogate import Surrogate
from abm.studies.prepare import prepare
from tests.helpers import ALPHA, STERILE, scenario

STREET = STERILE | {
    "days": 70,
    "landscape": {
        "layout": "random",
        "houses": 9,
        "spacing_m": 40,
        "size_cv": 1,
        "adults_per_site": 300,
    },
    "dispersal.mean_flight_m": 10,
    "releases.main": {"strain": "sterile", "ratio": 2, "every": 3, "stop": 50},
}


def mean_field_days(loaded):
    setup = prepare(loaded)
    return female_days(setup, simulate(setup))


@pytest.mark.parametrize(
    "landscape", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3, 4))]
)
def test_the_optimiser_comes_within_2_percent_of_an_exhaustive_search(landscape):
    base = scenario(STREET, {"landscape.seed": landscape, "days": 50})
    setup = prepare(base)
    everything = [
        mean_field_days(plans.at_sites(setup, "main", np.array(pair), np.array([share, 1 - share])))
        for pair in combinations(range(9), 2)
        for share in (0.2, 0.35, 0.5, 0.65, 0.8)
    ]
    ranking = abm.place(base, optimise=True, points=2, replicates=4, seed=1).ranking
    found = ranking.set_index("strategy").mean_field["optimised"]
    assert found < 1.02 * min(everything) < 0.95 * np.median(everything)


def test_the_surrogates_gradient_is_its_slope():
    setup = prepare(
        scenario(STREET, {"mating.reach_m": 40, "strains.sterile.residual_fertility": 0.1})
    )
    model, shares = (
        Surrogate(setup, simulate(setup), "main", "female-days"),
        np.linspace(0.02, 0.2, 9),
    )
    values = [
        [model.value(model.cover(shares + sign * 1e-6 * site)) for sign in (1, -1)]
        for site in np.eye(9)
    ]
    assert model.slope(model.cover(shares)).by_share == pytest.approx(
        np.subtract(*np.transpose(values)) / 2e-6, rel=1e-5
    )


def test_strategies_share_one_budget_and_one_set_of_seeds(write):
    log = write("log.csv", "site,day,count\n1,0,5\n2,9,15\n")
    route = write("route.csv", "x,y\n0,0\n100,100\n")
    extra = [
        "everywhere",
        "sites=[1,2,3,4,5,6,7,8,9]",
        "centre",
        "front=50",
        f"points={log}",
        f"route={route}",
    ]
    result = abm.place(scenario(STREET), strategies=extra, replicates=6, seed=1)
    ranking = result.ranking.set_index("strategy")
    assert list(ranking.released) == pytest.approx([ranking.released["centre"]] * 6)
    assert ranking["mean"]["everywhere"] == ranking["mean"][extra[1]]
    assert ranking.verdict[extra[1]] in ("best", "cannot be told apart")
    assert ranking.verdict["centre"] == "differs"
    daily = abm.run(scenario(STREET, {"releases.main.where": "centre"}), replicates=6, seed=1).daily
    assert ranking["mean"]["centre"] == pytest.approx(daily.query("day > 0").wild_females.sum() / 6)


def test_equal_plans_are_rarely_called_different():
    generator = np.random.default_rng(1)
    for binary, draw in (
        (False, generator.normal),
        (True, lambda size: (generator.random(size) < 0.3) * 1.0),
    ):
        gaps = [paired(draw(size=20), draw(size=20), binary, 1) for _ in range(2000)]
        missed = sum(not low <= 0 <= high for _, low, high in gaps)
        assert (
            stats.binomtest(missed, 2000, 0.05, "greater").pvalue
            > ALPHA
            > stats.binomtest(missed, 2000, 0.1).pvalue
        )


@pytest.mark.parametrize("strategy", ["optimised", "front=60", "density"])
@pytest.mark.parametrize("in_degrees", [False, True])
def test_run_reads_the_plan_back(strategy, in_degrees, tmp_path, write):
    keys = dict(STREET)
    if in_degrees:
        houses = "".join(
            f"{(359.9993 + n % 3 * 4e-4) % 360 - 180:.5f},{-16.8 + n // 3 * 4e-4:.5f}\n"
            for n in range(9)
        )
        keys["landscape"] = {"sites": write("houses.csv", "lon,lat\n" + houses), "size_cv": 1}
    options = (
        {"optimise": True, "points": 3} if strategy == "optimised" else {"strategies": [strategy]}
    )
    result = abm.place(
        scenario(keys, {"days": 30}), replicates=3, seed=1, out=tmp_path / "out", **options
    )
    best = result.ranking.set_index("strategy").mean_field[result.best]
    for name in ("plan.csv", "plan.geojson"):
        again = scenario(
            keys, {"days": 30, "releases.main.where": {"points": tmp_path / "out" / name}}
        )
        assert mean_field_days(again) == pytest.approx(best, rel=1e-6)
    east = json.loads((tmp_path / "out/plan.geojson").read_text())["features"][0]["geometry"][
        "coordinates"
    ][0]
    assert (abs(east) > 179.99) == in_degrees
    assert abm.load_result(tmp_path / "out").plan.shape == result.plan.shape


def test_effective_p_is_one_when_mixed_and_falls_with_spacing():
    keys = {"landscape": {"houses": 36, "spacing_m": 30}, "releases.main.ratio": 3}
    result = abm.place(
        scenario(STREET, keys), spacings=[30, 90, 200], flights=[5, 25], replicates=2, seed=1
    )
    p = result.ranking.pivot(index="spacing_m", columns="flight_m", values="effective_p")
    assert list(p.loc[30]) == pytest.approx([1, 1], abs=0.02)
    assert p[5][200] < p[5][90] < p[25][90] < 1.01


@pytest.mark.parametrize("objective", ["suppression", "extinction", "replacement"])
def test_other_objectives_are_what_runs_show(objective):
    keys = {
        "landscape.adults_per_site": 8,
        "days": 60,
        "releases.main": STREET["releases.main"] | {"ratio": 6},
    }
    if objective == "replacement":
        keys |= {
            "strains.sterile.system": "wolbachia",
            "releases.main": {"strain": "sterile", "stage": "mated_female", "count": 40},
        }
    loaded = scenario(STREET, keys)
    result = abm.place(
        loaded, objective=objective, strategies=["everywhere"], replicates=10, seed=1
    )
    daily = abm.run(loaded, replicates=10, seed=1).daily
    first, last = (daily.query(f"day == {day}").reset_index() for day in (0, 60))
    values = {"suppression": 1 - last.wild_females / first.wild_females, "extinction": last.extinct}
    assert result.ranking["mean"][0] == pytest.approx(
        values.get(objective, last.get("infected")).mean()
    )


def test_only_the_zone_is_treated_and_counted(write):
    zone = write("zone.csv", "x,y\n-5,-5\n45,-5\n45,200\n-5,200\n")
    loaded = scenario(
        STREET, {"landscape": {"houses": 25, "zone": zone}, "dispersal.mean_flight_m": 0}
    )
    result = abm.place(loaded, strategies=["everywhere"], replicates=2, seed=1)
    assert list(result.tables["map"].released > 0) == list(result.tables["map"].x_m < 45)
    sites = abm.run(abm.load_scenario(loaded, {"output.sites_every": 1}), engine="mean-field").sites
    inside = sites[sites.site.isin(result.tables["map"].query("in_zone").site) & (sites.day > 0)]
    assert result.ranking.mean_field[0] == pytest.approx(inside.wild_females.sum(), rel=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"optimise": True}, "--points 30"),
        ({"strategies": ["grdi"]}, "Did you mean 'grid'"),
        ({"strategies": ["route"]}, "needs a value"),
        ({"objective": "replacement"}, "heritable"),
        ({"spacings": [-1]}, "grid"),
    ],
)
def test_bad_requests_are_explained(options, message):
    with pytest.raises(abm.InputError, match=message):
        abm.place(scenario(STREET), **options)


def test_a_plan_keeps_the_budget_of_the_log_that_it_replaces(write, tmp_path):
    logged = scenario(
        STREET,
        {"releases.main.where.points": write("log.csv", "site,day,count\n1,5,100\n2,12,300\n")},
    )
    abm.place(logged, strategies=["everywhere"], replicates=2, seed=1, out=tmp_path / "out")
    again = abm.run(
        logged,
        overrides={"releases.main.where.points": tmp_path / "out/plan.csv"},
        engine="mean-field",
    )
    assert list(again.daily.released[[5, 12]]) == pytest.approx([100, 300])
    assert again.daily.released.sum() == pytest.approx(400)
