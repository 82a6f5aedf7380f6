import math
from dataclasses import replace

import numpy as np
import pytest

from calibration.published import white_2010 as white
from calibration.validation.papers._white_2010_by_steps import solve_by_steps

STABLE = white.Parameters()
CYCLIC = white.Parameters(strain="ridl", r=1.5, beta=1.0)
OTHER = white.Parameters(
    r=2.0, beta=0.7, alpha=0.03, E=4.0, T=11.3, mu=0.2, mu_released=0.35, c=0.6, theta=2.5
)


@pytest.mark.parametrize("m", [STABLE, OTHER, replace(STABLE, T=0.3), replace(STABLE, T=400.0)])
def test_the_equilibrium_stays_put(m):
    assert white.simulate(m, 500)["females"].to_numpy() == pytest.approx(m.equilibrium)


@pytest.mark.parametrize("strain", ["sit", "ridl"])
def test_a_second_solver_agrees_away_from_the_papers_parameters(strain):
    m = replace(OTHER, strain=strain)
    run = white.simulate(m, 150, every=4.37, history=0.6 * m.equilibrium)
    solution = solve_by_steps(m, 150, every=4.37, history=0.6)
    expected = [solution(day)[0] for day in run["day"]]
    assert run["females"].to_numpy() / m.equilibrium == pytest.approx(expected, abs=1e-4)


def test_a_release_shows_on_its_day_and_acts_one_generation_later():
    run = white.simulate(OTHER, 40, times=[10])
    since = run["day"].to_numpy() - 10
    males = (since >= 0) * OTHER.theta * OTHER.equilibrium * np.exp(-OTHER.mu_released * since)
    assert run["released_males"].to_numpy() == pytest.approx(males)
    changed = ~np.isclose(run["females"], OTHER.equilibrium)
    assert changed.argmax() == math.ceil(10 + OTHER.T)


@pytest.mark.parametrize(
    ("schedule", "times"),
    [
        ({"every": 20}, [60, 20, 40]),
        ({"every": 7, "start": 0, "stop": 14}, [0, 7, 14]),
        ({"every": 0.1, "stop": 0.3}, [0.1, 0.2, 0.3]),
        ({"every": 7, "start": 100}, []),
    ],
)
def test_a_schedule_is_the_same_as_its_list_of_times(schedule, times):
    listed = white.simulate(STABLE, 60, times=times).to_numpy()
    assert white.simulate(STABLE, 60, **schedule).to_numpy() == pytest.approx(listed)


def test_an_empty_place_stays_empty():
    assert (white.simulate(STABLE, 60, every=7, history=0)["females"] == 0).all()


@pytest.mark.parametrize(("factor", "stable"), [(0.97, True), (1.03, False)])
def test_oscillations_grow_only_beyond_the_critical_delay(factor, stable):
    m = replace(OTHER, beta=1.3)
    m = replace(m, T=factor * m.critical_delay)
    females = white.simulate(m, 1000, history=1.001 * m.equilibrium)["females"]
    assert m.stable == stable == (np.ptp(females[900:]) < np.ptp(females[100:200]))


def test_the_eradication_interval_separates_the_two_fates():
    interval = white.eradication_interval(OTHER)
    below, above = white.frequency_sweep(OTHER, [0.98 * interval, 1.02 * interval])["mean"]
    assert below < 1e-6 < 0.05 < above


def test_males_that_never_mate_never_eradicate():
    assert white.eradication_interval(replace(STABLE, c=0), days=200) == 0


def test_a_fixed_budget_scales_each_release():
    fixed = white.frequency_sweep(STABLE, [14], theta_per_day=0.25, days=500)
    assert fixed.equals(white.frequency_sweep(replace(STABLE, theta=3.5), [14], days=500))


def test_the_release_effect_is_a_ratio_of_areas():
    run = white.release_effect(CYCLIC, 18, 100)
    areas = np.trapezoid(run["females"]) / np.trapezoid(run["uncontrolled"])
    assert run["effect"].iloc[-1] == pytest.approx(areas, abs=1e-3)
    assert run["effect"].to_numpy()[:19] == pytest.approx(1)
    assert areas < 0.95


def test_the_effect_of_timing_repeats_with_the_cycle():
    period = white.cycle(CYCLIC).period
    first, second = white.timing_sweep(CYCLIC, [10, 10 + period])["least_effect"]
    assert first == pytest.approx(second, abs=1e-4)


def test_best_releases_start_from_a_peak_and_first_fall_before_the_trough():
    cycle, run = white.cycle(CYCLIC), white.best_releases(CYCLIC, 2, days=0)
    first, second = run.loc[run["release"], "day"]
    assert run["females"][0] == pytest.approx(cycle.maximum * CYCLIC.equilibrium, rel=1e-4)
    assert 0 < first < cycle.peak_to_trough
    assert run["day"].iloc[-1] >= second + cycle.period


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: white.Parameters(r=0.1), "must exceed mu"),
        (lambda: white.Parameters(beta=0.001), "out of numerical range"),
        (lambda: white.simulate(STABLE, 9, every=0), "every must"),
        (lambda: white.simulate(STABLE, 9, every=1, times=[1]), "not both"),
        (lambda: white.simulate(STABLE, 9, start=1), "need every"),
        (lambda: white.simulate(STABLE, 9, every=1, start=5, stop=4), "before start"),
        (lambda: white.simulate(STABLE, 9, times=[-1]), "times must"),
        (lambda: white.frequency_sweep(STABLE, [60], days=100), "at least twice"),
        (lambda: white.timing_sweep(STABLE), "do not cycle"),
        (lambda: white.best_releases(CYCLIC, 0), "count must"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
