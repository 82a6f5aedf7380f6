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
    from abm.studies.options import choose_options
    from abm.studies.run import run_study

    options = choose_options(replicates, seed, workers)
    loaded = shared.read_scenario(scenario, settings)
    shared.carry_out(
        lambda progress: run_study(loaded, engine, options, progress),
        shared.Destination(loaded.name, out, force, as_json),
    )
