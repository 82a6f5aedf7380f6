"""What every genetic system is made of."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

Sex = Literal["female", "male"]
SEXES: tuple[Sex, Sex] = ("female", "male")


@dataclass(frozen=True)
class Karyotype:
    name: str
    sex: Sex
    dose: float = 0.0
    """The share of its chromosomes that come from the strain: 0, 0.5 or 1."""
    sterilising: bool = False
    """Whether it is of a sterile or lethal strain, so that its matings do not count as fertile."""
    incompatible: bool = False
    """Whether a male's matings count as fertile only with females that are so too."""
    embryo_survival: float = 1.0
    emergence_survival: float = 1.0


Brood = dict[Karyotype, float]
"""The share of a cross's eggs that is of each karyotype. Whatever is short of 1 is inviable."""


@dataclass(frozen=True)
class System:
    karyotypes: tuple[Karyotype, ...]
    wild: dict[Sex, Karyotype]
    released: dict[Sex, Karyotype]
    crosses: dict[tuple[Karyotype, Karyotype], Brood]
    """By mother and father."""
    heritable: bool = True


def tabulate(
    karyotypes: Iterable[Karyotype],
    cross: Callable[[Karyotype, Karyotype], Iterable[tuple[Karyotype, float]]],
    heritable: bool = True,
) -> System:
    """A system from its rule of inheritance. Each sex runs from wild type to released strain."""
    karyotypes = tuple(karyotypes)
    by_sex = {sex: [each for each in karyotypes if each.sex == sex] for sex in SEXES}
    crosses = {}
    for mother in by_sex["female"]:
        for father in by_sex["male"]:
            brood: Brood = defaultdict(float)
            for child, share in cross(mother, father):
                if share > 0:
                    brood[child] += share
            crosses[mother, father] = dict(brood)
    wild = {sex: by_sex[sex][0] for sex in SEXES}
    return System(karyotypes, wild, {sex: by_sex[sex][-1] for sex in SEXES}, crosses, heritable)
