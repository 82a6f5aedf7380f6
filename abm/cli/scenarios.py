"""The commands that list, write and check scenarios."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument

from abm.cli import shared
from abm.errors import InputError, quoted, suggest


def presets(as_json: shared.Json = False) -> None:
    """List the built-in scenarios."""
    from abm.scenario import loader

    known = loader.presets()
    width = max(map(len, known))
    lines = (f"{name:<{width}}  {description}" for name, description in known.items())
    print(json.dumps(known, indent=2) if as_json else "\n".join(lines))


def init(
    preset: Annotated[str, Argument(metavar="PRESET", help="The preset to start from.")],
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="Where to write it. Default: PRESET.toml.")
    ] = None,
    force: shared.Force = False,
) -> None:
    """Write a preset as a commented scenario file, for you to edit."""
    from abm.scenario import loader
    from abm.scenario.writer import to_toml
    from abm.tables.single_files import write_whole

    if preset.lower() not in loader.presets():
        raise InputError(
            f"There is no preset {quoted(preset)}. {suggest(preset, loader.presets())}"
        )
    path, text = file or Path(f"{preset.lower()}.toml"), to_toml(loader.load_scenario(preset))
    write_whole(path, text.encode(), force)
    print(f"Wrote {path}. Edit it, then try: mosquito-abm run {shared.as_argument(path)}")


def check(
    scenario: shared.ScenarioName, settings: shared.Settings = None, as_json: shared.Json = False
) -> None:
    """Print a scenario in full, with its size and memory."""
    from abm.cli.console import ProgressBar
    from abm.scenario.writer import to_toml
    from abm.studies.prepare import prepare
    from abm.studies.size import describe_size, measure

    loaded = shared.read_scenario(scenario, settings)
    with ProgressBar() as progress:
        setup = prepare(loaded, individuals=True)
        size = measure(setup, progress)
    if as_json:
        print(json.dumps({"scenario": to_toml(loaded), **size, "notes": setup.notes}, indent=2))
    else:
        remarks = "\n".join([*setup.notes, describe_size(size)]).splitlines()
        print(to_toml(loaded), *(f"# {line}" for line in remarks), sep="\n")
