"""A scenario stored in a folder, with the files that it read."""

import hashlib
import json
import tomllib
from pathlib import Path

from abm.scenario.loader import load_scenario, presets
from abm.scenario.schema import Scenario
from abm.scenario.writer import input_files, to_toml
from abm.tables.single_files import zipped


def scenario_files(scenario: Scenario) -> dict[str, bytes]:
    names = input_files(scenario)
    files = {"scenario.toml": to_toml(scenario, names.__getitem__).encode()}
    return files | {name: file.data for file, name in names.items()}


def store_scenario(scenario: Scenario, folder: Path) -> None:
    for name, content in scenario_files(scenario).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)


def portable_scenario(scenario: Scenario) -> tuple[str, bytes]:
    """One file's name and content: the scenario, or a zip of it with the files that it read."""
    files = scenario_files(scenario)
    main = f"{scenario.name}.toml", files.pop("scenario.toml")
    return (f"{scenario.name}.zip", zipped(dict([main]) | files)) if files else main


def fingerprint(scenario: Scenario) -> str:
    """It changes with any value, and with the content of any input file."""
    text = to_toml(scenario, lambda file: hashlib.sha256(file.data).hexdigest())
    values = json.dumps(tomllib.loads(text), default=str)
    return hashlib.sha256(values.encode()).hexdigest()[:20]


def true_description(scenario: Scenario) -> str:
    """A preset's own words go stale with any change, so they are kept for that preset alone."""
    for name, description in presets().items():
        if description == scenario.description:
            same = fingerprint(scenario) == fingerprint(load_scenario(name))
            return description if same else f"The preset {name}, with changes."
    return scenario.description
