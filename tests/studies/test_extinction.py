import numpy as np
import pytest
from scipy import stats

import abm
from abm.engine.simulation import Simulation
from abm.studies import extinction
from abm.studies.batches.jobs import Case
from abm.studies.batches.tally import Tally
from abm.studies.criteria import Question
from tests.helpers import ALPHA, IMMORTAL, PLAIN, STERILE, assert_binomial, scenario
from tests.studies.branching import FEW, branching, eventually_extinct

TRUTH = eventually_extinct(3, 1)


def test_a_branching_process_dies_out_as_theory_says():
    result = abm.extinction(FEW, replicates=20_000, seed=1)
    assert_binomial(result.events, 20_000, TRUTH, wrong=eventually_extinct(3, 0.95))
    assert result.mean_field["day"] is None
    assert result.curve.probability.iloc[-1] == result.probability


def assert_covers(intervals, truth):
    """At least 95% of the time; and the check would notice intervals half as wide."""
    low, high = np.transpose(intervals)
    middle, reach = (low + high) / 2, (high - low) / 2
    for width, valid in ((1, True), (0.5, False)):
        covered = int((np.abs(middle - truth) <= width * reach).sum())
        assert (stats.binomtest(covered, len(low), 0.95, "less").pvalue > ALPHA) == valid
    assert (np.abs(middle - truth) > reach).any()


@pytest.mark.parametrize("size", [{"replicates": 100}, {"precision": 0.2}])
def test_intervals_cover_the_truth(size):
    results = [abm.extinction(FEW, seed=seed, workers=1, **size) for seed in range(150)]
    assert_covers([(each.low, each.high) for each in results], TRUTH)
    assert max(each.high - each.low for each in results) <= size.get("precision", 1)


@pytest.mark.parametrize("truth", [0.004, 0.03, 0.06, 0.2, 0.5, 0.97])
def test_the_rule_for_precision_is_valid_at_any_chance(truth, monkeypatch):
    generator = np.random.default_rng(1)

    def tossed(case, twin, stage, replicates, runner):
        tally = Tally(0)
        tally.replicates, tally.by_day[0] = replicates, generator.binomial(replicates, truth)
        return tally

    monkeypatch.setattr(extinction, "_run", tossed)
    found = [extinction._to_precision(None, None, 0.05, None) for _ in range(1500)]
    assert_covers([tally.interval(miss) for tally, miss in found], truth)


@pytest.mark.parametrize(
    "overrides",
    [
        {"days": 200, "releases.main.count": 700},
        {"days": 200, "immigration.males": 0.1},
    ],
)
def test_stopping_early_gives_the_answer_of_full_runs(overrides):
    keys = {"scale": 0.1, **overrides}
    daily = abm.run("mgdrive-aedes", overrides=keys, replicates=60, seed=2).daily
    table = daily.pivot(index="day", columns="replicate", values="extinct")
    for_good = table[::-1].cummin()[::-1].mean(axis=1)
    result = abm.extinction("mgdrive-aedes", overrides=keys, replicates=60, seed=2)
    assert list(result.curve.probability) == pytest.approx(list(for_good))
    assert result.probability > 0.3
    assert result.median_day["day"] == next(iter(for_good.index[for_good >= 0.5]), None)


def test_a_settled_run_stops():
    def last_day(keys):
        dying = scenario({"start.males": 5, "life.adult.survival": 0.5, "days": 300}, keys)
        simulation = Simulation(Case(dying, Question()).tables.engine, 1, 0)
        simulation.advance(300)
        return simulation.day

    assert last_day({}) < 30
    assert last_day(STERILE | {"releases.main.count": 5, "releases.main.every": 1}) < 30
    assert 200 < last_day({"releases.back": {"strain": "wild", "count": 5, "start": 200}}) < 230


TRANSLOCATION = {"strains.ridl.system": "autosomal-translocation", "releases.main.stop": 87}
TRANSLOCATION |= {"releases.main.count": 190, "days": 500}


@pytest.mark.parametrize(
    ("outcome", "threshold", "overrides", "happened"),
    [
        ("below", 3, {"immigration.mated_females": 0.02}, lambda d: (d.wild_females < 3).any()),
        ("below", "8%", {"releases.main.stop": 90}, lambda d: (d.wild_females < 4).any()),
        (
            "rebound",
            None,
            {"releases.main.stop": 80},
            lambda d: d.wild_females.min() < 25 <= d.wild_females.iloc[-1],
        ),
    ],
)
def test_other_outcomes_agree_with_the_daily_counts(outcome, threshold, overrides, happened):
    keys = {"scale": 0.2, **overrides}
    daily = abm.run("mgdrive-aedes", overrides=keys, replicates=40, seed=3).daily
    result = abm.extinction(
        "mgdrive-aedes", overrides=keys, outcome=outcome, threshold=threshold, replicates=40, seed=3
    )
    assert result.events == sum(happened(rows) for _, rows in daily.groupby("replicate"))
    assert 0 < result.events < 40


