"""The `place` command."""

from typing import Annotated

from typer import Option

from abm.cli import shared


def place(
    scenario: shared.ScenarioName,
    settings: shared.Settings = None,
    objective: Annotated[
        str, Option(metavar="NAME", help="female-days, suppression, extinction or replacement.")
    ] = "female-days",
    day: shared.Day = None,
    posterior: shared.Posterior = None,
    release: Annotated[str, Option(metavar="NAME", help="The release to place.")] = "main",
    strategies: Annotated[
        list[str] | None,
        Option(
            "--strategy",
            metavar="NAME[=VALUE]",
            help="Such as edge, grid=50 or points=FILE. Repeatable.",
        ),
    ] = None,
    points: Annotated[int | None, Option(metavar="K", help="Number of release points.")] = None,
    optimise: Annotated[
        bool, Option("--optimise", "--optimize", help="Choose K points and their shares.")
    ] = False,
    spacings: Annotated[
        list[str] | None, Option(metavar="A,B,...", help="Compare grids of these metres.")
    ] = None,
    flights: Annotated[
        list[str] | None,
        Option(metavar="A,B,...", help="At these daily flights of released males."),
    ] = None,
    replicates: shared.Replicates = 20,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    out: shared.Out = None,
    resume: shared.Resume = False,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Compare and optimise where to release, under one budget."""
    from abm.studies.placing.study import Request, place_study

    grids = shared.numbers("--spacings", spacings), shared.numbers("--flights", flights)
    request = Request(objective, release, strategies or (), points, optimise, *grids, replicates)
    study = place_study(shared.read_scenario(scenario, settings, day, posterior), request)
    shared.conduct_study(
        study, (seed, workers, scheduler), shared.Output(out, force, parquet, as_json), resume
    )
