"""The commands that work with field data."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from abm.cli import shared

Observations = Annotated[Path, Argument(metavar="TABLE", help="A row for each collection.")]


def observe(
    scenario: shared.ScenarioName,
    observations: Observations,
    settings: shared.Settings = None,
    posterior: shared.Posterior = None,
    replicates: shared.Replicates = 40,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    out: shared.Out = None,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Simulate what traps and surveys would find."""
    from abm.studies.options import choose_options
    from calibration.fitting.observe import observe_study

    options, loaded = (
        choose_options(replicates, seed, workers),
        shared.read_scenario(scenario, settings, None, posterior),
    )
    outcome, output = shared.carry_out(
        f"{loaded.name}-observe",
        lambda progress: observe_study(loaded, observations, options, progress),
        shared.Output(out, force, parquet, as_json),
    )
    output.report(outcome)


def fit(
    scenario: shared.ScenarioName,
    observations: Observations,
    priors: Annotated[
        list[str],
        Option(
            "--prior",
            metavar="KEY=PRIOR",
            help="LOW:HIGH[:log], normal:MEAN:SD or lognormal:MEDIAN:FACTOR. Repeatable.",
        ),
    ],
    settings: shared.Settings = None,
    method: Annotated[
        str, Option(metavar="NAME", help="likelihood, linear (quicker) or abc.")
    ] = "likelihood",
    draws: Annotated[int, Option(help="Draws of the posterior.")] = 200,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    out: shared.Out = None,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Fit scenario keys to observations."""
    from abm.studies.options import choose_options
    from calibration.fitting.study import fit_study

    options, loaded = choose_options(1, seed, workers), shared.read_scenario(scenario, settings)
    given = {key.strip(): prior for key, _, prior in (each.partition("=") for each in priors)}
    outcome, output = shared.carry_out(
        f"{loaded.name}-fit",
        lambda progress: fit_study(loaded, observations, given, method, draws, options, progress),
        shared.Output(out, force, parquet, as_json),
    )
    output.report(outcome)


def sensitivity(
    scenario: shared.ScenarioName,
    vary: Annotated[
        list[str], Option(metavar="KEY=LOW:HIGH", help="A key and its range. Repeatable.")
    ],
    settings: shared.Settings = None,
    method: Annotated[str, Option(metavar="NAME", help="morris or sobol.")] = "morris",
    quantity: Annotated[
        str,
        Option(metavar="NAME", help="female_days, final_females or probability (of extinction)."),
    ] = "female_days",
    samples: Annotated[
        int | None, Option(help="Trajectories (default 20), or Sobol's base (128).")
    ] = None,
    day: shared.Day = None,
    engine: shared.EngineName = "individual",
    replicates: shared.Replicates = 8,
    seed: shared.Seed = None,
    workers: shared.Workers = None,
    scheduler: shared.Scheduler = None,
    out: shared.Out = None,
    resume: shared.Resume = False,
    force: shared.Force = False,
    parquet: shared.Parquet = False,
    as_json: shared.Json = False,
) -> None:
    """Rank scenario keys by their effect."""
    from abm.studies.sweep import parse_axes
    from calibration.sensitivity_study import sensitivity_study

    loaded, axes = shared.read_scenario(scenario, settings, day), parse_axes(vary, sampled=True)
    study = sensitivity_study(loaded, axes, method, quantity, samples, engine, replicates)
    shared.conduct_study(
        study, (seed, workers, scheduler), shared.Output(out, force, parquet, as_json), resume
    )


def fried(
    wild: Annotated[tuple[int, int], Option(metavar="HATCHED EGGS", help="With wild males alone.")],
    sterile: Annotated[
        tuple[int, int], Option(metavar="HATCHED EGGS", help="With sterile males alone.")
    ],
    mixed: Annotated[tuple[int, int], Option(metavar="HATCHED EGGS", help="With both.")],
    ratio: Annotated[float, Option(help="Sterile males for each wild one, in the mixture.")],
    as_json: shared.Json = False,
) -> None:
    """Work out Fried's index of competitiveness from egg hatch."""
    from calibration.field import fried_index

    _print(
        {"competitiveness": fried_index(wild=wild, sterile=sterile, mixed=mixed, ratio=ratio)},
        as_json,
    )


def recapture(
    table: Annotated[Path, Argument(metavar="TABLE", help="A row for each trap and day.")],
    released: Annotated[float, Option(help="Number marked and released on day 0.")],
    as_json: shared.Json = False,
) -> None:
    """Work out survival, flight and numbers from recaptures."""
    from calibration import field

    _print(field.recapture(table, released=released), as_json)


def _print(estimates: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps({name: each._asdict() for name, each in estimates.items()}, indent=2))
        return
    for name, estimate in estimates.items():
        value, low, high = (f"{each:,.0f}" if each >= 100 else f"{each:.3g}" for each in estimate)
        print(f"{name}: {value} (95% interval: {low} to {high})")
