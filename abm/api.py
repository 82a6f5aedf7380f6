"""The functions that `abm` offers."""

from collections.abc import Mapping
from typing import Any

from abm.result import Result
from abm.scenario.loader import Source, load_scenario
from abm.studies.options import choose_options
from abm.studies.progress import SILENT
from abm.studies.run import run_study


def run(
    scenario: Source,
    *,
    overrides: Mapping[str, Any] | None = None,
    replicates: int = 10,
    seed: int | None = None,
    workers: int | None = None,
    engine: str = "individual",
) -> Result:
    """Simulate a preset, a scenario file or a `Scenario`.

    `overrides` sets keys by dotted name, as in `{"releases.main.ratio": 10}`. Without a `seed`
    a fresh one is drawn, and kept in the result's summary. `workers` defaults to all cores, and
    never changes the result. `engine` is "individual" or "mean-field".
    """
    options = choose_options(replicates, seed, workers)
    return Result(run_study(load_scenario(scenario, overrides), engine, options, SILENT))
