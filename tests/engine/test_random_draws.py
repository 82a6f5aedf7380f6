import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from abm.engine.choices import choose, dense_choices
from abm.engine.poisson import poisson
from abm.engine.streams import fork, replicate_streams, uniform, word
from tests.helpers import assert_counts_follow, assert_sample_follows, simulated

KEY = replicate_streams(1, 0)[1]


@numba.njit
def uniforms(stream, label, count):
    return np.array([uniform(fork(stream, label), counter) for counter in range(count)])


@numba.njit
def poissons(mean, stream, count):
    return np.array([poisson(mean, fork(stream, label)) for label in range(count)])


@numba.njit
def chosen(choices, table, stream, count):
    return np.array([choose(choices, table, word(stream, counter)) for counter in range(count)])


def test_uniform_draws_are_uniform():
    counts = np.bincount((uniforms(KEY, 0, 1_000_000) * 100).astype(int))
    assert_counts_follow(counts, np.ones(100), wrong=np.linspace(0.97, 1.03, 100))


@pytest.mark.parametrize("mean", [0.05, 1.0, 9.9, 10.0, 47.0, 5_000.0])
def test_poisson_counts(mean):
    shifted = stats.poisson(mean + 0.03 * mean**0.5)
    assert_sample_follows(poissons(mean, KEY, 300_000), stats.poisson(mean), wrong=shifted)


def test_weighted_choice():
    weights = np.array([0, 5, 0.02, 1, 0, 3, 12])
    draws = chosen(dense_choices([np.ones(3), weights]), 1, KEY, 400_000)
    assert_counts_follow(np.bincount(draws), weights, wrong=weights**1.03)


@given(st.lists(st.floats(1e-6, 1e6), min_size=1, max_size=30))
def test_alias_tables_hold_exactly_the_weights(weights):
    slots = dense_choices([np.array(weights)]).slots
    own, alias = (((slots >> shift) % 2**18).astype(int) for shift in (0, 18))
    kept = (slots >> 36) / 2**28
    chances = np.bincount(own, kept, len(weights)) + np.bincount(alias, 1 - kept, len(weights))
    assert chances / len(weights) == pytest.approx(np.array(weights) / sum(weights), abs=1e-8)


@settings(max_examples=25)
@given(st.integers(0, 10**5), st.lists(st.integers(1, 6), min_size=1, max_size=12))
def test_a_whole_release_is_shared_out_exactly(count, points):
    release = {"strain": "wild", "count": count, "where": {"sites": points}}
    sites = simulated({"releases.main": release, "landscape.houses": 6, "days": 1}).sites
    released, shares = sites.query("day == 0").released_males, np.bincount(points, minlength=7)[1:]
    assert released.sum() == count
    assert np.abs(released - count * shares / len(points)).max() < 1 + 1e-6


def test_a_fraction_of_a_mosquito_is_a_chance_of_one():
    release = {"strain": "wild", "count": 0.3, "every": 1}
    daily = simulated({"releases.main": release, "scale": 1, "days": 200}, replicates=100).daily
    assert_sample_follows(daily.released, stats.bernoulli(0.3), wrong=stats.bernoulli(0.33))
