"""All that changes during a run."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.buffers import with_own_buffers
from abm.engine.population import Population, new_population
from abm.engine.rules import Rules
from abm.engine.scratch import BENCH, Scratch
from abm.parameters.pools import MALES
from abm.parameters.programme import Diary, new_diary


class World(NamedTuple):
    population: Population
    diary: Diary
    suitors: Array
    """Within a step, as are the rest: [site, kind], like the eggs."""
    eggs: Array
    tallies: Array
    """[block, stage, kind]: the immatures that have been counted."""


def new_world(rules: Rules) -> World:
    (_, male_kinds, kinds), sites = rules.broods.shape, len(rules.nursery.wet)
    blocks = len(rules.nursery.first_container) - 1
    return World(
        population=new_population(blocks),
        diary=new_diary(rules.programme),
        suitors=np.zeros(sites * male_kinds, np.uint32),
        eggs=np.zeros((sites, kinds)),
        tallies=np.zeros((blocks, MALES, kinds), np.int64),
    )


def new_scratch(rules: Rules) -> Scratch:
    females, male_kinds, _ = rules.broods.shape
    containers = rules.nursery.most_containers
    return Scratch(
        benches=with_own_buffers(BENCH, 1, ("marks", "words")),
        capacity=np.empty(containers),
        load=np.empty((3, containers), np.int64),
        odds=np.empty(containers * len(rules.crowding.strength), np.int64),
        appeal=np.empty(male_kinds),
        couples=np.empty((females, male_kinds), np.int64),
        mix=np.empty(len(rules.newcomers.classes), np.int64),
        aims=np.empty(256, np.uint64),
    )
