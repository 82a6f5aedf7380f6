"""Several systems in one population, inherited independently of each other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import NamedTuple

from abm.errors import InputError
from abm.genetics.system import SEXES, Karyotype, Sex, System

MAX_GENOTYPES = 120


class Genotype(NamedTuple):
    sex: Sex
    parts: tuple[Karyotype, ...]
    """Its karyotype in each system."""


@dataclass(frozen=True)
class Genome:
    systems: Mapping[str, System]
    """By the name of the strain that brings it."""
    female_share: float

    def wild(self, sex: Sex) -> Genotype:
        return self.released(None, sex)

    def released(self, strain: str | None, sex: Sex) -> Genotype:
        parts = (
            (system.released if name == strain else system.wild)[sex]
            for name, system in self.systems.items()
        )
        return Genotype(sex, tuple(parts))

    def name(self, genotype: Genotype) -> str:
        parts = list(zip(self.systems.values(), genotype.parts, strict=True))
        sterile = [part.name for system, part in parts if not system.heritable and part.dose]
        heritable = [part.name for system, part in parts if system.heritable]
        return ";".join(sterile or heritable) or "wild"

    def cross(self, mother: Genotype, father: Genotype) -> dict[Genotype, float]:
        """The share of eggs that are viable embryos of each genotype."""
        broods = [
            system.crosses[parents]
            for system, parents in zip(
                self.systems.values(), zip(mother.parts, father.parts, strict=True), strict=True
            )
        ]
        weights = {}
        for sex, sex_share in zip(SEXES, (self.female_share, 1 - self.female_share), strict=True):
            options = ([child for child in brood if child.sex == sex] for brood in broods)
            for parts in product(*options):
                shares = (brood[part] for brood, part in zip(broods, parts, strict=True))
                weights[Genotype(sex, parts)] = sex_share * prod(shares)
        # The sex ratio decides who the viable eggs are, never how many there are.
        viable, total = prod(sum(brood.values()) for brood in broods), sum(weights.values())
        living = {child: weight * embryo_survival(child) for child, weight in weights.items()}
        return {child: viable * weight / total for child, weight in living.items() if weight > 0}

    def founders(self, sex: Sex, frequencies: Mapping[str, float]) -> dict[Genotype, float]:
        """Genotypes in Hardy-Weinberg proportions, given each strain's starting frequency."""
        mixes = [
            _hardy_weinberg(system, sex, frequencies[name]) for name, system in self.systems.items()
        ]
        return {
            Genotype(sex, parts): prod(mix[part] for mix, part in zip(mixes, parts, strict=True))
            for parts in product(*mixes)
        }

    def descendants(self, ancestors: Iterable[Genotype]) -> list[Genotype]:
        """Every genotype that can be born from these, in a fixed order."""
        known, born = dict.fromkeys(ancestors), dict[Genotype, None]()
        while True:
            refuse_too_many(len(known))
            mothers, fathers = ([each for each in known if each.sex == sex] for sex in SEXES)
            for mother, father in product(mothers, fathers):
                born |= dict.fromkeys(self.cross(mother, father))
            if born.keys() <= known.keys():
                return list(born)
            known |= born


def embryo_survival(genotype: Genotype) -> float:
    return prod(part.embryo_survival for part in genotype.parts)


def refuse_too_many(genotypes: int) -> None:
    if genotypes > MAX_GENOTYPES:
        raise InputError(
            f"strains: together they make more than the limit of {MAX_GENOTYPES} karyotypes. "
            "Use fewer heritable strains."
        )


def _hardy_weinberg(system: System, sex: Sex, frequency: float) -> dict[Karyotype, float]:
    karyotypes = [each for each in system.karyotypes if each.sex == sex]
    heterozygotes = [each for each in karyotypes if each.dose == 0.5]
    mixed = 2 * frequency * (1 - frequency) if heterozygotes else 0.0
    mix = {each: mixed / len(heterozygotes) for each in heterozygotes}
    mix[system.wild[sex]] = 1 - frequency - mixed / 2
    mix[system.released[sex]] = mix.get(system.released[sex], 0) + frequency - mixed / 2
    return {karyotype: share for karyotype, share in mix.items() if share > 0}
