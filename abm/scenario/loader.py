"""From a preset's name or a file, with overrides, to a validated scenario."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from abm.errors import InputError, quoted, suggest
from abm.scenario.layers import Key, Settings, leaves, merge, nest, normalise
from abm.scenario.messages import explain, origin_of
from abm.scenario.schema import FORMAT, Scenario
from abm.scenario.section import settings_of
from abm.tables.files import InputFile
from abm.tables.folder import read_summary, require_format

Source = str | os.PathLike[str] | Scenario

_PRESETS = Path(__file__).with_name("presets")
_MAX_BYTES = 2_000_000
_MAX_EXTENDS = 20


class _Layer(NamedTuple):
    origin: str
    settings: Settings


def presets() -> dict[str, str]:
    """The built-in scenarios, by name, each with its description."""
    return {
        name: tomllib.loads(path.read_text(encoding="utf-8"))["description"]
        for name, path in _preset_files().items()
    }


def load_scenario(scenario: Source, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a preset, a scenario file or a result folder, and apply overrides by dotted key."""
    if isinstance(scenario, Scenario):
        if not overrides:
            return scenario
        name, layers = scenario.name, [_Layer("", settings_of(scenario))]
    elif isinstance(scenario, str | os.PathLike):
        path = _locate(os.fspath(scenario), Path())
        name, layers = _name_of(path), _read_layers(path, ())
    else:
        raise InputError(f"{quoted(scenario)} is not a scenario. Give a preset's name or a file.")
    if not isinstance(overrides, Mapping | None):
        raise InputError("overrides should be a dict, such as {'days': 100}.")
    changes = normalise(nest(overrides or {}), Scenario, Path())
    _check_format(changes, "the overrides")
    if "extends" in changes:
        raise InputError("extends cannot be overridden. Set it in a scenario file.")
    loaded = _validate([*layers, _Layer("", changes)])
    loaded._name = name
    return loaded


def _name_of(path: Path) -> str:
    """A result folder's scenario keeps the name that it was run under."""
    summary = read_summary(path.parent) if path.name == "scenario.toml" else None
    return Path(str((summary or {}).get("scenario", ""))).name or path.stem


def _preset_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_PRESETS.glob("*.toml"))}


def _locate(name: str, folder: Path) -> Path:
    """A preset wins over a file of exactly its name, which `./name` reaches."""
    known = _preset_files()
    if name.lower() in known:
        return known[name.lower()]
    path = folder / os.path.expanduser(name)
    if os.path.isfile(path / "scenario.toml"):
        return path / "scenario.toml"
    if not os.path.lexists(path) and not path.suffix and path.name == name:
        raise InputError(f"there is no preset or file {quoted(name)}. {suggest(name, known)}")
    return path


def _read_layers(path: Path, children: tuple[Path, ...]) -> list[_Layer]:
    origin = f"preset {path.stem}" if path.parent == _PRESETS else str(path)
    settings = _read_toml(path)
    _check_format(settings, origin)
    if path.resolve() in children or len(children) > _MAX_EXTENDS:
        raise InputError(f"{origin} leads back to itself. Extend a preset or another file.")
    parent = settings.pop("extends", None)
    if not isinstance(parent, str | None):
        raise InputError(f"{origin}: extends: should be one preset or file name, in quotes.")
    layers = []
    if parent is not None:
        try:
            layers = _read_layers(_locate(parent, path.parent), (*children, path.resolve()))
        except InputError as error:
            raise InputError(f"{origin}: extends: {error}") from None
    own = normalise({"description": "", **settings}, Scenario, path.parent)
    return [*layers, _Layer(origin, own)]


def _read_toml(path: Path) -> Settings:
    text, _ = InputFile.read(path, _MAX_BYTES).decode()
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path} is nested too deeply. Check its brackets.") from None
    except ValueError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Put text in straight quotes, write numbers with "
            "a decimal point and paths with /, and set each key once."
        ) from None


def _check_format(settings: Settings, origin: str) -> None:
    version = settings.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        require_format(origin, int(min(version, 1e9)), FORMAT)


def _validate(layers: list[_Layer]) -> Scenario:
    settings: Settings = {}
    origins: dict[Key, str] = {}
    for layer in layers:
        settings = merge(settings, layer.settings, Scenario)
        for path, _ in leaves(layer.settings):
            origins.pop(path, None)
            origins[path] = layer.origin
    try:
        return Scenario.model_validate(_with_files(settings, (), origins))
    except ValidationError as error:
        raise InputError(explain(error, settings, origins)) from None


def _with_files(value: Any, path: Key, origins: Mapping[Key, str]) -> Any:
    if isinstance(value, dict):
        return {name: _with_files(each, (*path, name), origins) for name, each in value.items()}
    try:
        return InputFile.read(value) if isinstance(value, Path) else value
    except InputError as error:
        raise InputError(f"{origin_of(path, origins)}{'.'.join(path)}: {error}") from None


def for_study(
    scenario: Scenario, day: int | None, posterior: str | os.PathLike[str] | None
) -> Scenario:
    """Ending on `day`, and with the draws of a fit's folder or of a table."""
    overrides: dict[str, Any] = {} if day is None else {"days": day}
    if posterior is not None:
        in_folder = isinstance(posterior, str | os.PathLike) and os.path.isdir(posterior)
        overrides["posterior"] = Path(posterior) / "posterior.csv" if in_folder else posterior
    return load_scenario(scenario, overrides)
