import numpy as np
import pandas as pd
import pytest
from scipy import stats

import abm
import calibration
from abm.studies.prepare import prepare
from calibration.fitting.observations import read_observations
from tests.helpers import ALPHA, IMMORTAL, STERILE, assert_sample_follows, scenario

TRUTH = {
    "landscape.adults_per_site": 8000,
    "strains.sterile.competitiveness": 0.4,
    "life.adult.survival": 0.85,
}
PRIORS = dict(zip(TRUTH, ("3000:20000:log", "0.1:1", "0.78:0.92"), strict=True))
TRIAL = STERILE | {
    "days": 60,
    "releases.main": {"strain": "sterile", "count": 15_000, "start": 10, "every": 10, "stop": 40},
    "traps": {
        "female_rate": 0.003,
        "male_rate": 0.003,
        "egg_share": 0.003,
        "dispersion": 8,
        "exposure_days": 2,
    },
}


@pytest.fixture
def collected(write):
    def collected(truth, seed, columns="females,males,marked,eggs,hatched"):
        rows = "".join(f"{day},1\n" for day in range(2, 61, 2) for _ in range(3))
        design = write("design.csv", f"day,attraction,{columns}\n{rows}")
        caught = calibration.observe(
            scenario(TRIAL, truth), design, replicates=1, seed=seed
        ).simulated
        return write("caught.csv", caught.to_csv(index=False))

    return collected


def test_a_fit_recovers_the_truth_and_carries_it_into_a_study(collected, tmp_path):
    result = calibration.fit(scenario(TRIAL), collected(TRUTH, 1), PRIORS, seed=1)
    for key, draws in result.posterior.items():
        assert (
            abs(draws.mean() - TRUTH[key])
            < stats.norm.isf(ALPHA / 6) * draws.std()
            < 0.6 * TRUTH[key]
        )
    assert result.warnings == []
    result.save(tmp_path / "fit")
    assert abm.load_scenario(tmp_path / "fit").landscape.adults_per_site == result.estimates.best[0]
    study = abm.extinction(
        tmp_path / "fit", posterior=tmp_path / "fit", day=3, replicates=4, seed=1
    )
    assert "200 draws of the posterior" in str(study)


@pytest.mark.slow
def test_90_percent_intervals_cover_the_truth(collected):
    generator, hits, narrow_hits = np.random.default_rng(1), [], []
    for trial in range(40):
        drawn = (
            np.exp(generator.uniform(*np.log([3000, 20000]))),
            generator.uniform(0.1, 1),
            generator.uniform(0.78, 0.92),
        )
        truth = dict(zip(TRUTH, map(float, drawn), strict=True))
        draws = calibration.fit(
            scenario(TRIAL), collected(truth, trial), PRIORS, draws=150, seed=trial
        ).posterior
        rank = (draws < pd.Series(truth)).mean()
        hits.append(rank.between(0.05, 0.95))
        narrow_hits.append(rank.between(0.3, 0.7))
    print(pd.DataFrame(hits).mean())
    for key in TRUTH:
        assert stats.binomtest(int(pd.DataFrame(hits)[key].sum()), 40, 0.9).pvalue > ALPHA
        assert stats.binomtest(int(pd.DataFrame(narrow_hits)[key].sum()), 40, 0.9).pvalue < ALPHA


def test_what_the_data_cannot_identify_is_said(collected):
    priors = {
        "landscape.adults_per_site": "1000:60000:log",
        "traps.female_rate": "0.0004:0.02:log",
        "traps.hatch": (0.5, 1),
    }
    untreated = {"releases": "none", **TRUTH}
    warnings = calibration.fit(
        scenario(TRIAL, untreated),
        collected(untreated, 1, "females"),
        priors,
        method="linear",
        seed=1,
    ).warnings
    assert any("cannot identify traps.hatch" in each for each in warnings)
    assert any(
        "cannot tell landscape.adults_per_site from traps.female_rate" in each for each in warnings
    )


def test_abc_finds_the_size_of_a_small_population(collected):
    small = TRUTH | {
        "landscape.adults_per_site": 300,
        "releases": "none",
        "traps": {"female_rate": 0.05, "dispersion": 8},
    }
    prior = {"landscape.adults_per_site": "30:1000:log"}
    result = calibration.fit(
        scenario(TRIAL, small),
        collected(small, 1, "females"),
        prior,
        method="abc",
        draws=30,
        seed=1,
    )
    sizes = np.log(result.posterior["landscape.adults_per_site"])
    assert abs(sizes.mean() - np.log(300)) < stats.norm.isf(ALPHA / 2) * sizes.std() < np.log(5)


