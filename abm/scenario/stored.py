"""A scenario stored in a folder, with the files that it read."""

import hashlib
import json
import tomllib
from pathlib import Path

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
    if len(files) == 1:
        return f"{scenario.name}.toml", files["scenario.toml"]
    return f"{scenario.name}.zip", zipped(files)


def fingerprint(scenario: Scenario) -> str:
    """It changes with any value, and with the content of any input file."""
    text = to_toml(scenario, lambda file: hashlib.sha256(file.data).hexdigest())
    values = json.dumps(tomllib.loads(text), default=str)
    return hashlib.sha256(values.encode()).hexdigest()[:20]
