"""Every value of a scenario, with its unit and meaning."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from abm.scenario.section import Section, unit_of
from abm.scenario.writer import entries, spelt


class Assumption(NamedTuple):
    key: str
    value: str
    unit: str
    meaning: str


def assumptions(section: Section, drawn: Collection[str], path: str = "") -> Iterator[Assumption]:
    """The `drawn` keys, and those below them, came from a posterior."""
    for entry in entries(section):
        if entry.sections:
            for name, below in entry.sections:
                yield from assumptions(below, drawn, f"{path}{'.'.join(name)}.")
        elif entry.value is not None and (path or entry.name not in ("format", "description")):
            field = type(section).model_fields[entry.name]
            unit = unit_of(type(section), entry.name).replace("no unit", "")
            key, value = path + entry.name, spelt(entry.value)
            if any(
                f"{key}.".startswith(f"{each}.") or each.startswith(f"{key}.") for each in drawn
            ):
                value = f"drawn from the posterior (the mean field has {value})"
            yield Assumption(key, value, unit, field.description or "")
