import numpy as np
import pytest

import abm
from abm.studies.dose import _Search
from abm.studies.sweep import parse_axis

SMALL = {"scale": 0.05, "days": 220}


def chance(overrides, replicates=2000):
    return abm.extinction(
        "mgdrive-aedes", overrides=SMALL | overrides, replicates=replicates, seed=999
    )


@pytest.mark.parametrize(
    ("vary", "much_less"), [("size", lambda dose: dose / 2), ("duration", lambda dose: dose - 21)]
)
def test_a_dose_holds_its_promise_and_is_not_wasteful(vary, much_less):
    result = abm.dose("mgdrive-aedes", overrides=SMALL, probability=0.9, vary=vary, seed=1)
    assert result.low >= 0.9
    assert chance({result.key: result.dose}).probability >= 0.9
    assert chance({result.key: much_less(result.dose)}).high < 0.9
    assert result.mean_field_dose > 0
    assert result.plot().get_xlabel().startswith(result.key)


def test_a_search_that_overshoots_is_trimmed(monkeypatch):
    search = _Search._search
    monkeypatch.setattr(_Search, "_search", lambda self, guess: search(self, guess) + 4)
    result = abm.dose("mgdrive-aedes", overrides=SMALL, probability=0.5, vary="duration", seed=1)
    confirmed = result.response.query("stage == 'confirmation'")
    assert result.dose <= confirmed.dose.max() - 21
    assert (confirmed[confirmed.dose >= result.dose].low >= 0.5).all()
    assert f"Answer: {result.dose:g}" in result.plot().get_legend_handles_labels()[1]


@pytest.mark.slow
def test_the_mean_field_threshold_is_the_papers_critical_rate():
    keys = {"dt": 0.25, "days": 2500, "scale": 0.05}
    result = abm.dose("esteva-yang-2005", overrides=keys, probability=0.5, replicates=20, seed=1)
    assert result.mean_field_dose == pytest.approx(209.5, rel=0.06)
    assert result.dose < result.mean_field_dose / 2


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [
        ({"immigration.mated_females": 10}, "Immigration brings 0.5"),
        (
            {"strains.ridl": {"system": "sit", "residual_fertility": 0.3}},
            "sustains itself at any dose",
        ),
        ({"days": 45}, "Time is too short"),
        ({"days": 20}, "Nothing is released by day 20"),
        ({"days": 45, "immigration": {"males": 1, "stop": 3}}, "Time is too short"),
    ],
)
def test_an_impossible_goal_is_explained(overrides, reason):
    result = abm.dose("mgdrive-aedes", overrides=SMALL | overrides, seed=1)
    assert result.dose is None
    assert reason in str(result)


def test_replacement_has_a_dose_though_the_mean_field_never_fixes():
    keys = SMALL | {
        "strains.ridl.system": "wolbachia",
        "releases.main.female_share": 0.5,
        "days": 100,
    }
    assert (
        abm.dose(
            "mgdrive-aedes",
            overrides=keys,
            outcome="fixation",
            probability=0.3,
            replicates=40,
            seed=1,
        ).low
        > 0.3
    )


def test_a_doomed_population_needs_no_release():
    keys = {"start.males": 5, "days": 200}
    assert abm.dose("mgdrive-aedes", overrides=keys, probability=0.5, seed=1).dose == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"probability": 95}, "such as 0.95"),
        ({"release": "mian"}, "Did you mean 'main'"),
        ({"vary": "length"}, "Choose from: size, duration"),
        ({"replicates": 20}, "To confirm a chance of 0.95, replicates .* from 72"),
    ],
)
def test_a_bad_dose_question_is_explained(options, message):
    with pytest.raises(abm.InputError, match=message):
        abm.dose("mgdrive-aedes", **options)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a=1,2.5", [1, 2.5]),
        ("a=[1, 2]", [1, 2]),
        ("a=0:1:3", [0, 0.5, 1]),
        ("a=1:100:3:log", [1, 10, 100]),
        ("a=2:9", [2, 9]),
        ("a=early, late", ["early", "late"]),
        ("a={grid=50},{grid=80}", [{"grid": 50}, {"grid": 80}]),
    ],
)
def test_axes_as_typed(text, values):
    assert parse_axis(text) == ("a", values)


def test_each_point_of_a_grid_is_its_own_study(tmp_path):
    vary = {"releases.main.count": [100, 600], "strains.ridl.acts": ["early", "late"]}
    result = abm.sweep("mgdrive-aedes", vary, overrides=SMALL, replicates=50, seed=999)
    assert len(result.points) == 4
    for row in result.points.to_dict("records"):
        assert row["probability"] == chance({key: row[key] for key in vary}, 50).probability
    daily = abm.run(
        "mgdrive-aedes", overrides=SMALL | {key: row[key] for key in vary}, replicates=50, seed=999
    ).daily
    by_replicate = daily.query("day > 0").groupby("replicate").wild_females.sum()
    assert (row["female_days"], row["female_days_error"]) == pytest.approx(
        (by_replicate.mean(), by_replicate.sem())
    )
    result.save(tmp_path / "out", parquet=True)
    assert abm.load_result(tmp_path / "out").points.equals(result.points)


def test_a_hypercube_has_one_point_in_each_slice_of_each_key():
    vary = {"strains.ridl.competitiveness": (0, 1), "days": (11, 20), "scale": (1, 2)}
    result = abm.sweep("mgdrive-aedes", vary, samples=10, engine="mean-field", seed=1)
    assert sorted(np.floor(10 * result.points["strains.ridl.competitiveness"])) == list(range(10))
    assert sorted(result.points["days"]) == list(range(11, 21))
    assert result.plot().get_xlabel() == "strains.ridl.competitiveness (factor)"


def test_a_point_that_cannot_be_run_is_marked_and_a_bad_key_is_refused():
    result = abm.sweep(
        "mgdrive-aedes", {"oviposition.eggs_per_day": [0.1, 20]}, overrides=SMALL, replicates=2
    )
    assert (
        list(result.points.problem.notna())
        == list(result.points.probability.isna())
        == [True, False]
    )
    with pytest.raises(abm.InputError, match="Did you mean 'count'"):
        abm.sweep("mgdrive-aedes", {"releases.main.cont": [1]})
