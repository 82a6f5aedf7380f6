"""Scores: weighted counts that are kept each day, and that can stop a run. Both engines use it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.parameters.kinds import Kinds
from abm.parameters.pools import POOLS


class Score(NamedTuple):
    weights: Array
    """Broadcast to [pool, kind]."""
    couples: Array | float = 0.0
    """More weight for mated females, broadcast to [female, mate]."""
    low: float = -np.inf
    """A run stops when the score is below this or above `high`, from `first_day` on."""
    high: float = np.inf
    first_day: int = 0


class Watch(NamedTuple):
    """The fields of several scores, each by score."""

    weights: Array
    couples: Array
    low: Array
    high: Array
    first_day: Array


def watching(kinds: Kinds, scores: Sequence[Score]) -> Watch:
    shapes = (len(POOLS), len(kinds)), (kinds.females, len(kinds) - kinds.females), (), (), ()
    fields = [np.zeros((len(scores), *shape)) for shape in shapes]
    for index, score in enumerate(scores):
        for field, value in zip(fields, score, strict=True):
            field[index] = value
    return Watch(*fields)


def keep_score(watch: Watch, counts: Array, couples: Array, scores: Array) -> None:
    for score in range(len(scores)):
        total = 0.0
        for pool in range(counts.shape[0]):
            for kind in range(counts.shape[1]):
                total += watch.weights[score, pool, kind] * counts[pool, kind]
        for female in range(couples.shape[0]):
            for mate in range(couples.shape[1]):
                total += watch.couples[score, female, mate] * couples[female, mate]
        scores[score] = total


def is_triggered(watch: Watch, scores: Array, day: int) -> bool:
    triggered = False
    for score in range(len(scores)):
        within = watch.low[score] <= scores[score] <= watch.high[score]
        triggered |= day >= watch.first_day[score] and not within
    return bool(triggered)
