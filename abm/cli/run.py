"""The `run` command."""

from typing import Annotated

from typer import Option

from abm.cli import shared


def run(
    scenario: shared.ScenarioName,
    settings: shared.Settings = None,
    engine: Annotated[str, Option(metavar="individual|mean-field", help="Engine.")] = "individual",
    replicates: shared.Replicates = 10,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    out: shared.Out = None,
    force: shared.Force = False,
    as_json: shared.Json = False,
) -> None:
    """Simulate a scenario, and save its counts, plot and map."""
    from abm.cli.console import ProgressBar
    from abm.result import Result
    from abm.studies.options import choose_options
    from abm.studies.run import run_study
    from abm.views.words import describe_run

    options = choose_options(replicates, seed, workers)
    loaded = shared.read_scenario(scenario, settings)
    destination = shared.Destination(loaded.name, out, force, as_json)
    with ProgressBar() as progress:
        outcome = run_study(shared.prepare_aloud(loaded, progress), engine, options, progress)
        destination.save(Result(loaded, outcome.summary, **outcome.tables).save, progress)
    figures = outcome.summary | {"engine_seconds": outcome.engine_seconds}
    destination.report(describe_run(outcome.summary), figures)
