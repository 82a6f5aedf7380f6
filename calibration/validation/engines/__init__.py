"""The two engines against independent results. Each module has `checks(trial)`."""

from typing import Any, NamedTuple

from abm.parameters.setup import Setup
from abm.scenario.loader import load_scenario
from abm.studies.options import Options
from abm.studies.prepare import prepare

ERRORS = 4
"""The standard errors allowed for sampling. A right model fails one such check in 16,000."""


class Trial(NamedTuple):
    quick: bool
    seed: int
    workers: int

    def options(self, quick: int, full: int) -> Options:
        return Options(quick if self.quick else full, self.seed, self.workers)


def set_up(preset: str, overrides: dict[str, Any]) -> Setup:
    return prepare(load_scenario(preset, overrides))
