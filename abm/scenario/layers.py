"""Laying one set of settings over another: a file over its preset, `--set` over both."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from abm.errors import InputError, quoted
from abm.scenario.section import BySex, Section, is_section, type_of
from abm.tables.files import InputFile

Settings = dict[str, Any]
Key = tuple[str, ...]

_PART = r'"[^"]*"|[^."]+'
_MAX_DEPTH = 12


def parse_assignment(text: str) -> tuple[str, Any]:
    """The key and value of `dotted.key=value`. A value that is not TOML is text."""
    name, equals, value = text.partition("=")
    if not equals or not value.strip():
        raise InputError(f"--set {quoted(text)} should be key=value, as in --set days=365.")
    try:
        (parsed,) = tomllib.loads(f"value = {value}").values()
    except (ValueError, RecursionError):
        parsed = {"true": True, "false": False}.get(value.strip().lower(), value.strip())
    return name.strip(), parsed


def nest(overrides: Mapping[str, Any]) -> Settings:
    """Dotted keys as nested tables."""
    settings: Settings = {}
    for dotted, value in overrides.items():
        if not isinstance(dotted, str) or not re.fullmatch(rf"({_PART})(\.({_PART}))*", dotted):
            raise InputError(f"{quoted(dotted)} is not a key. Write one like releases.main.count.")
        for part in reversed(re.findall(_PART, dotted)):
            value = {part.strip().strip('"'): value}
        settings = {**settings, **{k: _combine(settings.get(k), v) for k, v in value.items()}}
    return settings


def _combine(old: Any, new: Any) -> Any:
    if not isinstance(new, Mapping) or old is None:
        return new
    if not isinstance(old, Mapping):
        # A value for both sexes can be followed by one for a single sex.
        return BySex.longhand(old) | dict(new) if new.keys() <= {"male", "female"} else new
    return {**old, **{name: _combine(old.get(name), value) for name, value in new.items()}}


def normalise(value: Any, kind: Any, folder: Path, depth: int = 0) -> Any:
    """Plain immutable values, with file names as paths from `folder`, and "none" as None."""
    if depth > _MAX_DEPTH:
        raise InputError("The settings are nested too deeply. Check their brackets and dots.")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {
            str(name): normalise(each, type_of(kind, name), folder, depth + 1)
            for name, each in value.items()
        }
    if isinstance(value, list | tuple | range):
        return tuple(normalise(each, None, folder, depth + 1) for each in value)
    if isinstance(value, str) and value.lower() == "none":
        return None
    if isinstance(value, str | os.PathLike) and InputFile in (kind, type_of(kind, "male")):
        return folder / os.path.expanduser(value)
    return value


def merge(base: Any, layer: Any, kind: Any) -> Any:
    """`layer` over `base`, without the inherited keys that it replaces or makes pointless."""
    if not isinstance(layer, dict):
        return layer
    if is_section(kind) and base is not None and not isinstance(base, dict):
        base = kind.longhand(base)
    merged = dict(base) if isinstance(base, dict) else {}
    for name, value in layer.items():
        if value is None and type_of(kind, name) is not None:
            merged.pop(name, None)
        else:
            merged[name] = merge(merged.get(name), value, type_of(kind, name))
    if is_section(kind):
        _drop_superseded(merged, {name for name in layer if name in merged}, kind)
    return merged


def _drop_superseded(merged: Settings, given: set[str], section: type[Section]) -> None:
    for group in section.alternatives:
        if given.intersection(group):
            for name in set(group) - given:
                merged.pop(name, None)
    defaults = {name: field.default for name, field in section.model_fields.items()}
    for name in section.unused(defaults | merged).keys() - given:
        merged.pop(name, None)


def leaves(settings: Settings, prefix: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in settings.items():
        if isinstance(value, dict) and value:
            yield from leaves(value, (*prefix, name))
        else:
            yield (*prefix, name), value
