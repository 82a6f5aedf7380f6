"""Counter-based random numbers: a draw depends on its stream and its counter alone.

The mixing function is SplitMix64's (Steele, Lea & Flood 2014), with a second key word added
half-way so that streams do not overlap.
"""

import numpy as np

from abm.engine.compiling import kernel

Stream = tuple[np.uint64, np.uint64]
Replicate = int | tuple[int, ...]
"""A number, with more for the stages and copies of a study."""

_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)


def replicate_streams(seed: int, replicate: Replicate) -> tuple[Stream, Stream]:
    """One stream for a replicate's founders, and one for its days."""
    name = replicate if isinstance(replicate, tuple) else (replicate,)
    words = np.random.SeedSequence(seed, spawn_key=name).generate_state(4, np.uint64)
    return (words[0], words[1]), (words[2], words[3])


@kernel
def bits(stream: Stream, counter: int) -> np.uint64:
    mixed = stream[0] + np.uint64(counter) * _STRIDE
    mixed = ((mixed ^ (mixed >> np.uint64(30))) * _FIRST) ^ stream[1]
    mixed = (mixed ^ (mixed >> np.uint64(27))) * _SECOND
    return mixed ^ (mixed >> np.uint64(31))


@kernel
def word(stream: Stream, counter: int) -> np.uint32:
    return np.uint32(bits(stream, counter))


@kernel
def uniform(stream: Stream, counter: int) -> float:
    """From 0 up to, but never, 1."""
    return np.int64(bits(stream, counter) >> np.uint64(11)) * 2.0**-53


@kernel
def fork(stream: Stream, label: int) -> Stream:
    """An independent stream. Its key comes from negative counters, which no draw uses."""
    return bits(stream, -2 * label - 1), bits(stream, -2 * label - 2)
