"""Competitive mating."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.individual import age_of, kind_of, place_of, wait_of, with_mate
from abm.engine.pool import LEAVES, fill
from abm.engine.rules import Reach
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
def count_suitors(count: Array, males: Array, rule: Mating) -> None:
    females, male_kinds = rule.attraction.shape
    fill(count, 0)
    for male in males:
        ready = (rule.youngest_male <= age_of(male)) & (age_of(male) <= rule.oldest_male)
        count[np.uint64(place_of(male) * male_kinds + kind_of(male) - females)] += ready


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
    fates: Array, virgins: Array, suitors: Suitors, rule: Mating, stream: Stream
) -> None:
    """Those that take a mate leave the virgins."""
    whether, whom, at_best = fork(stream, 0), fork(stream, 1), mating_chance(rule, 1.0)
    for row, female in enumerate(virgins):
        draw = uniform(whether, row)
        if age_of(female) >= rule.youngest_female and draw < at_best:
            acceptance = _weigh(suitors, place_of(female), rule.attraction[kind_of(female)])
            if acceptance > 0 and (not rule.meeting or draw < mating_chance(rule, acceptance)):
                virgins[row] = with_mate(female, _pick(suitors.appeal, uniform(whom, row)))
                fates[row] = LEAVES


@kernel
def remate(mated: Array, suitors: Suitors, rule: Mating, stream: Stream) -> None:
    """A female that is about to lay may take a new mate, who fathers all her eggs from then on."""
    whether, whom = fork(stream, 0), fork(stream, 1)
    for row, female in enumerate(mated):
        willing = wait_of(female) == 0 and uniform(whether, row) < rule.remating
        if willing and _weigh(suitors, place_of(female), rule.attraction[kind_of(female)]) > 0:
            mated[row] = with_mate(female, _pick(suitors.appeal, uniform(whom, row)))
