"""Validation errors in the user's terms: the file, the key and the mend."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import ValidationError

from abm.errors import quoted, suggest
from abm.scenario.layers import Key, Settings
from abm.scenario.schema import Scenario
from abm.scenario.section import KeyProblem, is_section, type_of

_NAMED = ("releases", "strains", "treatments")
_MAX_SHOWN = 6
_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "finite_number": "a finite number",
    "dict_type": "a table of keys",
    "model_type": "a table of keys",
    "is_instance_of": "a file name in quotes",
    "too_short": "a list with at least one value",
    "greater_than": "above {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "below {lt:g}",
    "less_than_equal": "at most {le:,g}",
}


def explain(error: ValidationError, settings: Settings, origins: Mapping[Key, str]) -> str:
    """One line for each fault. `origins` says which file or override set each key."""
    problems = error.errors()
    # A misspelt key also leaves the right one missing, which is not worth saying.
    problems = [each for each in problems if each["type"] == "extra_forbidden"] or problems
    lines: dict[str, None] = {}
    for problem in problems[:100]:
        path = _as_written(problem["loc"], settings)
        cause = problem.get("ctx", {}).get("error")
        if isinstance(cause, KeyProblem):
            path, text = (*path, *filter(None, cause.key.split("."))), str(cause)
        else:
            text = _describe(problem, path) + _misspelt_entry(problem, path, settings)
        end = "" if text.endswith((".", "?")) else "."
        lines[f"{origin_of(path, origins)}{'.'.join(path)}: {text}{end}"] = None
    more = [f"There are {len(lines) - _MAX_SHOWN} more faults."] * (len(lines) > _MAX_SHOWN)
    return "\n".join([*list(lines)[:_MAX_SHOWN], *more])


def origin_of(path: Key, origins: Mapping[Key, str]) -> str:
    """The file that last set a key or something in it, as a prefix for a message."""
    found = [origin for key, origin in origins.items() if key[: len(path)] == path]
    if not found:
        return origin_of(path[:-1], origins) if path else ""
    return f"{found[-1]}: " if found[-1] else ""


def _as_written(location: tuple[str | int, ...], settings: Any) -> Key:
    """A fault's key, without the parts that a shorthand value stands for."""
    path = []
    for part in location:
        if not isinstance(settings, dict):
            break
        path.append(str(part))
        settings = settings.get(part, {})
    return tuple(path)


def _describe(problem: Mapping[str, Any], path: Key) -> str:
    fault, value = problem["type"], problem["input"]
    if fault == "extra_forbidden":
        return f"unknown key. {_nearest_key(path)}"
    if fault == "missing":
        inherit = ', or inherit it with extends = "aedes-aegypti"' * (len(path) == 1)
        return f"is missing. Add it{inherit}"
    if fault == "literal_error":
        options = get_args(_type_at(problem["loc"]))
        tables = " A grid or a list is { grid = 50 } or { sites = [...] }." * ("where" in path)
        return f"{quoted(value)} is not an option. {suggest(str(value), options)}{tables}"
    if fault in _EXPECTED:
        expected = "should be " + _EXPECTED[fault].format(**problem.get("ctx", {}))
    else:
        expected = re.sub(r"^(Value error,|Input|String|Tuple) ", "", problem["msg"])
    comma = isinstance(value, str) and re.fullmatch(r"[\d.]+,[\d,.]+", value)
    hint = ". Write numbers with a decimal point and no commas" if comma else ""
    return f"{expected}, but is {quoted(value)}{hint}"


def _type_at(path: tuple[Any, ...]) -> Any:
    kind: Any = Scenario
    for part in path:
        kind = type_of(kind, part)
    return kind


def _nearest_key(path: Key) -> str:
    siblings = [*_type_at(path[:-1]).model_fields, *["extends"] * (len(path) == 1)]
    hint = suggest(path[-1], [name for name in siblings if name != path[-1]])
    elsewhere = [".".join(key) for key in _all_keys(Scenario, ()) if key[-1] == path[-1]]
    if elsewhere and (len(elsewhere) == 1 or not hint.startswith("Did")):
        return f"Did you mean {' or '.join(elsewhere[:3])}?"
    return hint


def _all_keys(kind: Any, prefix: Key) -> Iterator[Key]:
    for name in kind.model_fields if is_section(kind) else ["NAME"]:
        child = type_of(kind, name)
        if child is not None:
            yield (*prefix, name)
            yield from _all_keys(child, (*prefix, name))


def _misspelt_entry(problem: Any, path: Key, settings: Settings) -> str:
    """A misspelt release or strain is a new one, which lacks its required keys."""
    if problem["type"] != "missing" or len(path) != 3 or path[0] not in _NAMED:
        return ""
    hint = suggest(path[1], [name for name in settings[path[0]] if name != path[1]])
    return f" {hint}" if hint.startswith("Did") else ""
