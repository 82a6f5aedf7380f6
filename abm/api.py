"""The functions that `abm` offers."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from abm.result import Folder, Result, as_path
from abm.scenario.loader import Source, for_study, load_scenario
from abm.studies.options import choose_options
from abm.studies.progress import SILENT
from abm.studies.run import run_study

if TYPE_CHECKING:
    from abm.studies.batches.conduct import Study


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


def extinction(
    scenario: Source,
    *,
    overrides: Mapping[str, Any] | None = None,
    day: int | None = None,
    posterior: Folder | None = None,
    outcome: str = "extinction",
    threshold: float | str | None = None,
    replicates: int | None = None,
    precision: float | None = None,
    splitting: bool = False,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    resume: bool = False,
) -> Result:
    """The chance of an outcome by `day`: the result's `probability`, `low` and `high`.

    The arguments are the flags of the command. With `out`, work is saved there as it comes.
    """
    from abm.studies.criteria import ask
    from abm.studies.extinction import extinction_study

    loaded = for_study(load_scenario(scenario, overrides), day, posterior)
    study = extinction_study(loaded, ask(outcome, threshold), replicates, precision, splitting)
    return conducted(study, seed, workers, scheduler, out, resume)


def dose(
    scenario: Source,
    *,
    overrides: Mapping[str, Any] | None = None,
    probability: float = 0.95,
    day: int | None = None,
    posterior: Folder | None = None,
    vary: str = "size",
    release: str = "main",
    outcome: str = "extinction",
    threshold: float | str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    resume: bool = False,
) -> Result:
    """The least `dose` of a release that reaches `probability`; None if there is no such dose."""
    from abm.studies.criteria import ask
    from abm.studies.dose import dose_study

    loaded = for_study(load_scenario(scenario, overrides), day, posterior)
    study = dose_study(loaded, ask(outcome, threshold), probability, vary, release, replicates)
    return conducted(study, seed, workers, scheduler, out, resume)


def sweep(
    scenario: Source,
    vary: Mapping[str, Sequence[Any]],
    *,
    overrides: Mapping[str, Any] | None = None,
    samples: int | None = None,
    day: int | None = None,
    posterior: Folder | None = None,
    outcome: str = "extinction",
    threshold: float | str | None = None,
    engine: str = "individual",
    replicates: int = 100,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    resume: bool = False,
) -> Result:
    """A row of `points` for each combination of the values in `vary`.

    With `samples`, each key has the two ends of a range, and the points are a Latin hypercube.
    """
    from abm.studies.criteria import ask
    from abm.studies.sweep import sweep_study

    loaded = for_study(load_scenario(scenario, overrides), day, posterior)
    study = sweep_study(loaded, vary, samples, ask(outcome, threshold), engine, replicates)
    return conducted(study, seed, workers, scheduler, out, resume)


def place(
    scenario: Source,
    *,
    overrides: Mapping[str, Any] | None = None,
    objective: str = "female-days",
    day: int | None = None,
    posterior: Folder | None = None,
    release: str = "main",
    strategies: Sequence[str] = (),
    points: int | None = None,
    optimise: bool = False,
    spacings: Sequence[float] = (),
    flights: Sequence[float] = (),
    replicates: int = 20,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
    resume: bool = False,
) -> Result:
    """Rank ways of placing one release: the result's `ranking`, and the best one's `plan`."""
    from abm.studies.placing.study import Request, place_study

    request = Request(
        objective, release, strategies, points, optimise, spacings, flights, replicates
    )
    study = place_study(for_study(load_scenario(scenario, overrides), day, posterior), request)
    return conducted(study, seed, workers, scheduler, out, resume)


def conducted(
    study: "Study",
    seed: int | None,
    workers: int | None,
    scheduler: str | None,
    out: Folder | None,
    resume: bool,
) -> Result:
    from abm.studies.batches.conduct import Execution, conduct

    how = Execution(seed, workers, scheduler, None if out is None else as_path(out), resume)
    return Result(
        conduct(
            study, how, SILENT, lambda outcome: Result(outcome).save(how.folder or "", force=True)
        )
    )
