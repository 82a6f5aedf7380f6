"""A scenario as a reader who is no modeller would want it: its programme, then every value."""

from collections.abc import Iterator
from typing import NamedTuple

from abm.scenario.programme import Release, Visit
from abm.scenario.schema import Scenario
from abm.scenario.section import Section, unit_of
from abm.scenario.writer import entries, spelt
from abm.words import counted, percent, short

_STAGES = {"male": "males", "virgin_female": "virgin females", "mated_female": "mated females"}
_STAGES |= {"pupa": "pupae", "egg": "eggs"}
_AREAS = {
    "everywhere": "at every site",
    "edge": "along the edge",
    "centre": "at the centre",
    "density": "at every site, by its capacity",
}


class Assumption(NamedTuple):
    key: str
    value: str
    unit: str
    meaning: str


def assumptions(section: Section, path: str = "") -> Iterator[Assumption]:
    for entry in entries(section):
        if entry.sections:
            for name, below in entry.sections:
                yield from assumptions(below, f"{path}{'.'.join(name)}.")
        elif entry.value is not None and (path or entry.name not in ("format", "description")):
            field = type(section).model_fields[entry.name]
            unit = unit_of(type(section), entry.name).replace("no unit", "")
            yield Assumption(path + entry.name, spelt(entry.value), unit, field.description or "")


def programme(scenario: Scenario) -> Iterator[str]:
    adults, flow = scenario.landscape.adults_per_site, scenario.immigration
    if adults is not None:
        yield f"Left alone, a site holds {short(adults * scenario.scale)} wild adults on average."
    for name, release in scenario.releases.items():
        yield (
            f"Release “{name}”: {_size(release, scenario.scale)}, of the strain “{release.strain}”,"
            f" {_when(release)}, {_where(release)}."
        )
    if not scenario.releases:
        yield "Nothing is released."
    for name, each in scenario.treatments.items():
        yield (
            f"Treatment “{name}”: {percent(each.share, 1)} {each.method}, {_when(each)},"
            f" {_where(each)}."
        )
    arriving = (flow.males + flow.virgin_females + flow.mated_females) * scenario.scale
    yield f"Wild mosquitoes from outside: {f'{short(arriving)} a day' if arriving else 'none'}."
    yield "The weather varies." if scenario.weather else "There are no seasons."


def _size(release: Release, scale: float) -> str:
    who = _STAGES[release.stage]
    if release.ratio is not None:
        return (
            f"{short(release.ratio)} {who} for each wild"
            f" male{'' if release.follow else ' of day 0'}"
        )
    if release.rate is not None:
        return f"{short(release.rate * scale)} {who} a day"
    if release.count is not None and len(release.count) == 1:
        return f"{short(release.count[0] * scale)} {who}"
    return f"{who} in the numbers listed"


def _when(visit: Visit) -> str:
    def day(when: object) -> str:
        return f"day {when:g}" if isinstance(when, int | float) else str(when)

    release = visit if isinstance(visit, Release) else None
    if visit.on:
        words = f"on {counted(len(visit.on), 'listed day')}"
    elif visit.every or (release and (release.rate is not None or release.recruitment)):
        pace = f"every {visit.every:g} days " if visit.every else ""
        end = "the end" if visit.stop is None else day(visit.stop)
        words = f"{pace.replace('every 1 days', 'daily')}from {day(visit.start)} to {end}"
    elif visit.where.points is not None:
        words = f"as its file says, or else on {day(visit.start)}"
    else:
        words = f"once, on {day(visit.start)}"
    return words + (", counted from its trigger" if release and release.trigger else "")


def _where(visit: Visit) -> str:
    brief = visit.where.shorthand()
    if isinstance(brief, str):
        return _AREAS[brief]
    return f"on a {brief['grid']:g} m grid" if "grid" in brief else f"at {spelt(visit.where)}"
