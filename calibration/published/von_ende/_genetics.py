"""Karyotypes and crosses (Table 1). T is the translocation, + the wild type, M maleness."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

MALES = ("TM/Tm", "TM/+m", "+M/Tm", "+M/+m")
FEMALES = ("Tm/Tm", "Tm/+m", "+m/+m")
KARYOTYPES = MALES + FEMALES
TRANSLOCATED_SHARE = np.array([karyotype.count("T") / 2 for karyotype in KARYOTYPES])


def _heterozygous(karyotype: str) -> bool:
    return karyotype.count("T") == 1


def viable_offspring(*, as_published: bool) -> NDArray[np.float64]:
    """Viable offspring per egg laid, indexed by [mother, father, offspring]."""
    table = np.zeros((len(FEMALES), len(MALES), len(KARYOTYPES)))
    for (i, mother), (j, father) in product(enumerate(FEMALES), enumerate(MALES)):
        # Half of a heterozygote's gametes are unbalanced.
        chance = 0.25 * 0.5 ** (_heterozygous(mother) + _heterozygous(father))
        for egg, sperm in product(mother.split("/"), father.split("/")):
            child = "Tm/+m" if (sperm, egg) == ("+m", "Tm") else f"{sperm}/{egg}"
            table[i, j, KARYOTYPES.index(child)] += chance
        if _heterozygous(mother) and _heterozygous(father):
            # Two of the 16 unions join unbalanced gametes that complete each other.
            for child in (father, mother):
                table[i, j, KARYOTYPES.index(child)] += 1 / 16
        if as_published and _heterozygous(mother):
            table[i, j] *= 2  # these rows of Table 1 add up to 2
    return table
