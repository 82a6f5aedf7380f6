"""A scenario that is a Galton-Watson process, with its chance of dying out in closed form.

Released males that are fully fertile but never count as wild keep every female mated, and the
ceiling is far above the numbers at which chance decides anything.
"""

import numpy as np
from scipy.optimize import brentq

from tests.helpers import scenario


def branching(founders, daughters_per_day, days, survival=0.5):
    return scenario(
        {
            "days": days,
            "life": {
                "egg": {"days": 0},
                "larva": {"days": 1, "survival": 1},
                "pupa": {"days": 0},
                "adult": {"survival": {"male": 0, "female": survival}},
            },
            "density.form": "ceiling",
            "landscape.capacity": 300,
            "oviposition.eggs_per_day": 2 * daughters_per_day,
            "start.mated_females": founders,
            "strains.mates": {"system": "sit", "residual_fertility": 1},
            "releases.main": {"strain": "mates", "count": 1, "every": 1},
        }
    )


def eventually_extinct(founders, daughters_per_day, survival=0.5):
    """A female lays on the day she emerges, and then on each day that she survives."""

    def of_a_day(extinct):
        return np.exp(daughters_per_day * (extinct - 1))

    def of_a_founder(extinct):
        return (1 - survival) / (1 - survival * of_a_day(extinct))

    root = brentq(lambda each: of_a_day(each) * of_a_founder(each) - each, 0, 1 - 1e-9)
    return of_a_founder(root) ** founders


FEW = branching(3, 1, 40)
