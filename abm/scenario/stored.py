"""A scenario stored in a folder, with the files that it read."""

import hashlib
import json
import tomllib
from pathlib import Path

from abm.scenario.schema import Scenario
from abm.scenario.writer import input_files, to_toml


def store_scenario(scenario: Scenario, folder: Path) -> None:
    names = input_files(scenario)
    for file, name in names.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(file.data)
    (folder / "scenario.toml").write_bytes(to_toml(scenario, names.__getitem__).encode())


def fingerprint(scenario: Scenario) -> str:
    """It changes with any value, and with the content of any input file."""
    text = to_toml(scenario, lambda file: hashlib.sha256(file.data).hexdigest())
    values = json.dumps(tomllib.loads(text), default=str)
    return hashlib.sha256(values.encode()).hexdigest()[:20]
