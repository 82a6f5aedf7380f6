"""Argument checks whose messages name the argument at fault."""

import math
from collections.abc import Callable, Collection
from numbers import Integral, Real


def _numbers(values: dict[str, object], accepts: Callable[[float], bool], wanted: str) -> None:
    for name, value in values.items():
        if isinstance(value, bool) or not isinstance(value, Real) or not accepts(float(value)):
            raise ValueError(f"{name} must be {wanted}, not {value!r}")


def positive(**values: object) -> None:
    _numbers(values, lambda x: 0 < x < math.inf, "a finite number above 0")


def non_negative(**values: object) -> None:
    _numbers(values, lambda x: 0 <= x < math.inf, "a finite number, 0 or more")


def proportion(**values: object) -> None:
    _numbers(values, lambda x: 0 <= x <= 1, "a number from 0 to 1")


def open_proportion(**values: object) -> None:
    _numbers(values, lambda x: 0 < x < 1, "a number above 0 and below 1")


def whole(minimum: int, /, **values: object) -> None:
    for name, value in values.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
            raise ValueError(f"{name} must be a whole number, {minimum} or more, not {value!r}")


def one_of(choices: Collection[str], /, **values: object) -> None:
    for name, value in values.items():
        if not isinstance(value, str) or value not in choices:
            raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def day_window(start: int, stop: int | None) -> None:
    whole(0, start=start)
    if stop is not None:
        whole(start, stop=stop)
