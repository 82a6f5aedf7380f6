"""The functions that `calibration` offers."""

from collections.abc import Mapping, Sequence
from typing import Any

from abm.result import Result
from abm.scenario.loader import Source, load_scenario
from abm.studies.options import choose_options
from abm.studies.progress import SILENT


def compare(
    scenario: Source,
    *,
    overrides: Mapping[str, Any] | None = None,
    scales: Sequence[float] = (),
    replicates: int = 40,
    seed: int | None = None,
    workers: int | None = None,
) -> Result:
    """Set replicates beside the mean field, and beside the published model if one applies.

    `scales` repeats that at other values of the scenario's `scale`.
    """
    from calibration.comparison.study import compare_study

    options = choose_options(replicates, seed, workers)
    return Result(compare_study(load_scenario(scenario, overrides), scales, options, SILENT))


def validate(
    *, quick: bool = False, only: Sequence[str] = (), seed: int = 1, workers: int | None = None
) -> Result:
    """Run the checks against the papers and other simulators, or `only` some groups of them."""
    from calibration.validation.engines import Trial
    from calibration.validation.study import validate_study

    options = choose_options(1, seed, workers)
    return Result(validate_study(Trial(quick, options.seed, options.workers), only, SILENT))
