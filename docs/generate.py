"""Write docs/keys.md from the schema: `python docs/generate.py`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomli_w
from pydantic.fields import FieldInfo

from abm.scenario.schema import Scenario
from abm.scenario.section import Section, is_section, type_of, unit_of
from abm.scenario.where import Where
from abm.scenario.writer import meaning

PAGE = Path(__file__).with_name("keys.md")
HEAD = """# Scenario keys

Generated from the schema by `python docs/generate.py`. [Scenarios](scenarios.md) explains how keys
combine. A default applies only where no preset that you extend sets the key. A share or a chance
runs from 0 to 1. A day is a day's number, or a date.
"""


def page() -> str:
    return "\n".join([HEAD, *_tables(Scenario, ""), *_tables(Where, "releases.NAME.where.")])


def _tables(section: type[Section], path: str) -> Iterator[str]:
    yield from (f"## `[{path[:-1]}]`" if path else "## Top level", "")
    yield from ("| Key | Unit | Default | Meaning |", "|---|---|---|---|")
    below: list[str] = []
    for name, field in section.model_fields.items():
        kind = type_of(section, name)
        if is_section(kind) and kind.shorthand is Section.shorthand:
            below += _tables(kind, f"{path}{name}.")
        elif not is_section(kind) and is_section(entry := type_of(kind, "NAME")):
            below += _tables(entry, f"{path}{name}.NAME.")
        else:
            by_sex = " (or by sex)" if is_section(kind) and "male" in kind.model_fields else ""
            unit = unit_of(section, name)
            yield f"| `{name}` | {unit} | {_default(field)} | {meaning(section, name)}{by_sex} |"
    yield from ("", *below)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value: Any = field.default[0] if isinstance(field.default, tuple) else field.default
    if value in (None, {}, ""):
        return ""
    return f"`{tomli_w.dumps({'value': value}).removeprefix('value = ').strip()}`"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
