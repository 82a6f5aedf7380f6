"""One line of the benchmark's table."""

from typing import NamedTuple


class Row(NamedTuple):
    measure: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self) -> bool:
        return (self.at_least or -float("inf")) <= self.value <= (self.at_most or float("inf"))

    def __str__(self) -> str:
        target = f">= {self.at_least:g}" if self.at_least else f"<= {self.at_most:g}"
        verdict = "met" if self.met else "MISSED"
        if self.at_least is self.at_most is None:
            target = verdict = ""
        return f"{self.measure:<58}{self.value:>8.2f}  {target:<8}{verdict:<8}{self.detail}"
