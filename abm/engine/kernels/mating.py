"""Competitive mating."""

import numpy as np

from abm.arrays import Array
from abm.engine.choices import Choices, choose_each
from abm.engine.compiling import kernel
from abm.engine.pool import Pool, marked_rows, transfer, unmarked
from abm.engine.rules import FIRST_WAIT, Reach
from abm.engine.streams import Stream, fork, uniform
from abm.parameters.biology import Mating, mating_chance

kernel(mating_chance)


@kernel
def count_suitors(males: Pool, sites: int, rule: Mating) -> Array:
    """[site, male kind]: the males that are of an age to mate."""
    females, male_kinds = rule.attraction.shape
    suitors = np.zeros(sites * male_kinds, np.int64).reshape(sites, male_kinds)
    site, kind, age = males.place, males.kind, males.age
    for row in range(males.size):
        ready = (rule.youngest_male <= age[row]) & (age[row] <= rule.oldest_male)
        suitors[site[row], kind[row] - females] += ready
    return suitors


@kernel
def _weigh(
    appeal: Array, suitors: Array, reach: Reach, site: int, attraction: Array, female: int
) -> float:
    """Fill in the running total of appeal, by male kind. Return the mean appeal of a male."""
    males, total = 0, 0.0
    for male in range(len(appeal)):
        near = 0
        for link in range(reach.first_link[site], reach.first_link[site + 1]):
            near += suitors[reach.site[link], male]
        males += near
        total += near * attraction[female, male]
        appeal[male] = total
    return total / max(males, 1)


@kernel
def _pick(appeal: Array, draw: float) -> int:
    mark, male = draw * appeal[-1], 0
    for passed in range(len(appeal) - 1):
        male += appeal[passed] <= mark
    return male


@kernel
def mate_virgins(
    virgins: Pool,
    mated: Pool,
    suitors: Array,
    reach: Reach,
    rule: Mating,
    waits: Choices,
    stream: Stream,
) -> None:
    whether, whom = fork(stream, 0), fork(stream, 1)
    site, kind, age = virgins.place, virgins.kind, virgins.age
    appeal = np.empty(suitors.shape[1], np.float64)
    brides, grooms = unmarked(virgins), unmarked(virgins)
    for row in range(virgins.size):
        if age[row] >= rule.youngest_female:
            acceptance = _weigh(appeal, suitors, reach, site[row], rule.attraction, kind[row])
            if acceptance > 0 and uniform(whether, row) < mating_chance(rule, acceptance):
                brides[row], grooms[row] = 1, _pick(appeal, uniform(whom, row))
    rows = marked_rows(brides)
    first = transfer(virgins, rows, mated)
    mate = mated.mate[first:]
    for index in range(len(rows)):
        mate[index] = grooms[rows[index]]
    choose_each(mated.wait[first : mated.size], waits, FIRST_WAIT, fork(stream, 2))


@kernel
def remate(mated: Pool, suitors: Array, reach: Reach, rule: Mating, stream: Stream) -> None:
    """A female that is about to lay may take a new mate, who fathers all her eggs from then on."""
    whether, whom = fork(stream, 0), fork(stream, 1)
    site, kind, mate, wait = mated.place, mated.kind, mated.mate, mated.wait
    appeal = np.empty(suitors.shape[1], np.float64)
    for row in range(mated.size):
        willing = wait[row] == 0 and uniform(whether, row) < rule.remating
        if willing and _weigh(appeal, suitors, reach, site[row], rule.attraction, kind[row]) > 0:
            mate[row] = _pick(appeal, uniform(whom, row))
