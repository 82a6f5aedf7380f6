import numpy as np
import pandas as pd
import pytest
from scipy import stats

import abm
import calibration
from tests.helpers import ALPHA, IMMORTAL, scenario


def assert_covers(estimates, truth):
    hits = [
        sum(each.low <= value <= each.high for each in estimates) for value in (truth, 1.5 * truth)
    ]
    right, wrong = (stats.binomtest(each, len(estimates), 0.95, "less").pvalue for each in hits)
    assert right > ALPHA > wrong


def test_frieds_index():
    assert calibration.fried_index(
        wild=(90, 100), sterile=(10, 100), mixed=(50, 100), ratio=4
    ).value == pytest.approx(0.25)
    generator, hatch = (
        np.random.default_rng(1),
        {"wild": 0.9, "sterile": 0.02, "mixed": (0.9 + 1.5 * 0.02) / 2.5},
    )
    trials = [
        {name: (generator.binomial(400, each), 400) for name, each in hatch.items()}
        for _ in range(200)
    ]
    assert_covers([calibration.fried_index(**each, ratio=5) for each in trials], 0.3)
    with pytest.raises(abm.InputError, match="wild should be the eggs that hatched"):
        calibration.fried_index(wild=(100, 90), sterile=(0, 9), mixed=(5, 9), ratio=1)


def test_mark_release_recapture(write, monkeypatch):
    """Marked mosquitoes spread with density exp(-r / 25), whose mean distance is 50 m."""
    monkeypatch.setattr("calibration.field._RESAMPLES", 100)
    generator, found = np.random.default_rng(1), []
    lattice = np.hypot(*np.meshgrid(*[np.arange(-190, 200, 20)] * 2)).ravel()
    rows = pd.DataFrame({"trap": range(400), "distance": lattice}).merge(
        pd.DataFrame({"day": range(1, 7)}), how="cross"
    )
    nearby = np.exp(-rows.distance / 25) / np.exp(-lattice / 25).sum()
    for _ in range(30):
        caught = rows.assign(
            marked=generator.poisson(5000 * 0.8**rows.day * nearby * 0.02),
            unmarked=generator.poisson(3000 / 400 * 0.02, len(rows)),
        )
        found.append(
            calibration.recapture(write("r.csv", caught.to_csv(index=False)), released=5000)
        )
    for name, truth in (("survival", 0.8), ("flight_m", 50), ("population", 3000)):
        assert_covers([each[name] for each in found], truth)


# Final females are binomial: a × s of the a that start. Males do not matter.
COHORT = scenario(
    IMMORTAL,
    {"life.adult": {"survival": 0.5}, "start": {}, "days": 1, "oviposition.eggs_per_day": 0},
)
RANGES = {"start.mated_females": (10, 20), "life.adult.survival": (0.4, 0.6), "start.males": (0, 9)}


def test_sobols_indices_are_free_of_noise():
    result = calibration.sensitivity(
        COHORT, RANGES, method="sobol", quantity="final_females", samples=128, replicates=2, seed=1
    )
    by_count, by_survival = 100 / 12 * 0.25, 225 * 0.04 / 12
    both = 100 / 12 * 0.04 / 12
    truth = pd.Series([by_count + both, by_survival + both, 0], list(RANGES)) / (
        by_count + by_survival + both
    )
    found = result.indices.set_index("key")
    assert ((found.total - truth).abs() < 2 * found.total_error).all()
    # Left in, noise would give the males an index near its share of the variance.
    assert 2 * found.total_error["start.males"] < 0.39
    assert result.noise_share == pytest.approx(3.7 / (3.7 + 2.86), abs=0.06)


def test_morris_ranks_keys_and_marks_noise():
    exact = calibration.sensitivity(
        COHORT, RANGES, quantity="final_females", engine="mean-field", seed=1
    )
    assert list(exact.indices.key) == list(RANGES)
    assert exact.indices.mu_star.tolist() == pytest.approx([5, 3, 0], abs=0.5)
    noisy = calibration.sensitivity(COHORT, RANGES, quantity="final_females", seed=1)
    assert ["no more than noise" in line for line in noisy.answer[2:5]] == [False, False, True]
    assert noisy.plot().get_yticklabels()[0].get_text() == "start.mated_females"


def test_a_lucky_fit_keeps_its_counting_error(write):
    halving = write("r.csv", "day,marked,unmarked\n1,8,50\n2,4,50\n3,2,50\n4,1,50\n")
    survival = calibration.recapture(halving, released=1000)["survival"]
    assert survival.low < 0.35 < survival.value < 0.7 < survival.high
    with pytest.raises(abm.InputError, match="rise with the days"):
        calibration.recapture(write("r.csv", "day,marked\n1,2\n2,4\n3,5\n"), released=1000)
