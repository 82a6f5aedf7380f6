"""Von Ende, "Simulation of release of sex-linked translocation homozygotes for population
replacement". A daily model of seven karyotypes in one village.
"""

from calibration.published.von_ende._genetics import FEMALES, MALES
from calibration.published.von_ende._model import simulate
from calibration.published.von_ende._outcomes import (
    competitiveness_sweep,
    critical_day,
    fixation_day,
    survival_sweep,
)
from calibration.published.von_ende._parameters import STRATEGIES, Parameters, Release, strategy
from calibration.published.von_ende._tables import table_1, table_2, table_3, table_4

__all__ = [
    "FEMALES",
    "MALES",
    "STRATEGIES",
    "Parameters",
    "Release",
    "competitiveness_sweep",
    "critical_day",
    "fixation_day",
    "simulate",
    "strategy",
    "survival_sweep",
    "table_1",
    "table_2",
    "table_3",
    "table_4",
]
