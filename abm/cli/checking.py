"""The `compare` and `validate` commands."""

from typing import Annotated

import typer
from typer import Option

from abm.cli import shared


def compare(
    scenario: shared.ScenarioName,
    settings: shared.Settings = None,
    scales: Annotated[
        list[str] | None, Option(metavar="A,B,...", help="Repeat at these values of scale.")
    ] = None,
    replicates: shared.Replicates = 40,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    out: shared.Out = None,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Set individuals beside the mean field and the paper's model."""
    from abm.studies.options import choose_options
    from calibration.comparison.study import compare_study

    options, loaded = (
        choose_options(replicates, seed, workers),
        shared.read_scenario(scenario, settings),
    )
    sizes = shared.numbers("--scales", scales)
    outcome, output = shared.carry_out(
        f"{loaded.name}-compare",
        lambda progress: compare_study(loaded, sizes, options, progress),
        shared.Output(out, force, parquet, as_json),
    )
    output.report(outcome)


def validate(
    quick: Annotated[
        bool, Option("--quick", help="Fewer runs and no figures: under a minute.")
    ] = False,
    only: Annotated[
        list[str] | None, Option(metavar="GROUP", help="Run this group alone. Repeatable.")
    ] = None,
    seed: Annotated[int, Option(help="Seed of the stochastic checks.")] = 1,
    workers: shared.Workers = None,
    out: shared.Out = None,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Reproduce the papers and other simulators. Exits with 1 on a failure."""
    from abm.studies.options import choose_options
    from abm.studies.outcome import plain_rows
    from calibration.validation.engines import Trial
    from calibration.validation.study import listing, validate_study

    options = choose_options(1, seed, workers)
    trial = Trial(quick, options.seed, options.workers)
    outcome, output = shared.carry_out(
        "validate",
        lambda progress: validate_study(trial, only or (), progress),
        shared.Output(out, force, parquet, as_json),
    )
    checks = outcome.tables["checks"]
    output.report(outcome, list(listing(checks)), checks=plain_rows(checks))
    raise typer.Exit(1 if outcome.summary["failed"] else 0)