def test_a_study_over_a_posterior_is_the_mixture_of_its_draws(write):
    dying = scenario(IMMORTAL, {"life.adult": {"survival": 0.5}, "start.males": 20, "days": 12})
    posterior = write("p.csv", "life.adult.survival\n0.01\n0.01\n0.99\n0.01\n")
    assert abm.extinction(dying, posterior=posterior, replicates=40, seed=1).probability == 0.75
    with pytest.raises(abm.InputError, match="the posterior sets it"):
        abm.sweep(dying, {"life.adult.survival": [0.5]}, posterior=posterior)


def test_a_catch_depends_on_place_attraction_and_exposure(write):
    keys = {
        "landscape": {"houses": 2, "spacing_m": 20},
        "start.males": 200,
        "traps": {"male_rate": 0.01, "dispersion": 1.5},
    }
    design = write("d.csv", "x,y,day,exposure,attraction,males\n" + "-10,0,9,4,2,\n" * 30_000)
    males = calibration.observe(
        scenario(IMMORTAL, keys), design, replicates=1, seed=1
    ).simulated.males
    mean = 100 * (np.exp(-0.5) + np.exp(-1.5)) * 0.01 * 4 * 2
    assert_sample_follows(
        males, stats.nbinom(1.5, 1.5 / (1.5 + mean)), wrong=stats.nbinom(1.7, 1.7 / (1.7 + mean))
    )


def test_pupae_hatch_and_infection_are_read_from_the_population(write):
    infection = {"strains.w": {"system": "wolbachia", "initial_frequency": 0.3}, "scale": 500}
    design = write("d.csv", "day,pupae,eggs,hatched,females,positive\n" + "0,,,,,\n" * 2000)
    result = calibration.observe(
        scenario(infection, {"traps.pupae_found": 0.5}), design, replicates=1, seed=1
    )
    caught, pupae = (
        result.simulated,
        abm.run(scenario(infection), engine="mean-field").daily.pupae[0],
    )
    for values, mean in (
        (caught.pupae, pupae / 2),
        (caught.hatched / caught.eggs, 0.9 * 0.79),
        (caught.positive / caught.tested, 0.3),
    ):
        assert abs(values.mean() - mean) < 4 * values.sem() < 0.1 * mean


@pytest.mark.parametrize(
    ("content", "priors", "message"),
    [
        ("day,females\n1,2.5\n", PRIORS, "row 2: females must be a whole number"),
        ("day,eggs,hatched\n1,2,3\n", PRIORS, "row 2: hatched .* more than eggs"),
        ("date,females\n2027-01-01,2\n", PRIORS, "set start_date"),
        ("day,females\n900,2\n", PRIORS, "None is left"),
        ("day,tested\n5,3\n", PRIORS, "needs a column named 'positive'"),
        ("day,tested,positive\n5,,\n", PRIORS, "how many are tested"),
        ("day,catch\n1,2\n", PRIORS, "no column of females"),
        ("day,females\n1,2\n", {"life.adult.survival": "0.5:2"}, "reaches 2"),
        ("day,females\n1,2\n", {"life.adult.survival": "high"}, "is not a prior"),
        ("day,females\n1,2\n", {"life.adult.survivl": "0.5:0.9"}, "Did you mean 'survival'"),
        ("day,females\n1,2\n", {"landscape.houses": "1:9"}, "whole numbers"),
    ],
)
def test_bad_input_is_explained(write, content, priors, message):
    with pytest.raises(abm.InputError, match=message):
        calibration.fit(scenario(TRIAL), write("t.csv", content), priors)


def test_the_cairns_files_load_as_they_are(field_data):
    data = field_data / "cairns"
    release = {
        "strain": "wild",
        "female_share": 0.5,
        "where": {"points": data / "releases_combined_final.txt"},
    }
    files = {
        "landscape": {"sites": data / "pp_housing_data.txt", "zone": data / "New_pp_Bound.txt"},
        "releases.main": release,
    }
    setup = prepare(scenario(files, {"start_date": "2012-10-01", "days": 300}))
    assert (len(setup.habitat.sites), len(setup.releases)) == (2388, 15)
    assert 0 < setup.habitat.zone.mean() <= 1
    rows = read_observations(
        data / "traps-to-february-2013.csv", setup.scenario, setup.habitat.sites
    ).rows
    assert (rows.day.min(), rows.exposure.median(), rows.positive.sum()) == (15, 7, 1003)


def test_a_subsample_stays_a_subsample(write):
    design = write("d.csv", "deployed,day,females,tested,positive\n3,10,200,5,2\n")
    assert (
        calibration.observe(scenario({"scale": 10}), design, replicates=1, seed=1).simulated.tested[
            0
        ]
        == 5
    )
