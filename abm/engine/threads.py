"""One large run on several threads. Draws are keyed by block, so the result is the same."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

import numpy as np

from abm.arrays import Array
from abm.engine import day
from abm.engine.day import Share
from abm.engine.living import Ledger
from abm.engine.rules import UNCOUNTED, Rules
from abm.engine.scratch import Scratch
from abm.engine.world import new_scratch
from abm.parameters.pools import MALES

WORTH_THREADS = 1_000_000
"""The fewest individuals whose step outlasts the cost of sharing it out."""


class Team:
    def __init__(self, threads: int, rules: Rules, ledger: Ledger, own: Scratch) -> None:
        self._pool, self._ledger, self._own = ThreadPoolExecutor(threads), ledger, own
        record, blocks = ledger.record, len(rules.nursery.first_container) - 1
        self._steps_per_day = rules.steps_per_day
        self._tallies = [
            record._replace(counts=np.zeros_like(record.counts), flows=np.zeros_like(record.flows))
            for _ in range(threads)
        ]
        self._desks = SimpleQueue[tuple[Scratch, Ledger]]()
        for tally in self._tallies:
            self._desks.put((new_scratch(rules), ledger._replace(record=tally)))
        self._ranges = list(_shrinking_ranges(blocks, threads))
        self._treated = rules.treatments.by_step >= 0
        self._immatures_arrive = (rules.newcomers.classes[_arriving_later(rules), 0] < MALES).any()

    def live_a_day(self, today: int, work: Callable[[Scratch, Ledger, Share, int], None]) -> None:
        """`work` does a share of a step. Adults and immatures go side by side where they can."""

        def at_a_free_desk(share: Share, step: int) -> None:
            desk = self._desks.get()
            try:
                work(*desk, share, step)
            finally:
                self._desks.put(desk)

        def side_by_side(step: int, of_adults: int, of_immatures: int) -> None:
            adults = self._pool.submit(work, self._own, self._ledger, Share(of_adults, 0, 0), step)
            shares = [
                self._pool.submit(at_a_free_desk, Share(of_immatures, *each), step)
                for each in self._ranges
            ]
            for each in (adults, *shares):
                each.result()

        last = today * self._steps_per_day
        for step in range(last - self._steps_per_day + 1, last + 1):
            if self._immatures_arrive or self._treated[step]:
                side_by_side(step, day.AGE, day.RIPEN | day.GROW)
                work(self._own, self._ledger, Share(day.MEET, 0, 0), step)
            else:  # the meeting touches no immature but those that emerge
                side_by_side(step, day.AGE, day.RIPEN)
                side_by_side(step, day.MEET, day.GROW)
            side_by_side(step, day.FLY | day.COUNT_ADULTS, day.LAY | day.COUNT_IMMATURES)
        for tally in self._tallies:
            self._ledger.record.counts[today] += tally.counts[today]
            self._ledger.record.flows[today] += tally.flows[today]
        work(self._own, self._ledger, Share(day.CLOSE, 0, 0), last)


def _shrinking_ranges(blocks: int, threads: int) -> Iterator[tuple[int, int]]:
    """Long ones first and short ones last, so that the threads finish together."""
    first = 0
    while first < blocks:
        end = min(
            blocks, first + max((blocks - first) // (2 * threads), blocks // (64 * threads), 1)
        )
        yield first, end
        first = end


def _arriving_later(rules: Rules) -> Array:
    """By class of newcomer: whether it is released or immigrant, and so comes after day 0."""
    return np.repeat(rules.newcomers.flow != UNCOUNTED, np.diff(rules.newcomers.first_class))
