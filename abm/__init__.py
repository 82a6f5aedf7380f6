"""A stochastic, individual-based simulator of mosquito genetic control.

The names in `__all__` are public. Every module under `abm` is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from abm.api import run
    from abm.errors import InputError
    from abm.model import MosquitoModel
    from abm.result import Result, load_result
    from abm.scenario.loader import load_scenario, presets
    from abm.scenario.schema import Scenario

__all__ = [
    "InputError",
    "MosquitoModel",
    "Result",
    "Scenario",
    "load_result",
    "load_scenario",
    "presets",
    "run",
]

# Imported on first use, so that the command starts quickly and only Mesa's users load Mesa.
_HOMES = {
    "InputError": "abm.errors",
    "MosquitoModel": "abm.model",
    "Result": "abm.result",
    "Scenario": "abm.scenario.schema",
    "load_result": "abm.result",
    "load_scenario": "abm.scenario.loader",
    "presets": "abm.scenario.loader",
    "run": "abm.api",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("mosquito-abm")
    if name not in _HOMES:
        raise AttributeError(f"module 'abm' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
