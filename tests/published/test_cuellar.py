import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calibration.published import cuellar

DEFAULTS = cuellar.Parameters()
UNTREATED = st.builds(
    cuellar.Parameters,
    factory_eggs=st.just(0.0),
    max_output=st.floats(1, 1e6),
    adult_survival=st.floats(0.3, 0.95),
    first_oviposition=st.integers(1, 6),
    oviposition_interval=st.integers(1, 6),
    max_age=st.none() | st.integers(6, 60),
    eggs_per_batch=st.floats(0, 300),
    max_aquatic_survival=st.floats(0, 1),
    aquatic_days=st.integers(1, 40),
)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(UNTREATED)
def test_an_untreated_place_stays_at_equilibrium(m):
    assert cuellar.simulate(m, 100)["natural_eggs"].to_numpy() == pytest.approx(m.natural_eggs)


@pytest.mark.parametrize("max_age", [4, 5, 6, 30])
def test_ovipositions_are_the_sum_over_laying_ages(max_age):
    expected = sum(0.8**age for age in range(4, max_age + 1, 2))
    m = replace(DEFAULTS, max_age=max_age)
    assert cuellar.ovipositions_per_female(m) == pytest.approx(expected)


def test_treated_eggs_emerge_one_aquatic_cycle_later():
    run = cuellar.simulate(replace(DEFAULTS, start=3, stop=5, aquatic_days=10), 30)
    assert np.flatnonzero(run["factory_eggs"]).tolist() == [3, 4, 5]
    assert np.flatnonzero(run["emerged_sterile_males"]).tolist() == [13, 14, 15]


def test_a_saturated_place_always_yields_its_full_output():
    run = cuellar.simulate(DEFAULTS, 100)
    adults = 2 * run["emerged_females"] + run["emerged_sterile_males"]
    assert adults.to_numpy() == pytest.approx(DEFAULTS.max_output)


def test_table_2_counts_weeks_from_the_start_of_treatment():
    now, later = (cuellar.table_2(replace(DEFAULTS, start=start), 3) for start in (0, 20))
    assert now["day"].tolist() == [12, 19, 26]
    assert later["emerged_females"].to_numpy() == pytest.approx(now["emerged_females"].to_numpy())


def test_clearance_is_the_first_day_with_under_one_fertile_female():
    day = cuellar.clearance_day(DEFAULTS)
    before, on = cuellar.simulate(DEFAULTS, day)["fertile_females"].iloc[-2:]
    assert on < 1 <= before
    assert cuellar.clearance_day(DEFAULTS, within=day) == day
    assert cuellar.clearance_day(DEFAULTS, within=day - 1) is None


# With small batches M reaches its ceiling, and the threshold takes its other form.
@pytest.mark.parametrize("batch", [150.0, 3.0])
def test_the_least_treatment_separates_the_two_fates(batch):
    m = replace(DEFAULTS, eggs_per_batch=batch)
    least = cuellar.least_clearing_treatment(m)
    assert cuellar.clearance_day(replace(m, factory_eggs=0.99 * least)) is None
    assert cuellar.clearance_day(replace(m, factory_eggs=1.01 * least)) is not None


def test_the_least_treatment_for_a_deadline():
    least = cuellar.least_clearing_treatment(DEFAULTS, within=70)
    assert cuellar.clearance_day(replace(DEFAULTS, factory_eggs=least)) == 70
    assert cuellar.clearance_day(replace(DEFAULTS, factory_eggs=0.999 * least)) == 71


def test_no_treatment_clears_while_untreated_females_live():
    assert cuellar.least_clearing_treatment(DEFAULTS, within=20) == math.inf
    assert cuellar.least_clearing_treatment(replace(DEFAULTS, stop=5)) == math.inf


def test_a_place_that_cannot_sustain_itself_is_already_clear():
    m = replace(DEFAULTS, eggs_per_batch=1.0)
    assert (cuellar.clearance_day(m), cuellar.least_clearing_treatment(m)) == (0, 0)


def test_a_pupal_count_recovers_the_daily_eggs():
    per_female = cuellar.ovipositions_per_female(DEFAULTS) * DEFAULTS.eggs_per_batch
    eggs = cuellar.eggs_from_pupal_count(2 * DEFAULTS.max_output, per_female, pupal_days=2)
    assert eggs == pytest.approx(DEFAULTS.natural_eggs)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cuellar.Parameters(adult_survival=1), "adult_survival must"),
        (lambda: cuellar.Parameters(max_age=3), "max_age must be a whole number, 4 or more"),
        (lambda: cuellar.Parameters(start=5, stop=4), "stop must"),
        (lambda: cuellar.Parameters(aquatic_days=7.5), "aquatic_days must"),
        (lambda: cuellar.table_2(DEFAULTS, 0), "weeks must"),
        (lambda: cuellar.eggs_from_pupal_count(50, 171, pupal_days=0), "pupal_days must"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
