"""The `run` command."""

from abm.cli import shared


def run(
    scenario: shared.ScenarioName,
    settings: shared.Settings = None,
    engine: shared.EngineName = "individual",
    replicates: shared.Replicates = 10,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    out: shared.Out = None,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Simulate a scenario, and save its counts, plot and map."""
    from abm.studies.options import choose_options
    from abm.studies.run import run_study

    options = choose_options(replicates, seed, workers)
    loaded = shared.read_scenario(scenario, settings)
    outcome, output = shared.carry_out(
        loaded.name,
        lambda progress: run_study(loaded, engine, options, progress),
        shared.Output(out, force, parquet, as_json),
    )
    output.report(outcome)
