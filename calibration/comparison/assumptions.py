"""Where a scenario leaves a published model's assumptions.

A model follows some keys. Every other key must be as in the paper's preset, so a new kind of key
is a departure until a model says that it follows it.
"""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import Any

from abm.scenario.layers import Key, leaves
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario

_HARMLESS = (
    *(
        "format",
        "description",
        "paper",
        "days",
        "dt",
        "scale",
        "start_date",
        "output.*",
        "costs.*",
        "traps.*",
        "posterior.*",
    ),
    *("landscape.seed", "landscape.capacity", "landscape.adults_per_site", "releases.*.strain"),
)
_AT_ONE_SITE = (
    "landscape.layout",
    "landscape.spacing_m",
    "mating.reach_m",
    "*.where.*",
    "*dispersal.*",
)
_NAMED = ("releases", "strains")


def departures(scenario: Scenario, preset: str, followed: Sequence[str]) -> Iterator[str]:
    assumed = {_unnamed(key): value for key, value in _resolved(load_scenario(preset))}
    free = [*_HARMLESS, *followed]
    if scenario.landscape.sites is None and scenario.landscape.houses == 1:
        free += _AT_ONE_SITE
    given = {key: value for key, value in _resolved(scenario) if not _is_unset(value)}
    for key, usual in assumed.items():
        for name in getattr(scenario, key[0]) if key[0] in _NAMED else [None]:
            named = key if name is None else (key[0], name, *key[2:])
            if not _is_unset(usual) and not any(each[: len(named)] == named for each in given):
                given[named] = None
    for key, value in given.items():
        usual = assumed.get(_unnamed(key))
        neutral = usual is None and value == 1 and "relative_" in ".".join(key)
        if value == usual or neutral or any(fnmatchcase(".".join(key), each) for each in free):
            continue
        # A table that the preset lacks is one departure, however many keys it has.
        absent = [n for n in range(1, len(key)) if _is_unset(assumed.get(_unnamed(key[:n]), 0))]
        if absent and key[absent[0] - 1] not in ("karyotypes", "start"):
            yield f"{'.'.join(key[: absent[0]])} is set, and the published model has none"
        elif value != 0 or not absent:
            yield (
                f"{'.'.join(key)} is {_spelt(value)}, where the published model has {_spelt(usual)}"
            )
    if len(scenario.strains) > 1:
        yield "there is more than one strain"
    for name, release in scenario.releases.items():
        if release.strain == "wild":
            yield f"releases.{name} is of wild mosquitoes"


def _resolved(scenario: Scenario) -> Iterator[tuple[Key, Any]]:
    return leaves(scenario.model_dump())


def _unnamed(key: Key) -> Key:
    return (key[0], "*", *key[2:]) if key[0] in _NAMED and len(key) > 1 else key


def _is_unset(value: Any) -> bool:
    return value is None or value == {}


def _spelt(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_spelt, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "none" if _is_unset(value) else f"{value:g}" if isinstance(value, float) else str(value)
