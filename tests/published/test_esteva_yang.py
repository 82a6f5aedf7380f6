import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calibration.published import esteva_yang_2005 as constant
from calibration.published import esteva_yang_logistic as logistic

DEATHS = ("mu_A", "mu_I", "mu_F", "mu_U", "mu_M", "mu_T")
# Table 1 repeats its values, which would hide one rate used in place of another.
LIFE_CYCLE = {
    "phi": st.floats(0.05, 30),
    "gamma": st.floats(0.03, 0.3),
    "r": st.floats(0.2, 0.8),
    "beta": st.floats(0.2, 3),
    "p": st.floats(0, 1),
    "q": st.floats(0, 1),
    "C": st.floats(10, 1e6),
    **dict.fromkeys(DEATHS, st.floats(0.02, 0.3)),
}
UNEVEN = {"phi": 9.0, "r": 0.4, "beta": 0.8, "p": 0.9, "q": 0.6} | dict(
    zip(DEATHS, (0.04, 0.06, 0.07, 0.08, 0.11, 0.13), strict=True)
)
examples = settings(max_examples=25, deadline=None, derandomize=True)


def states(run):
    return run.drop(columns="day").to_numpy()


def assert_equilibria_stay_put(model, m):
    for point in model.equilibria(m).values():
        last = states(model.simulate(m, 5, initial=point.state))[-1]
        assert last == pytest.approx(astuple(point.state), rel=1e-6, abs=1e-9 * m.C)


@examples
@given(st.builds(constant.Parameters, alpha=st.floats(0.1, 500), **LIFE_CYCLE))
def test_equilibria_under_constant_release_stay_put(m):
    assert_equilibria_stay_put(constant, m)


@examples
@given(st.builds(logistic.Parameters, alpha=st.floats(0, 1), K=st.floats(1, 5000), **LIFE_CYCLE))
def test_equilibria_under_logistic_recruitment_stay_put(m):
    assert_equilibria_stay_put(logistic, m)


@pytest.mark.parametrize(
    ("model", "name"), [(constant, "P1+"), (constant, "P1-"), (logistic, "P3+"), (logistic, "P3-")]
)
def test_eigenvalues_match_the_growth_of_small_disturbances(model, name):
    m = model.Parameters(**UNEVEN)
    point = model.equilibria(m)[name]

    def next_day(field, change):
        initial = replace(point.state, **{field: getattr(point.state, field) + change})
        return states(model.simulate(m, 1, initial=initial))[-1]

    flow = [(next_day(field, 0.01) - next_day(field, -0.01)) / 0.02 for field in vars(point.state)]
    expected = np.sort_complex(np.exp(point.eigenvalues))
    assert np.sort_complex(np.linalg.eigvals(flow)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("model", "m", "upper"),
    [
        (constant, constant.Parameters(**UNEVEN), "P1+"),
        (logistic, logistic.Parameters(K=5000, **UNEVEN), "P3+"),
    ],
)
def test_the_thresholds_agree_on_where_coexistence_ends(model, m, upper):
    at = replace(m, alpha=m.alpha_critical)
    assert (at.S, at.R_critical) == pytest.approx((m.S_critical, m.R))
    for vary, values in (
        ("alpha", m.alpha_critical * np.array([0.999, 1.001])),
        ("R", m.R_critical * np.array([1.001, 0.999])),
    ):
        branches = model.bifurcation(m, vary, values)
        assert branches.loc[branches["equilibrium"] == upper, vary].tolist() == [values[0]]


@pytest.mark.parametrize(("start", "stop"), [(1, 10), (200, 200), (50, None), (400, None)])
def test_sterile_males_follow_the_release_window(start, stop):
    m, day = constant.Parameters(), np.arange(301)
    opened, closed = np.maximum(day - (start - 1), 0), np.maximum(day - (stop or 300), 0)
    expected = m.alpha / m.mu_T * (np.exp(-m.mu_T * closed) - np.exp(-m.mu_T * opened))
    run = constant.simulate(m, 300, start=start, stop=stop)
    assert run["released_males"].to_numpy() == pytest.approx(expected, abs=1e-4)


def test_sterile_males_grow_logistically():
    m = logistic.Parameters()
    run = logistic.simulate(m, 150)
    limit = m.sterile_equilibrium
    expected = limit / (1 + (limit - 1) * np.exp(-(m.alpha - m.mu_T) * run["day"].to_numpy()))
    assert run["released_males"].to_numpy() == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("compartment", ["immatures", "fertile_females"])
def test_the_basin_boundary_separates_the_two_fates(compartment):
    m = constant.Parameters(**UNEVEN)
    points, boundary = constant.equilibria(m), constant.basin_boundary(m, compartment)
    for factor, fate in ((0.999, "P0"), (1.001, "P1+")):
        initial = replace(points["P0"].state, **{compartment: factor * boundary})
        last = states(constant.simulate(m, 3000, initial=initial))[-1]
        assert last == pytest.approx(astuple(points[fate].state), abs=1e-3)


def test_basin_boundary_at_the_extremes():
    m = constant.Parameters()
    assert constant.basin_boundary(replace(m, alpha=300)) == math.inf
    assert constant.basin_boundary(m, others=constant.equilibria(m)["P1+"].state) == 0
    assert constant.basin_boundary(replace(m, alpha=0)) < 1e-5


def test_a_population_that_cannot_replace_itself_needs_no_release():
    m = constant.Parameters(phi=0.1)
    assert m.alpha_critical == 0
    assert list(constant.equilibria(m)) == ["P0"]
    assert constant.simulate(m, 10)["immatures"].max() == 0


def test_logistic_table_1_holds_for_other_parameters():
    table = logistic.table_1(logistic.Parameters(K=4000, **UNEVEN))
    assert table["stable"].tolist() == [("P0",), ("P1",), ("P2",), ("P2", "P3+")]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: replace(m, p=1.2), "p must be a number from 0 to 1"),
        (lambda m: replace(m, r=1), "r must be a number above 0 and below 1"),
        (lambda m: constant.State(immatures=-1), "immatures must"),
        (lambda m: constant.simulate(m, 9, start=5, stop=4), "stop must"),
        (lambda m: constant.bifurcation(m, "K", [1]), "vary must be one of R, phi"),
        (lambda m: constant.basin_boundary(m, "released_males"), "compartment must"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call(constant.Parameters())
