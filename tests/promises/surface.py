"""Everything public, a line each. `python -m tests.promises.surface` adds new lines to the list."""

import inspect
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer

import abm
import calibration
from abm.cli.app import app
from abm.scenario.section import is_section, type_of

PROMISED = Path(__file__).with_name("promised.txt")
_METHODS = {
    "Result": ["plot", "map", "save", "report"],
    "MosquitoModel": ["__init__", "step", "individuals", "save_snapshot", "from_snapshot"],
    "Scenario": ["name"],
    "InputError": [],
}


def offered():
    lines = {*_commands(), *_keys(abm.Scenario, ""), *(f"preset {name}" for name in abm.presets())}
    papers = [getattr(calibration.published, name) for name in calibration.published.__all__]
    for module in (abm, calibration, *papers):
        for name in module.__all__:
            lines.update(_name(f"{module.__name__}.{name}", getattr(module, name)))
    return lines


def _name(name, thing):
    yield f"name {name}"
    if inspect.isclass(thing) and thing.__name__ in _METHODS:
        for method in _METHODS[thing.__name__]:
            yield from _name(f"{name}.{method}", getattr(thing, method))
    elif inspect.isclass(thing) or inspect.isroutine(thing):
        for position, each in enumerate(inspect.signature(thing).parameters.values()):
            place = "keyword" if each.kind is each.KEYWORD_ONLY else position
            default = "required" if each.default is each.empty else f"default {each.default!r}"
            if each.name != "self":
                yield f"argument {name} {each.name}: {place}, {default}"


def _commands():
    top = typer.main.get_command(app)
    for name, command in {"": top, **top.commands}.items():
        yield f"command mosquito-abm {name}".strip()
        for position, each in enumerate(command.params):
            flags = each.opts if each.param_type_name == "option" else [f"argument {position}"]
            default = "required" if each.required else f"default {each.default!r}"
            yield from (f"flag {name or 'mosquito-abm'} {flag}: {default}" for flag in flags)


def _keys(section, path):
    for name, field in section.model_fields.items():
        kind = type_of(section, name)
        default = "required" if field.is_required() else f"default {field.default!r}"
        yield f"key {path}{name}: {default}"
        if get_origin(kind) is Literal:
            yield from (f"value {path}{name} = {each}" for each in get_args(kind))
        elif is_section(kind):
            yield from _keys(kind, f"{path}{name}.")
        elif is_section(entry := type_of(kind, "NAME")):
            yield from _keys(entry, f"{path}{name}.NAME.")


def promised():
    return set(PROMISED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    PROMISED.touch()
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(promised() | offered())), "utf-8")
