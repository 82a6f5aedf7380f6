"""The functions that `calibration` offers."""

from collections.abc import Mapping, Sequence
from typing import Any

from abm.api import conducted
from abm.result import Folder, Result, as_path
from abm.scenario.loader import Source, for_study, load_scenario
from abm.studies.options import choose_options
from abm.studies.progress import SILENT
from calibration.field import fried_index as fried_index
from calibration.field import recapture as recapture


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


def observe(
    scenario: Source,
    observations: Folder,
    *,
    overrides: Mapping[str, Any] | None = None,
    posterior: Folder | None = None,
    replicates: int = 40,
    seed: int | None = None,
    workers: int | None = None,
) -> Result:
    """Simulate the collections in a table: the result's `simulated`, and their `forecast`."""
    from calibration.fitting.observe import observe_study

    loaded = for_study(load_scenario(scenario, overrides), None, posterior)
    return Result(
        observe_study(
            loaded, as_path(observations), choose_options(replicates, seed, workers), SILENT
        )
    )


def fit(
    scenario: Source,
    observations: Folder,
    priors: Mapping[str, str | Sequence[float]],
    *,
    overrides: Mapping[str, Any] | None = None,
    method: str = "likelihood",
    draws: int = 200,
    seed: int | None = None,
    workers: int | None = None,
) -> Result:
    """The `posterior` of the keys in `priors`. The result's `scenario` is the fitted one.

    A prior is the two ends of a range, or text as on the command line.
    """
    from calibration.fitting.study import fit_study

    loaded, options = load_scenario(scenario, overrides), choose_options(1, seed, workers)
    return Result(fit_study(loaded, as_path(observations), priors, method, draws, options, SILENT))


def sensitivity(
    scenario: Source,
    vary: Mapping[str, Sequence[float]],
    *,
    overrides: Mapping[str, Any] | None = None,
    method: str = "morris",
    quantity: str = "female_days",
    samples: int | None = None,
    day: int | None = None,
    engine: str = "individual",
    replicates: int = 8,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    resume: bool = False,
) -> Result:
    """Rank the keys in `vary`, each with the two ends of its range: the result's `indices`."""
    from calibration.sensitivity_study import sensitivity_study

    loaded = for_study(load_scenario(scenario, overrides), day, None)
    study = sensitivity_study(loaded, vary, method, quantity, samples, engine, replicates)
    return conducted(study, seed, workers, scheduler, out, resume)
