"""A resolved scenario as commented TOML."""

import re
from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple, get_args, get_origin

import tomli_w

from abm.scenario.layers import Key, leaves
from abm.scenario.schema import Scenario
from abm.scenario.section import Section, settings_of, type_of
from abm.tables.files import InputFile

Namer = Callable[[InputFile], str]


def input_files(scenario: Scenario) -> dict[InputFile, str]:
    """The files that a scenario read, each with a name of its own under `inputs/`."""
    names: dict[InputFile, str] = {}
    for _, value in leaves(settings_of(scenario)):
        if isinstance(value, InputFile) and value not in names:
            taken, name = {each.casefold() for each in names.values()}, f"inputs/{value.name}"
            while name.casefold() in taken:
                name = name.replace("inputs/", "inputs/other-", 1)
            names[value] = name
    return names


def to_toml(scenario: Scenario, file_name: Namer = lambda file: file.name) -> str:
    """Every key that applies, with its meaning. Keys that are unset appear as comments."""
    return "\n".join(_table(scenario, (), "", file_name)).strip() + "\n"


def meaning(section: type[Section], name: str) -> str:
    kind = type_of(section, name)
    options = f": {', '.join(get_args(kind))}" if get_origin(kind) is Literal else ""
    return f"{section.model_fields[name].description}{options}"


class Entry(NamedTuple):
    name: str
    value: Any
    """None if it is unset."""
    sections: list[tuple[Key, Section]]
    """The tables that stand in place of a value, each with its path from here."""


def entries(section: Section) -> Iterator[Entry]:
    """The keys that apply."""
    replaced = _replaced(section)
    for name in _applicable(section):
        value = None if name in replaced else getattr(section, name)
        if isinstance(value, Section) and not _is_inline(value):
            yield Entry(name, value, [((name,), value)])
        elif isinstance(value, dict) and any(isinstance(each, Section) for each in value.values()):
            yield Entry(name, value, [((name, label), each) for label, each in value.items()])
        else:
            yield Entry(name, None if value == {} else value, [])


def spelt(value: Any) -> str:
    """For reading rather than for parsing."""
    return value if isinstance(value, str) else _inline(value, lambda file: file.name).strip('"')


def _table(section: Section, path: Key, title: str, file_name: Namer) -> Iterator[str]:
    lines: list[str] = []
    tables: list[str] = []
    for name, value, sections in entries(section):
        comment = meaning(type(section), name)
        for below, each in sections:
            tables += _table(each, (*path, *below), comment if each is value else "", file_name)
        if not sections:
            line = f"# {name} =" if value is None else f"{name} = {_inline(value, file_name)}"
            lines.append(_commented(line, comment))
    if path:
        yield from ("", _commented(f"[{'.'.join(map(_key, path))}]", title))
    yield from lines + tables


def _replaced(section: Section) -> set[str]:
    """Keys whose default gives way to an alternative that was set."""
    given = section.model_fields_set
    groups = [group for group in section.alternatives if given.intersection(group)]
    return {name for group in groups for name in group} - given


def _applicable(section: Section) -> list[str]:
    hidden = section.unused(vars(section))
    # A section's own keys, such as a strain's system, come before those that it shares.
    own = type(section).__annotations__
    names = sorted(type(section).model_fields, key=lambda name: name not in own)
    return [name for name in names if name not in hidden]


def _is_inline(section: Section) -> bool:
    return type(section).shorthand is not Section.shorthand


def _inline(value: Any, file_name: Namer) -> str:
    if isinstance(value, Section):
        short = value.shorthand()
        return _inline(vars(value) if short is None else short, file_name)
    if isinstance(value, dict):
        pairs = (f"{_key(name)} = {_inline(each, file_name)}" for name, each in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, tuple):
        items = [_inline(each, file_name) for each in value]
        return items[0] if len(items) == 1 and items[0][0] != '"' else f"[{', '.join(items)}]"
    if isinstance(value, InputFile):
        value = file_name(value)
    elif isinstance(value, float) and value.is_integer():
        value = int(value)
    return tomli_w.dumps({"value": value}).removeprefix("value = ").strip()


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _inline(name, str)


def _commented(line: str, comment: str) -> str:
    return f"{line:<34} # {comment}" if comment else line
