"""The dashboard's fields, and the scenario that they stand for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from abm.errors import InputError, quoted
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.scenario.section import Section
from abm.tables.numbers import parse_number

AS_GIVEN = "As in the scenario"
PLACEMENTS = {
    "Every site": "everywhere",
    "Every site, by capacity": "density",
    "The edge": "edge",
    "The centre": "centre",
    "A grid": "grid",
    "Random sites": "random",
    "The most productive sites": "productive",
    "A rolling front": "front",
}
MEASURES = {
    "grid": ("Grid spacing (m)", "50"),
    "random": ("Number of sites", "10"),
    "productive": ("Number of sites", "10"),
    "front": ("Width of the front (m)", "100"),
}
"""The placements that need a number: its label, and its first value."""

_SIZES = {
    "count": "Release size (number each time)",
    "rate": "Release size (number a day)",
    "ratio": "Release size (per wild male)",
}


class Field(NamedTuple):
    label: str
    path: tuple[str, ...]
    given: str
    """The scenario's own value. Blank if that is unset, or more than one number."""


def release_of(scenario: Scenario) -> str | None:
    return "main" if "main" in scenario.releases else next(iter(scenario.releases), None)


def fields_of(scenario: Scenario) -> list[Field]:
    fields = []
    if (name := release_of(scenario)) is not None:
        release = scenario.releases[name]
        size = next((key for key in _SIZES if getattr(release, key) is not None), "count")
        fields.append(_field(_SIZES[size], release, "releases", name, size))
        if release.on is release.recruitment is None:  # an interval would replace these
            fields.append(_field("Interval (days)", release, "releases", name, "every"))
        if strain := scenario.strains.get(release.strain):
            label = "Competitiveness (wild is 1)"
            fields.append(_field(label, strain, "strains", release.strain, "competitiveness"))
    label = "Immigration (mated females a day)"
    return [*fields, _field(label, scenario.immigration, "immigration", "mated_females")]


def _field(label: str, section: Section, *path: str) -> Field:
    value = getattr(section, path[-1])
    value = value[0] if isinstance(value, tuple) and len(value) == 1 else value
    return Field(label, path, f"{value:.10g}" if isinstance(value, int | float) else "")


def placement_of(scenario: Scenario) -> tuple[str, str]:
    """The scenario's own placement, and its number if it has one."""
    name = release_of(scenario)
    where = None if name is None else scenario.releases[name].where.shorthand()
    for label, word in PLACEMENTS.items():
        if where == word:
            return label, ""
        if isinstance(where, dict) and word in where:
            return label, f"{where[word]:.10g}"
    return AS_GIVEN, ""


@dataclass(frozen=True)
class Form:
    """What the user has entered. A blank field keeps the scenario's own value."""

    scenario: Scenario
    typed: Mapping[str, str]
    """By label."""
    placement: tuple[str, str]
    seed: str

    @classmethod
    def of(cls, scenario: Scenario, seed: str) -> "Form":
        typed = {each.label: each.given for each in fields_of(scenario)}
        return cls(scenario, typed, placement_of(scenario), seed)


def edited(form: Form) -> Scenario:
    scenario, (placement, measure) = form.scenario, form.placement
    changes: dict[str, Any] = {}
    for field in fields_of(scenario):
        if (text := form.typed[field.label].strip()) not in ("", field.given):
            _put(changes, field.path, read_number(field.label, text))
    name = release_of(scenario)
    if name is not None and form.placement not in (placement_of(scenario), (AS_GIVEN, "")):
        word = PLACEMENTS[placement]
        where = {word: read_number(MEASURES[word][0], measure)} if word in MEASURES else word
        _put(changes, ("releases", name, "where"), where)
    return load_scenario(scenario, changes)


def _put(settings: dict[str, Any], path: tuple[str, ...], value: Any) -> None:
    for name in path[:-1]:
        settings = settings.setdefault(name, {})
    settings[path[-1]] = value


def read_number(label: str, text: str) -> float:
    """With a decimal point or a decimal comma. 2,500 could be either, and 2.500 is 2.5."""
    pointed, comma = parse_number(text.strip(), "."), parse_number(text.strip(), ",")
    if "," in text and pointed is not None and comma is not None and pointed != comma:
        raise InputError(f"{label}: {text} could be {pointed:g} or {comma:g}. Type one of those.")
    if (number := comma if pointed is None else pointed) is None:
        raise InputError(f"{label}: {quoted(text)} is not a number. Type one such as 2.5.")
    return number


def read_whole(label: str, text: str) -> int | str:
    """What is not a whole number is left for the study to refuse, with its limits."""
    try:
        return int(text)
    except ValueError:
        number = read_number(label, text)
        return int(number) if number.is_integer() else text
