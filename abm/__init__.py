"""A stochastic, individual-based simulator of mosquito genetic control.

The names in `__all__` are public. Every module under `abm` is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from abm.api import dose, extinction, place, run, sweep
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
    "dose",
    "extinction",
    "load_result",
    "load_scenario",
    "place",
    "presets",
    "run",
    "sweep",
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
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("mosquito-abm")
    if name not in __all__:
        raise AttributeError(f"module 'abm' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "abm.api")), name)


def __dir__() -> list[str]:
    return __all__
