"""One comparison of a computed value with a known one."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Check:
    """`obtained` should be within the absolute `tolerance` of what `source` gives as `expected`.

    `misprint` is the reason why the expected value is wrong, when it is known to be.
    """

    source: str
    quantity: str
    expected: float
    obtained: float
    tolerance: float
    misprint: str | None = None

    def __post_init__(self) -> None:
        if not math.isfinite(self.expected):
            raise ValueError(f"expected must be a finite number, not {self.expected!r}")
        if not 0 <= self.tolerance < math.inf:
            raise ValueError(f"tolerance must be finite and 0 or more, not {self.tolerance!r}")
        if self.misprint is not None and not self.misprint.strip():
            raise ValueError("misprint must give the reason, or be None")
        # numpy's integers, for one, cannot be written as JSON.
        for name in ("expected", "obtained", "tolerance"):
            object.__setattr__(self, name, float(getattr(self, name)))

    @property
    def status(self) -> Literal["pass", "fail", "misprint"]:
        """A misprint never passes, and a model that reproduces one fails."""
        if not math.isfinite(self.obtained):
            return "fail"
        gap = abs(self.obtained - self.expected)
        # A gap equal to the tolerance must not fail through binary rounding.
        agrees = gap <= self.tolerance or math.isclose(gap, self.tolerance)
        if self.misprint is None:
            return "pass" if agrees else "fail"
        return "fail" if agrees else "misprint"
