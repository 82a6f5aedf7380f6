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
        too_low = self.at_least is not None and not self.value >= self.at_least
        return not too_low and (self.at_most is None or self.value <= self.at_most)

    @property
    def target(self) -> str:
        low, high = self.at_least, self.at_most
        if low is not None and high is not None:
            return f"{low:.3g}" if low == high else f"{low:.3g} to {high:.3g}"
        return f">= {low:g}" if low is not None else f"<= {high:g}" if high is not None else ""

    def __str__(self) -> str:
        verdict = self.target and ("met" if self.met else "MISSED")
        return f"{self.measure:<64}{self.value:>9.2f}  {self.target:<15}{verdict:<8}{self.detail}"
