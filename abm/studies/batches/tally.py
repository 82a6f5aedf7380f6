"""The sum of batches. Its size does not depend on how many replicates it holds."""

import numpy as np

from abm.arrays import Array
from abm.studies.batches.jobs import TOTALS, Job, Report
from abm.studies.intervals import exact_interval


class Tally:
    def __init__(self, days: int) -> None:
        self.replicates = 0
        self.by_day: Array = np.zeros(days + 1, np.int64)
        self._sums, self._squares = np.zeros(len(TOTALS)), np.zeros(len(TOTALS))

    def add(self, job: Job, report: Report) -> None:
        self.replicates += job.size
        for day, count in report["events"]:
            self.by_day[day] += count
        self._sums += report["sums"]
        self._squares += report["squares"]

    @property
    def events(self) -> int:
        return int(self.by_day.sum())

    @property
    def share(self) -> float:
        return self.events / self.replicates

    def interval(self, miss: float = 0.05) -> tuple[float, float]:
        return exact_interval(self.events, self.replicates, miss)

    def mean(self, total: str) -> float:
        return float(self._sums[TOTALS.index(total)] / self.replicates)

    def standard_error(self, total: str) -> float:
        if self.replicates < 2:
            return float("nan")
        spread = self._squares[TOTALS.index(total)] / self.replicates - self.mean(total) ** 2
        return float(np.sqrt(max(spread, 0) / (self.replicates - 1)))
