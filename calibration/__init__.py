"""Published models, and checks of the simulator against them and against data.

The names in `__all__` are public, with those in the `__all__` of each module of `published`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from calibration import published
    from calibration.api import compare, fit, fried_index, observe, recapture, sensitivity, validate

__all__ = [
    "compare",
    "fit",
    "fried_index",
    "observe",
    "published",
    "recapture",
    "sensitivity",
    "validate",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'calibration' has no attribute {name!r}")
    if name == "published":
        return import_module("calibration.published")
    return getattr(import_module("calibration.api"), name)
