"""White, Rohani & Sait (2010), "Modelling pulsed releases for sterile insect techniques".

A delay differential equation for females, under pulses of sterile (SIT) or late-acting
lethal (RIDL) males.
"""

from calibration.published.white_2010._model import Parameters, simulate
from calibration.published.white_2010._sweeps import eradication_interval, frequency_sweep
from calibration.published.white_2010._timing import (
    Cycle,
    best_releases,
    cycle,
    release_effect,
    timing_sweep,
)

__all__ = [
    "Cycle",
    "Parameters",
    "best_releases",
    "cycle",
    "eradication_interval",
    "frequency_sweep",
    "release_effect",
    "simulate",
    "timing_sweep",
]
