"""The `extinction`, `dose` and `sweep` commands."""

from typing import Annotated

from typer import Option

from abm.cli import shared

OutcomeName = Annotated[
    str, Option("--outcome", metavar="NAME", help="extinction, below, fixation, loss or rebound.")
]
Threshold = Annotated[
    str | None,
    Option(metavar="N", help="Wild females, or 10% of day 0's; for fixation or loss, a frequency."),
]


def extinction(
    scenario: shared.ScenarioName,
    settings: shared.Settings = None,
    day: shared.Day = None,
    posterior: shared.Posterior = None,
    outcome: OutcomeName = "extinction",
    threshold: Threshold = None,
    replicates: Annotated[
        int | None, Option(help="Runs (default 1000), or ensembles to split (32).")
    ] = None,
    precision: Annotated[
        float | None, Option(help="Run until the interval is this narrow.")
    ] = None,
    splitting: Annotated[
        bool, Option("--splitting", help="For a rare extinction, or a rare failure.")
    ] = False,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    out: shared.Out = None,
    resume: shared.Resume = False,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Estimate the chance of extinction, or of another outcome."""
    from abm.studies.criteria import ask
    from abm.studies.extinction import extinction_study

    loaded = shared.read_scenario(scenario, settings, day, posterior)
    study = extinction_study(loaded, ask(outcome, threshold), replicates, precision, splitting)
    shared.conduct_study(
        study, (seed, workers, scheduler), shared.Output(out, force, parquet, as_json), resume
    )


def dose(
    scenario: shared.ScenarioName,
    settings: shared.Settings = None,
    probability: Annotated[float, Option(help="The chance to reach.")] = 0.95,
    day: shared.Day = None,
    posterior: shared.Posterior = None,
    vary: Annotated[str, Option(metavar="size|duration", help="What to make least.")] = "size",
    release: Annotated[str, Option(metavar="NAME", help="The release to vary.")] = "main",
    outcome: OutcomeName = "extinction",
    threshold: Threshold = None,
    replicates: Annotated[
        int | None, Option(help="Runs that confirm the answer. Default: enough.")
    ] = None,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    out: shared.Out = None,
    resume: shared.Resume = False,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Find the smallest or shortest release that will do."""
    from abm.studies.criteria import ask
    from abm.studies.dose import dose_study

    loaded = shared.read_scenario(scenario, settings, day, posterior)
    study = dose_study(loaded, ask(outcome, threshold), probability, vary, release, replicates)
    shared.conduct_study(
        study, (seed, workers, scheduler), shared.Output(out, force, parquet, as_json), resume
    )


def sweep(
    scenario: shared.ScenarioName,
    vary: Annotated[
        list[str],
        Option(
            metavar="KEY=VALUES",
            help="1,2,5 or LOW:HIGH:COUNT[:log]; LOW:HIGH with --samples. Repeatable.",
        ),
    ],
    settings: shared.Settings = None,
    samples: Annotated[
        int | None, Option(help="Points of a Latin hypercube, in place of a grid.")
    ] = None,
    day: shared.Day = None,
    posterior: shared.Posterior = None,
    outcome: OutcomeName = "extinction",
    threshold: Threshold = None,
    engine: shared.EngineName = "individual",
    replicates: shared.Replicates = 100,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    out: shared.Out = None,
    resume: shared.Resume = False,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Vary scenario keys over a grid or a Latin hypercube."""
    from abm.studies.criteria import ask
    from abm.studies.sweep import parse_axes, sweep_study

    loaded, axes = (
        shared.read_scenario(scenario, settings, day, posterior),
        parse_axes(vary, samples is not None),
    )
    study = sweep_study(loaded, axes, samples, ask(outcome, threshold), engine, replicates)
    shared.conduct_study(
        study, (seed, workers, scheduler), shared.Output(out, force, parquet, as_json), resume
    )
