"""The smallest release, or the shortest programme, that reaches a stated chance."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache
from math import ceil, log
from numbers import Real
from typing import Any

import pandas as pd

from abm.errors import InputError, quoted, suggest
from abm.scenario.posterior import refuse_drawn
from abm.scenario.schema import Scenario
from abm.studies import memory
from abm.studies.batches.conduct import Study
from abm.studies.batches.jobs import Case, Report
from abm.studies.batches.runner import Runner
from abm.studies.batches.tally import Tally
from abm.studies.criteria import Question
from abm.studies.doses import DOUBLING, Doses, list_doses, obstacles
from abm.studies.intervals import exact_interval
from abm.studies.options import MAX_REPLICATES, whole_number
from abm.studies.outcome import Outcome, begin_summary, plain
from abm.studies.prepare import prepare
from abm.studies.price import describe_price, is_adaptive, price
from abm.words import counted, percent

_FLOOD = 10
_VARIED = ("size", "duration")
_SEARCH_STAGE, _FIRST_LOOK, _MOST_CONFIRMATIONS = 1, 24, 6


def dose_study(
    scenario: Scenario,
    question: Question,
    probability: float,
    vary: str,
    release: str,
    replicates: int | None,
) -> Study:
    if not isinstance(probability, Real) or not 0 < float(probability) <= 0.9999:
        raise InputError(
            "probability should be above 0 and at most 0.9999, such as 0.95, not"
            f" {quoted(probability)}."
        )
    if vary not in _VARIED:
        raise InputError(f"vary cannot be {quoted(vary)}. {suggest(str(vary), _VARIED)}")
    if question.outcome in ("loss", "rebound"):
        raise InputError(f"A larger release does not make {question.outcome} likelier. Use sweep.")
    doses, target = list_doses(scenario, release, vary), float(probability)
    refuse_drawn(scenario, [doses.key])
    least = ceil(log(0.025) / log(target))
    usual = max(400, ceil(round(40 / (1 - target), 6)))
    count = whole_number(
        f"To confirm a chance of {target:g}, replicates",
        usual if replicates is None else replicates,
        least,
        MAX_REPLICATES,
    )
    settings = {
        **question._asdict(),
        "probability": target,
        "vary": vary,
        "release": release,
        "replicates": count,
    }
    return Study(
        "dose",
        scenario,
        settings,
        lambda runner: _Search(doses, question, target, count, runner).answer(),
    )


class _Search:
    def __init__(
        self, doses: Doses, question: Question, target: float, replicates: int, runner: Runner
    ) -> None:
        self.doses, self.target, self.replicates, self.runner = doses, target, replicates, runner
        self.case: Callable[[int], Case] = cache(
            lambda index: Case(doses.scenario(index), question, not is_adaptive(doses.base))
        )
        self.twin: Callable[[int], Report] = cache(lambda index: runner.twin(self.case(index)))
        self.searched: dict[int, Tally] = {}
        self.confirmed: dict[int, Tally] = {}
        self.top = len(doses.values) - 1
        # Aim a little above what confirmation needs, so that it usually passes.
        needed = bisect_left(
            range(replicates), True, key=lambda k: exact_interval(k, replicates)[0] >= target
        )
        self.aim = min(
            needed / replicates + 0.5 * (needed / replicates - target), 1 - 0.2 / replicates
        )

    def answer(self) -> Outcome:
        setup = prepare(self.doses.base, self.runner.progress, individuals=True)
        self.runner.progress.begin("Searching the mean field", None)
        threshold = self._mean_field_threshold()
        self.top = self._highest_worth_trying(threshold)
        found = self._search(self.top - 2 * DOUBLING if threshold is None else threshold)
        found = None if found is None else self._confirm(found)
        index = self.top if found is None else found
        tally = self.confirmed.get(index) or self._sample(index, _FIRST_LOOK)
        (low, high), twin = tally.interval(), self.twin(index)
        spent = (
            tally.mean(each) if is_adaptive(self.doses.base) else twin[each]
            for each in ("released", "visits")
        )
        summary = begin_summary("dose", setup, self.runner.seed) | {
            "event": self.case(index).tables.criterion.words,
            "target": self.target,
            "key": self.doses.key,
            "unit": self.doses.unit,
            "reached": found is not None,
            "dose": None if found is None else self.doses.values[found],
            "largest_tried": self.doses.values[max(self.searched | self.confirmed)],
            "probability": tally.share,
            "low": plain(low),
            "high": plain(high),
            "replicates": tally.replicates,
            "mean_field_dose": None if threshold is None else self.doses.values[threshold],
            "obstacles": (
                []
                if found is not None
                else obstacles(
                    self.case(index).tables.setup,
                    self.doses,
                    self.case(index).question.outcome,
                    twin,
                )
            ),
            "price": price(self.doses.base, *spent),
        }
        summary["answer"] = list(_describe(summary, self.doses, index))
        return Outcome(self.doses.base, summary, {"response": self._response()})

    def _mean_field_threshold(self) -> int | None:
        index = bisect_left(
            range(self.top + 1), True, key=lambda each: self.twin(each)["day"] is not None
        )
        return index if index <= self.top else None

    def _highest_worth_trying(self, threshold: int | None) -> int:
        """Well past the dose beyond which the mean field gains little, and within memory."""
        if not self.doses.is_size:
            return self.top
        none, most = (self.twin(each)["female_days"] for each in (0, self.top))
        near_best = most + 0.01 * abs(none - most)
        enough = threshold or bisect_left(
            range(self.top), True, key=lambda each: self.twin(each)["female_days"] <= near_best
        )
        if threshold is None and (most >= none or self.case(0).question.outcome == "fixation"):
            # Replacement need not lower the population, so go by the numbers released.
            flood = _FLOOD * self.twin(0)["peak"]
            enough = bisect_left(
                range(self.top), True, key=lambda each: self.twin(each)["released"] > flood
            )
        candidates, room = range(min(self.top, enough + 3 * DOUBLING) + 1), memory.free_bytes() / 2
        return max(
            0,
            bisect_left(
                candidates,
                True,
                key=lambda each: self.twin(each)["peak"] * memory.BYTES_PER_INDIVIDUAL > room,
            )
            - 1,
        )

    def _search(self, guess: int) -> int | None:
        """Step away from the guess until the answer is bracketed, and then halve the bracket."""
        index = min(max(guess, 0), self.top) if self.doses.is_size or guess >= 0 else self.top
        low, high = -1, self.top + 1
        stride = DOUBLING if self.doses.is_size else max(1, self.top // 6)
        while high - low > 1:
            low, high = (low, index) if self._suffices(index) else (index, high)
            if low < 0:
                index, stride = max(high - stride, 0), stride * 3 // 2 + 1
            else:
                index = min(low + stride, self.top) if high > self.top else (low + high) // 2
        if high > self.top and self.searched[self.top].share >= self.target:
            return self.top
        return high if high <= self.top else None

    def _suffices(self, index: int) -> bool:
        """Sample until it is clear, or until it hardly matters."""
        size = _FIRST_LOOK
        while True:
            tally = self._sample(index, size)
            low, high = tally.interval(0.1)
            if not low < self.aim < high or size >= self.replicates // 2 or low > self.target:
                return tally.share >= self.aim
            size = min(2 * size, self.replicates // 2)

    def _sample(self, index: int, size: int) -> Tally:
        so_far = self.searched.get(index)
        self.runner.progress.begin(
            f"Trying {self.doses.spelt(index)}", size - (so_far.replicates if so_far else 0)
        )
        self.searched[index] = self.runner.tally(
            self.case(index), self.twin(index), _SEARCH_STAGE, size, so_far
        )
        return self.searched[index]

    def _confirm(self, index: int) -> int | None:
        """A dose that falls short gives way to a larger one."""
        for attempt in range(_MOST_CONFIRMATIONS):
            if self._holds(index):
                return index if attempt else self._trim(index)
            if index == self.top:
                break
            index = (
                self.top
                if attempt == _MOST_CONFIRMATIONS - 2
                else min(index + 2**attempt, self.top)
            )
        return None

    def _trim(self, index: int) -> int:
        """Step down from a dose with room to spare.

        Stopping at the first failure keeps the risk of passing too small a dose that of one test.
        """
        while (
            index > 0
            and len(self.confirmed) < _MOST_CONFIRMATIONS
            and self.confirmed[index].share > self.aim
            and self._holds(index - 1)
        ):
            index -= 1
        return index

    def _holds(self, index: int) -> bool:
        """On seeds that nothing has seen."""
        self.runner.progress.begin(f"Confirming {self.doses.spelt(index)}", self.replicates)
        stage = _SEARCH_STAGE + 1 + len(self.confirmed)
        self.confirmed[index] = self.runner.tally(
            self.case(index), self.twin(index), stage, self.replicates
        )
        return self.confirmed[index].interval()[0] >= self.target

    def _response(self) -> pd.DataFrame:
        rows = [
            (self.doses.values[index], stage, tally.replicates, tally.share, *tally.interval())
            for stage, tallies in (("search", self.searched), ("confirmation", self.confirmed))
            for index, tally in sorted(tallies.items())
        ]
        return pd.DataFrame(
            rows, columns=["dose", "stage", "replicates", "probability", "low", "high"]
        )


def _describe(summary: dict[str, Any], doses: Doses, index: int) -> Iterator[str]:
    goal = (
        f"a chance of {percent(summary['target'], 2)} that {summary['event']} by day"
        f" {summary['days']}"
    )
    chance = (
        f"{percent(summary['probability'], 1)} (95% interval: {percent(summary['low'], 1)} to"
        f" {percent(summary['high'], 1)}; {counted(summary['replicates'], 'replicate')}, seed"
        f" {summary['seed']})"
    )
    if not summary["reached"]:
        yield (
            f"No {'release' if doses.is_size else 'length of programme'} was found to give {goal}:"
            f" with {doses.spelt(index)}, the most that was tried, the chance is {chance}."
        )
        yield from summary["obstacles"]
        return
    if doses.is_size and index == 0:
        yield f"No release is needed for {goal}: on fresh seeds the chance is {chance}."
    else:
        yield (
            f"For {goal}, set {doses.spelt(index)} ({doses.unit}), which on fresh seeds gives"
            f" {chance}."
        )
    if summary["mean_field_dose"] is None:
        yield "In the mean field, no dose does it."
    else:
        yield f"The mean field needs {summary['mean_field_dose']:,g}."
    yield from describe_price(summary["price"])
