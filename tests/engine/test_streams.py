"""The engine's random words, along every direction in which two of them can be neighbours."""

import numba
import numpy as np
import pytest
from scipy import stats

import abm
from abm.engine.buffers import with_own_buffers
from abm.engine.lottery import doom_alike
from abm.engine.scratch import BENCH, draw_each
from abm.engine.streams import fork, replicate_streams
from tests.helpers import ALPHA, assert_counts_follow

SAMPLE = 2**18
KEY = replicate_streams(1, 0)[1]


@numba.njit
def _words(keys, days, blocks, individuals, benches):
    """[replicate, day, block, individual], forked as the deaths of eggs are."""
    words = np.empty((len(keys), days, blocks, individuals), np.uint32)
    for replicate, day, block in np.ndindex(words.shape[:3]):
        key = keys[replicate, 0], keys[replicate, 1]
        stream = fork(fork(fork(fork(key, day), 1), 3 * block), 1)
        words[replicate, day, block] = draw_each(benches[0], individuals, stream)
    return words


def words_along(direction):
    names = {"replicate": [(1, each) for each in range(SAMPLE // 8)]}
    names["seed"] = [(each, 0) for each in range(SAMPLE // 8)]
    keys = np.array([replicate_streams(*name)[1] for name in names.get(direction, [(1, 0)])])
    sizes = [SAMPLE // 8 if direction == each else 1 for each in ("day", "site")]
    count = SAMPLE if direction == "individual" else 8
    words = _words(keys, *sizes, count, with_own_buffers(BENCH, 1, ("marks", "words")))
    return words.reshape(SAMPLE, 1) if direction == "individual" else words.reshape(-1, 8)


def weakest(words):
    """The p-value of the worst of many tests of uniformity and independence, allowing for all."""
    tests = [
        stats.chisquare(np.bincount(words.ravel() >> bit & 255)).pvalue for bit in (0, 8, 16, 24)
    ]
    for lag in (1, 2, 3, 16):
        pairs = words[: len(words) // (2 * lag) * 2 * lag].reshape(-1, 2, lag * words.shape[1])
        first, second = pairs[:, 0].ravel(), pairs[:, 1].ravel()
        for own, other in ((28, 28), (0, 0), (28, 0), (0, 28), (14, 14)):
            cells = (first >> own & 15) * 16 + (second >> other & 15)
            tests.append(stats.chisquare(np.bincount(cells, minlength=256)).pvalue)
        for bit in range(32):
            tests.append(
                stats.binomtest(int(((first ^ second) >> bit & 1).sum()), len(first)).pvalue
            )
    return min(tests) * len(tests)


@pytest.mark.parametrize("direction", ["individual", "day", "site", "replicate", "seed"])
def test_neighbours_draw_uniformly_and_independently(direction):
    words = words_along(direction)
    assert weakest(words) > ALPHA
    echoing = words.copy()
    echoing[1::100] = words[::100][: len(echoing[1::100])]
    assert weakest(echoing) < ALPHA


def test_a_hash_with_too_little_mixing_would_fail():
    counters = np.arange(SAMPLE, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    assert weakest((counters >> np.uint64(32)).astype(np.uint32)[:, None]) < ALPHA


def test_rare_words_are_as_rare_as_they_should_be():
    """A death rate of one in 4,096 uses the very top of the range."""
    benches = with_own_buffers(BENCH, 1, ("marks", "words"))
    words = _words(np.array([KEY]), 64, 8, 2**15, benches)
    rare = [(words >= 2**32 - 2**20).sum(), (words < 2**20).sum()]
    assert_counts_follow([*rare, words.size - sum(rare)], [1, 1, 4094], wrong=[1.1, 1.1, 4094])


@numba.njit
def _deaths(count, survival, benches, stream):
    doomed = np.zeros(count + 64, np.uint8)
    doom_alike(doomed[:count], survival, benches[0], stream)
    return doomed


def deaths(count, survival):
    benches = with_own_buffers(BENCH, 1, ("marks", "words"))
    doomed = _deaths(count, int(survival * 2**32), benches, KEY)
    assert not doomed[count:].any()
    return doomed[:count]


@pytest.mark.parametrize("survival", [0.001, 0.502, 0.99, 0.999])
def test_shared_odds_are_finer_than_their_first_byte(survival):
    dead, coarse = (deaths(2**23, survival), np.clip(round(survival * 256), 0.01, 255.99) / 256)
    assert_counts_follow(np.bincount(dead), [survival, 1 - survival], wrong=[coarse, 1 - coarse])


@pytest.mark.parametrize("count", [0, 1, 63, 64, 65, 5001])
def test_certain_fates_are_certain(count):
    assert (deaths(count, 0).sum(), deaths(count, 1).sum()) == (count, 0)


@pytest.mark.parametrize("lag", [1, 2, 4, 8])
def test_neighbours_that_share_a_random_number_die_independently(lag):
    def patterns(dead):
        return np.bincount(np.packbits(dead.reshape(-1, 8, lag), axis=1).ravel(), minlength=256)

    dead = deaths(2**22, 0.5)
    assert stats.chisquare(patterns(dead)).pvalue > ALPHA
    dead[lag::48] = dead[::48]
    assert stats.chisquare(patterns(dead)).pvalue < ALPHA


def test_a_million_replicates_share_no_stream():
    """Two streams can overlap only if their second words are equal."""
    names = [*range(1_000_000), *((stage, each) for stage in range(4) for each in range(5_000))]
    keys = np.array([replicate_streams(1, name) for name in names])
    assert len(np.unique(keys)) == keys.size == 4 * len(names)


def test_runs_of_neighbouring_replicates_vary_as_independent_ones_do():
    def worst(values):
        blocks = values.reshape(-1, 200)
        serial = stats.pearsonr(values[:-1], values[1:]).pvalue
        return 3 * min(stats.levene(*blocks).pvalue, stats.f_oneway(*blocks).pvalue, serial)

    daily = abm.run(
        "mgdrive-aedes", overrides={"days": 49, "scale": 0.1}, replicates=4000, seed=1
    ).daily
    females = daily.mated_females[daily.day == 49].to_numpy(float)
    assert worst(females) > ALPHA
    assert worst(females + 0.15 * np.roll(females, 1)) < ALPHA
