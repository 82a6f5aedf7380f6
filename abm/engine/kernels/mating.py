"""Competitive mating."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.pool import Columns, Pool, columns, fill, transfer
from abm.engine.rules import Reach
from abm.engine.scratch import Bench, marked_rows, unmarked
from abm.engine.streams import Stream, fork, uniform
from abm.parameters.biology import Mating, mating_chance

kernel(mating_chance)


class Suitors(NamedTuple):
    number: Array
    """By site and then male kind: the males that are of an age to mate."""
    reach: Reach
    appeal: Array
    """The running total of appeal by male kind, for the female in hand."""


@kernel
def count_suitors(count: Array, males: Pool, rule: Mating) -> None:
    females, male_kinds = rule.attraction.shape
    site, kind, _, age, _ = columns(males)
    fill(count, 0)
    for row in range(len(site)):
        ready = (rule.youngest_male <= age[row]) & (age[row] <= rule.oldest_male)
        count[np.uint64(site[row] * male_kinds + kind[row] - females)] += ready


@kernel
def _weigh(suitors: Suitors, site: int, attraction: Array) -> float:
    """Fill in the appeal of those within reach of a site. Return the mean appeal of a male."""
    reach, males, total = suitors.reach, 0, 0.0
    for male in range(len(attraction)):
        near = 0
        for link in range(reach.first_link[site], reach.first_link[site + 1]):
            near += suitors.number[np.uint64(reach.site[link] * len(attraction) + male)]
        males += near
        total += near * attraction[male]
        suitors.appeal[male] = total
    return total / max(males, 1)


@kernel
def _pick(appeal: Array, draw: float) -> int:
    mark, male = draw * appeal[-1], 0
    for passed in range(len(appeal) - 1):
        male += appeal[passed] <= mark
    return male


@kernel
def mate_virgins(
    virgins: Pool, mated: Pool, suitors: Suitors, rule: Mating, bench: Bench, stream: Stream
) -> Columns:
    """Return the rows of the newly mated."""
    whether, whom = fork(stream, 0), fork(stream, 1)
    site, kind, _, age, _ = columns(virgins)
    brides, at_best = unmarked(bench, len(site)), mating_chance(rule, 1.0)
    for row in range(len(site)):
        draw = uniform(whether, row)
        if age[row] >= rule.youngest_female and draw < at_best:
            acceptance = _weigh(suitors, site[row], rule.attraction[kind[row]])
            if acceptance > 0 and (not rule.meeting or draw < mating_chance(rule, acceptance)):
                brides[row] = 1 + _pick(suitors.appeal, uniform(whom, row))
    rows = marked_rows(bench, brides)
    new = transfer(virgins, rows, mated)
    for index in range(len(rows)):
        new.mate[index] = brides[rows[index]] - 1
    return new


@kernel
def remate(mated: Pool, suitors: Suitors, rule: Mating, stream: Stream) -> None:
    """A female that is about to lay may take a new mate, who fathers all her eggs from then on."""
    whether, whom = fork(stream, 0), fork(stream, 1)
    site, kind, mate, _, wait = columns(mated)
    for row in range(len(site)):
        willing = wait[row] == 0 and uniform(whether, row) < rule.remating
        if willing and _weigh(suitors, site[row], rule.attraction[kind[row]]) > 0:
            mate[row] = _pick(suitors.appeal, uniform(whom, row))
