"""Generated landscapes. All three layouts have one house per `spacing_m` squared overall."""

import math

import numpy as np

from abm.landscape.sites import Sites, numbered


def grid(houses: int, spacing_m: float, houses_per_row: int | None) -> Sites:
    row, column = np.divmod(np.arange(houses), houses_per_row or math.ceil(math.sqrt(houses)))
    return Sites(numbered(houses), np.column_stack([column, row]) * float(spacing_m))


def random(houses: int, spacing_m: float, rng: np.random.Generator) -> Sites:
    return Sites(numbered(houses), rng.uniform(0, spacing_m * math.sqrt(houses), (houses, 2)))


def clustered(houses: int, spacing_m: float, clusters: int, rng: np.random.Generator) -> Sites:
    side = spacing_m * math.sqrt(houses)
    centres = rng.uniform(0, side, (clusters, 2))
    spread = side / math.sqrt(clusters) / 4
    home = np.arange(houses) * clusters // houses
    return Sites(numbered(houses), rng.normal(centres[home], spread))
