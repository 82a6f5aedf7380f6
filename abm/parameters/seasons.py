"""The life cycle day by day.

The weather is known in advance, so the chance of each duration can be worked out for whoever
starts a stage at each step. Individuals then draw a duration once, as they do without weather.
"""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.errors import InputError
from abm.parameters import weather as climate
from abm.parameters.biology import Biology
from abm.parameters.habitat import blaming
from abm.parameters.pools import EGGS, MALES, NEVER
from abm.scenario.schema import Scenario

_CLOCKS = ("egg", "larva", "pupa", "cycle", "cycle")
_FIRST_WAIT = MALES
_MAX_CELLS = 30_000_000
_NEGLIGIBLE = 1e-7


class Seasons(NamedTuple):
    """With weather each day is a period, and else there is just one. Period 0 is the reference."""

    survival: Array
    """[period, pool, kind]"""
    waits: list[Array]
    """[step of starting, steps]: the chance of each duration, in one row if there is no weather.
    For the three stages, the wait for a first batch, and the wait for the next."""
    classes: list[int]
    """By stage: the ages that must be told apart."""
    water: Array
    """By day: the factor on capacity."""
    pace: Array
    """By day: the factor on larval development. Crowding keeps pace, so a stage suffers as much."""


def tabulate_seasons(scenario: Scenario, biology: Biology, notes: list[str]) -> Seasons:
    durations = [biology.durations.get(pool, np.ones(1)) for pool in range(MALES)]
    usual = [*durations, biology.laying.first_wait, biology.laying.next_wait]
    classes = [biology.age_classes(pool) for pool in range(MALES)]
    if (weather := scenario.weather) is None:
        return Seasons(
            biology.survival[None],
            [each[None] for each in usual],
            classes,
            *np.ones((2, scenario.days + 1)),
        )
    with blaming("weather"):
        days, steps = climate.daily_weather(scenario, weather, notes), biology.steps_per_day
        daily_laying = scenario.oviposition.cycle_days is None
        waits = []
        for index, (chances, clock) in enumerate(zip(usual, _CLOCKS, strict=True)):
            rate = climate.development_rate(clock, days.temperature, weather)
            steady = index > _FIRST_WAIT and daily_laying
            waits.append(_by_starting_step(chances, np.ones(len(rate)) if steady else rate, steps))
        for pool in biology.durations:
            classes[pool] = max(
                classes[pool],
                int((waits[pool].cumsum(axis=1) < 1 - _NEGLIGIBLE).sum(axis=1).max()) + 1,
            )
        if days.rain is not None and weather.dormant and EGGS in biology.durations:
            hatching = 1 - (1 - climate.hatching_chance(days.rain, weather)) ** (1 / steps)
            waits[EGGS] = _with_dormancy(
                waits[EGGS], weather.dormant, np.repeat(hatching[1:], steps)
            )
    exposure = np.ones((len(days.water), *biology.survival.shape))
    exposure[1:, EGGS + 1 :] = climate.relative_death_rate(days.temperature[1:], weather)[
        :, None, None
    ]
    return Seasons(
        biology.survival**exposure,
        waits,
        classes,
        days.water,
        climate.development_rate("larva", days.temperature, weather),
    )


def _by_starting_step(chances: Array, rate: Array, steps_per_day: int) -> Array:
    """A duration is over when the sum of each step's relative rate reaches it."""
    lengths, starts = np.flatnonzero(chances), np.arange((len(rate) - 1) * steps_per_day + 1)
    _require_room(len(starts), len(chances) / rate.min())
    beyond = np.full(int(len(chances) / rate[-1]) + 2, rate[-1])
    clock = np.cumsum([0, *np.repeat(rate[1:], steps_per_day), *beyond])
    taken = np.interp(clock[starts, None] + lengths, clock, np.arange(len(clock))) - starts[:, None]
    taken[0] = lengths
    taken = np.maximum(taken.round(9), lengths > 0)
    table = np.zeros((len(starts), int(taken.max()) + 2))
    rows, whole = starts[:, None], taken.astype(int)
    np.add.at(table, (rows, whole), chances[lengths] * (1 - taken % 1))
    np.add.at(table, (rows, whole + 1), chances[lengths] * (taken % 1))
    return table


def _with_dormancy(ready: Array, dormant: float, hatching: Array) -> Array:
    """`hatching` is a dormant egg's chance in each step from the first. Beyond the run, it is 1."""
    starts, waiting = np.arange(len(ready)), np.zeros(len(ready))
    columns: list[Array] = []
    hatching, dormant_share = np.array([0, *hatching, 1]), dormant * (starts > 0)
    while len(columns) < ready.shape[1] or waiting.max() > _NEGLIGIBLE:
        step = len(columns)
        _require_room(len(ready), step)
        newly = ready[:, step] if step < ready.shape[1] else 0
        waiting += dormant_share * newly
        hatched = waiting * hatching[np.minimum(starts + step, len(hatching) - 1)]
        waiting -= hatched
        columns.append(hatched + (1 - dormant_share) * newly)
    return np.transpose(columns)


def _require_room(starts: int, steps: float) -> None:
    if steps >= NEVER - 2 or starts * steps > _MAX_CELLS:
        raise InputError(
            "stages last too many steps for so long a run. Lengthen dt, shorten days, or raise"
            " dry_hatching."
        )


def hazards_by_start(table: Array, classes: int) -> Array:
    """[step of starting, age]: the chance of leaving a stage at the next step."""
    padded = np.pad(table, ((0, 0), (0, max(0, classes + 1 - table.shape[1]))))
    remaining = padded[:, ::-1].cumsum(axis=1)[:, ::-1][:, 1 : classes + 1]
    return np.where(remaining > 0, padded[:, 1 : classes + 1] / np.maximum(remaining, 1e-300), 1)
