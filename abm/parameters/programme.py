"""When each arrival is due, and how large it is, given what a run has seen. Both engines use it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.parameters.arrivals import Arrival
from abm.parameters.pools import MALES, MATED, VIRGINS

UNCONDITIONAL, ABOVE, BELOW, PEAK, TROUGH = range(5)
_TRIGGERS = (None, "above", "below", "peak", "trough")
_WAITING = -1
_WILD_MALES = 0


class Programme(NamedTuple):
    steps_per_day: int
    step: Array
    """By event, as are its amount and visits. Each arrival's events are together, in order."""
    amount: Array
    visits: Array
    first_event: Array
    """By arrival, as are the rest, with one more for the end."""
    follows: Array
    """Whether an amount is for each living wild male."""
    most: Array
    trigger: Array
    level: Array
    """Wild females to pass; or for a peak or trough, the factor by which they must turn."""
    armed_on: Array
    wild_males: float
    """Expected on day 0."""


class Diary(NamedTuple):
    """A run's place in the programme."""

    next_event: Array
    """By arrival, as are the rest but the last."""
    delay: Array
    """Steps by which its events are put off."""
    near: Array
    """The extreme that comes before the peak or trough sought, and the best candidate since."""
    far: Array
    far_day: Array
    seen: Array
    """The wild males at the last census."""


def tabulate_programme(
    arrivals: Sequence[Arrival], steps_per_day: int, wild_males: float
) -> Programme:
    def joined(field: str, dtype: type) -> Array:
        return np.concatenate([[], *(getattr(each, field) for each in arrivals)]).astype(dtype)

    return Programme(
        steps_per_day=steps_per_day,
        step=joined("steps", np.int64),
        amount=np.concatenate(
            [[], *(each.amounts / (wild_males if each.follows else 1) for each in arrivals)]
        ),
        visits=joined("visits", np.int64),
        first_event=np.cumsum([0, *(len(each.steps) for each in arrivals)], dtype=np.int64),
        follows=np.array([each.follows for each in arrivals], bool),
        most=np.array([each.most for each in arrivals], float),
        trigger=np.array([_TRIGGERS.index(each.trigger.when) for each in arrivals], np.int64),
        level=np.array([each.trigger.level for each in arrivals], float),
        armed_on=np.array([each.trigger.armed_on for each in arrivals], float),
        wild_males=wild_males,
    )


def new_diary(programme: Programme) -> Diary:
    arrivals = len(programme.trigger)
    return Diary(
        next_event=programme.first_event[:-1].copy(),
        delay=np.where(programme.trigger == UNCONDITIONAL, 0, _WAITING),
        near=np.full(arrivals, np.inf),
        far=np.zeros(arrivals),
        far_day=np.full(arrivals, _WAITING),
        seen=np.array([programme.wild_males]),
    )


def next_due(programme: Programme, diary: Diary, arrival: int, step: int) -> tuple[float, int]:
    """The amount and the visits that are due at this step, which are then ticked off."""
    amount, visits, delay = 0.0, 0, diary.delay[arrival]
    event, end = diary.next_event[arrival], programme.first_event[arrival + 1]
    while delay != _WAITING and event < end and programme.step[event] + delay <= step:
        each = diary.seen[_WILD_MALES] if programme.follows[arrival] else 1.0
        amount += min(programme.amount[event] * each, programme.most[arrival])
        visits += programme.visits[event]
        event += 1
    diary.next_event[arrival] = event
    return amount, visits


def observe(programme: Programme, diary: Diary, counts: Array, released: Array, day: int) -> None:
    """Take in a day's census, and start the releases whose trigger it meets."""
    males = females = 0.0
    for kind in range(len(released)):
        if not released[kind]:
            males += counts[MALES, kind]
            females += counts[VIRGINS, kind] + counts[MATED, kind]
    diary.seen[_WILD_MALES] = males
    for arrival in range(len(diary.delay)):
        first = programme.first_event[arrival]
        if diary.delay[arrival] != _WAITING or day < programme.armed_on[arrival]:
            continue
        origin = trigger_day(
            programme.trigger[arrival], programme.level[arrival], diary, arrival, females, day
        )
        if origin != _WAITING and first < programme.first_event[arrival + 1]:
            soonest = day * programme.steps_per_day + 1 - programme.step[first]
            diary.delay[arrival] = max(origin * programme.steps_per_day, soonest)


def trigger_day(
    trigger: int, level: float, diary: Diary, arrival: int, females: float, day: int
) -> int:
    """The day from which a release's timetable counts, once that is known."""
    if trigger in (ABOVE, BELOW):
        return day if (females > level if trigger == ABOVE else females < level) else _WAITING
    # A trough is a peak of the reciprocal. A peak needs a rise and then a fall, both beyond noise.
    height = females if trigger == PEAK else 1 / max(females, 1e-300)
    diary.near[arrival] = min(diary.near[arrival], height)
    if height > diary.near[arrival] * level and height > diary.far[arrival]:
        diary.far[arrival], diary.far_day[arrival] = height, day
    return diary.far_day[arrival] if height * level < diary.far[arrival] else _WAITING
