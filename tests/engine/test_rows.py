"""Packed individuals, and the vector operations on them, against plain NumPy."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import abm
from abm.engine import individual as row
from abm.engine.by_container import add_load, doom_by_container
from abm.engine.census import count_kinds
from abm.engine.pool import DIES, LEAVES, STAYS, copy_leavers, mark_leavers, remove_marked
from abm.engine.population import SITES_PER_BLOCK, copy_in, copy_out, new_pools
from abm.genetics.genome import MAX_GENOTYPES
from abm.landscape.containers import MAX_PER_SITE
from abm.landscape.sites import MAX_SITES
from abm.parameters.pools import NEVER
from abm.roots import root_between

LIMITS = row.PLACES, row.KINDS, row.KINDS, row.STEPS, row.STEPS
READERS = row.place_of, row.kind_of, row.mate_of, row.wait_of, row.age_of


def runs_of(values):
    """Long and short runs, so that both the vector paths and the tails are taken."""
    runs = st.lists(
        st.tuples(st.sampled_from(values), st.sampled_from([1, 2, 17, 70])), max_size=40
    )
    return runs.map(
        lambda pairs: np.array([value for value, n in pairs for _ in range(n)], np.int64)
    )


@given(st.tuples(*(st.sampled_from([0, 1, limit // 2, limit - 1]) for limit in LIMITS)))
def test_every_attribute_survives_packing(attributes):
    one = row.individual(*np.array([attributes]).T)
    assert tuple(read(one)[0] for read in READERS) == attributes


def test_the_stated_limits_fit_in_a_row():
    assert max(MAX_SITES + 1, 2 * SITES_PER_BLOCK * MAX_PER_SITE) <= row.PLACES
    assert MAX_GENOTYPES <= row.KINDS
    assert NEVER < row.STEPS


@numba.njit
def sort_out(pools, fates):
    copy_leavers(pools[0], fates, pools[1])
    return remove_marked(pools[0], fates)


@given(runs_of([STAYS, DIES, LEAVES]))
def test_pools_keep_their_order(fates):
    pools, rows = new_pools(2), np.arange(len(fates))
    copy_in(pools, 0, rows)
    assert sort_out(pools, fates.astype(np.uint8)) == (fates != STAYS).sum()
    assert list(copy_out(pools[0])) == list(rows[fates == STAYS])
    assert list(copy_out(pools[1])) == list(rows[fates == LEAVES])


@numba.njit
def mark_odd(fates, rows):
    mark_leavers(fates, rows, 1, 1)


@given(runs_of([STAYS, DIES]))
def test_only_the_living_leave(fates):
    rows, marks = np.random.default_rng(0).integers(4, size=len(fates)), fates.astype(np.uint8)
    mark_odd(marks, rows)
    assert list(marks) == list(np.where((fates == STAYS) & (rows % 2 == 1), LEAVES, fates))


def test_an_age_can_use_the_sign_bit():
    keys = {"dt": 0.01, "days": 1, "landscape.houses": 1, "landscape.capacity": 10}
    keys |= {"mating.male_min_age": 330, "start.males": 100}
    model = abm.MosquitoModel("aedes-aegypti", overrides=keys, seed=1)
    assert list(model.individuals().age_days) == [330] * 100


@numba.njit
def by_container(rows, draws, survival):
    load, doomed = np.zeros(len(survival), np.int64), np.zeros(len(rows), np.uint8)
    add_load(load, rows)
    doom_by_container(doomed, rows, draws, survival)
    return load, doomed


@given(runs_of([0, 1, 2]))
def test_runs_of_one_container_are_treated_as_single_rows_are(places):
    draws = np.random.default_rng(0).integers(2**32, size=len(places), dtype=np.uint32)
    survival = np.array([0, 2**31, 2**32])
    load, doomed = by_container(
        row.individual(places, 5, 0, 3, np.arange(len(places))), draws, survival
    )
    assert list(load) == list(np.bincount(places, minlength=3))
    assert list(doomed) == list(draws >= survival[places])


@pytest.mark.parametrize("kinds", [1, 2, 4, 5, 6, 8, 9])
def test_the_census_never_overflows_a_field(kinds):
    mixed = np.random.default_rng(0).integers(kinds, size=999)
    kind, counts = np.append(np.full(70_000, kinds - 1), mixed), np.zeros(kinds, np.int64)
    _count(row.individual(7, kind, 3, 2, NEVER - 1 + 0 * kind), counts)
    assert list(counts) == list(np.bincount(kind))


@numba.njit
def _count(rows, counts):
    count_kinds(rows, counts)


@given(st.floats(-50, 50), st.sampled_from([math.atan, math.expm1, lambda x: -(x**3), np.sign]))
def test_roots_are_found(root, shape):
    assert root_between(lambda x: shape(x - root), -400, 200, 1e-9) == pytest.approx(root, abs=1e-9)