@pytest.mark.parametrize(("outcome", "left"), [("fixation", "T/T"), ("loss", "wild")])
def test_fixation_and_loss_leave_one_karyotype(outcome, left):
    keys = {"scale": 0.2, **TRANSLOCATION}
    last = abm.run("mgdrive-aedes", overrides=keys, replicates=40, seed=3).karyotypes.query(
        "day == 500"
    )
    others = (
        last[last.karyotype != left]
        .groupby("replicate")[["eggs", "larvae", "pupae", "adults"]]
        .sum()
    )
    result = abm.extinction("mgdrive-aedes", overrides=keys, outcome=outcome, replicates=40, seed=3)
    assert 0 < result.events == (others.sum(axis=1) == 0).sum()
    nearly = abm.extinction(
        "mgdrive-aedes", overrides=keys, outcome=outcome, threshold=0.5, replicates=40, seed=3
    )
    assert nearly.events > result.events


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"outcome": "extinct"}, "Did you mean 'extinction'"),
        ({"outcome": "below"}, "needs a threshold"),
        ({"outcome": "below", "threshold": 0.1}, "such as 10%"),
        ({"outcome": "fixation"}, "needs a heritable strain"),
        ({"outcome": "rebound"}, "needs releases"),
        ({"precision": 0}, "precision should be"),
        ({"precision": 0.1, "replicates": 9}, "Leave out replicates"),
        ({"day": -3}, "days"),
        ({"resume": True}, "--out"),
    ],
)
def test_bad_questions_are_explained(options, message):
    with pytest.raises(abm.InputError, match=message):
        abm.extinction(PLAIN, **options)


def assert_split_matches(rare, truth, wrong, ensembles):
    reach = stats.t.isf(ALPHA / 2, ensembles - 1) * rare["relative_error"]
    assert (
        abs(np.log(rare["probability"] / truth)) < reach < abs(np.log(rare["probability"] / wrong))
    )
    assert rare["reliable"]


def test_splitting_finds_a_one_in_a_million_extinction():
    truth = eventually_extinct(21, 0.2, survival=0.9)
    assert 5e-7 < truth < 3e-6
    result = abm.extinction(
        branching(21, 0.2, 120, survival=0.9), splitting=True, replicates=30, seed=1
    )
    assert result.rare["event"] == "extinction"
    assert_split_matches(result.rare, truth, truth * 3, 30)
    assert result.probability == pytest.approx(result.rare["probability"])


def test_splitting_finds_a_one_in_a_million_failure():
    dying = scenario(IMMORTAL, {"life.adult": {"survival": 0.7}, "start.males": 100, "days": 52})
    result = abm.extinction(dying, splitting=True, replicates=10, seed=1)
    assert result.rare["event"] == "failure"
    truth = -np.expm1(100 * np.log1p(-(0.7**52)))
    assert_split_matches(result.rare, truth, truth / 2, 10)
    assert result.low < 1 - result.rare["probability"] < result.high


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"releases.main.count": 250, "scale": 0.2, "releases.main.stop": 66},
        {"releases.main.count": 1500, "releases.main.stop": 164, "scale": 0.2},
    ],
)
def test_splitting_agrees_with_brute_force(keys):
    split = abm.extinction("mgdrive-aedes", overrides=keys, day=250, splitting=True, seed=1)
    brute = abm.extinction("mgdrive-aedes", overrides=keys, day=250, replicates=60_000, seed=1)
    events = min(brute.events, 60_000 - brute.events)
    assert 15 < events < 400
    error = np.hypot(split.rare["relative_error"], events**-0.5)
    gap = np.log(split.rare["probability"] * 60_000 / events)
    assert abs(gap) < stats.norm.isf(ALPHA / 2) * error < abs(gap + np.log(3))


def test_an_outcome_does_not_count_before_the_release_has_acted():
    flood = {"scale": 0.2, "releases.main": {"count": 50_000, "stop": 31}}
    assert (
        abm.extinction(
            "mgdrive-aedes", overrides=flood, day=60, outcome="rebound", replicates=9, seed=1
        ).events
        == 0
    )
    flood |= {"strains.ridl.system": "wolbachia", "releases.main.stage": "mated_female"}
    assert (
        abm.extinction(
            "mgdrive-aedes",
            overrides=flood,
            day=90,
            outcome="loss",
            threshold=0.05,
            replicates=9,
            seed=1,
        ).events
        == 0
    )
