"""What the dashboard simulates: a scenario made ready, and its Mesa model."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from abm.arrays import Array
from abm.model import MosquitoModel
from abm.parameters.setup import Setup
from abm.scenario.schema import Scenario
from abm.studies import frames, memory
from abm.studies.batches.conduct import Execution, conduct
from abm.studies.criteria import Question
from abm.studies.ensemble import compiled_engine
from abm.studies.extinction import extinction_study
from abm.studies.options import choose_options
from abm.studies.prepare import prepare
from abm.studies.progress import SILENT, Progress
from abm.studies.run import run_twin


@dataclass(frozen=True, eq=False)
class Plan:
    setup: Setup
    seed: int
    twin: pd.DataFrame
    landscape: pd.DataFrame


OPENING: list[Plan] = []
"""The plan that a new page starts from. Solara gives a page no arguments."""


def make_plan(scenario: Scenario, seed: int, progress: Progress = SILENT) -> Plan:
    setup = prepare(scenario, progress, individuals=True)
    twin = run_twin(setup, progress)
    memory.workers_that_fit(memory.footprint(setup, twin), 1, 1)
    compiled_engine(setup, progress)
    return Plan(setup, seed, frames.daily_frame(setup, [twin]), frames.landscape_frame(setup))


class Playing(MosquitoModel):
    """Mesa's controls step it from one thread, and reset or draw it from another."""

    def __init__(self, plan: Plan, last_to_step: list[threading.Thread]) -> None:
        """`last_to_step` is shared with the models that Reset makes in its place."""
        super().__init__(plan.setup.scenario, seed=plan.seed)
        self._turn, self._last_to_step = threading.Lock(), last_to_step
        # Reset does not wait for the thread that plays, which would give this model one more step.
        self._late = set(last_to_step) - {threading.current_thread()}

    def _live_a_day(self) -> None:
        thread = threading.current_thread()
        with self._turn:
            if self.running and thread not in self._late:
                self._last_to_step[:] = [thread]
                super()._live_a_day()

    def retire(self) -> None:
        """End the thread that plays it."""
        with self._turn:
            self.running = False

    def so_far(self) -> tuple[dict[str, list[float]], Array]:
        """Each daily column, and today's counts by site."""
        with self._turn:
            days = {name: list(each) for name, each in self.datacollector.model_vars.items()}
            return days, self._counts_by_site()


class Watching(Progress):
    """Passes on the share done. Setting `stopped` ends the study."""

    def __init__(self, show: Callable[[float], None]) -> None:
        self._show, self._total, self._done, self.stopped = show, 0.0, 0.0, False

    def begin(self, task: str, total: float | None) -> None:
        self._total, self._done = total or 0.0, 0.0

    def advance(self, amount: float = 1) -> None:
        if self.stopped:
            raise InterruptedError
        self._done += amount
        if self._total:
            self._show(min(self._done / self._total, 1.0))


def estimate_extinction(plan: Plan, replicates: int, progress: Progress) -> list[str]:
    """The answer of the `extinction` command. A core is left for the page."""
    study = extinction_study(plan.setup.scenario, Question(), replicates, None, False)
    how = Execution(plan.seed, max(1, choose_options(1, 0, None).workers - 1))
    return conduct(study, how, progress, lambda _: None).summary["answer"]
