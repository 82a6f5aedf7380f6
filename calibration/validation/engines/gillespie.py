"""Against the exact continuous-time Markov chain with Esteva & Yang's rates."""

from collections.abc import Iterator
from dataclasses import asdict
from math import sqrt
from typing import Any

import abm
from calibration.validation.check import Check
from calibration.validation.engines import ERRORS, Trial

_START = ("larvae", "virgin_females", "mated_females", "males")
_CHAINS = [
    # C, α, the start, and the share extinct by day, from 40,000, 40,000 and 12,000 runs.
    (60, 12.6, (58, 2, 41, 22), {365: 0.307, 730: 0.644}),
    (60, 8.4, (58, 2, 41, 22), {365: 0.038, 730: 0.105}),
    (200, 55.9, (193, 7, 138, 72), {365: 0.072, 730: 0.322}),
]
_TOLERANCE = 0.02


def checks(trial: Trial) -> Iterator[Check]:
    """The quick tier's few runs need room for their sampling error."""
    options = trial.options(500, 5000)
    for capacity, rate, start, shares in _CHAINS[: 1 if trial.quick else None]:
        days = list(shares)[: 1 if trial.quick else None]
        keys: dict[str, Any] = {
            "days": days[-1],
            "landscape.capacity": capacity,
            "releases.main.rate": rate,
        }
        keys["start"] = dict(zip(_START, start, strict=True))
        curve = abm.extinction("esteva-yang-2005", overrides=keys, **asdict(options)).curve
        for day in days:
            share = shares[day]
            error = sqrt(share * (1 - share) / options.replicates)
            yield Check(
                "Esteva & Yang's Markov chain, by Gillespie's algorithm",
                f"share extinct by day {day}, C = {capacity}, α = {rate}",
                share,
                curve["probability"][day],
                ERRORS * error if trial.quick else _TOLERANCE,
            )
