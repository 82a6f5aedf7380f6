"""Kinds: each combination of sex, karyotype and origin that a scenario can hold."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from abm.arrays import Array
from abm.errors import InputError
from abm.genetics import mendelian, translocation
from abm.genetics.cross_file import read_crosses
from abm.genetics.genome import Genome, Genotype, refuse_too_many
from abm.genetics.sterile import sterile_strain
from abm.genetics.system import SEXES, Sex, System
from abm.genetics.wolbachia import wolbachia
from abm.scenario.programme import Release
from abm.scenario.schema import Scenario
from abm.scenario.strains import Strain

Origin = Literal["field", "released egg", "reared"]


class Kind(NamedTuple):
    genotype: Genotype
    origin: Origin


@dataclass(frozen=True)
class Kinds:
    genome: Genome
    members: tuple[Kind, ...]
    """Females first, so that a female's kind also indexes tables of females alone."""
    founders: dict[Sex, dict[Genotype, float]]
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.members)

    def __iter__(self) -> Iterator[Kind]:
        return iter(self.members)

    def index(self, genotype: Genotype, origin: Origin = "field") -> int:
        return self.members.index(Kind(genotype, origin))

    @cached_property
    def females(self) -> int:
        return sum(kind.genotype.sex == "female" for kind in self)

    @cached_property
    def names(self) -> list[str]:
        return [self.genome.name(kind.genotype) for kind in self]

    @cached_property
    def male(self) -> Array:
        return np.arange(len(self)) >= self.females

    @cached_property
    def released(self) -> Array:
        return np.array([kind.origin != "field" for kind in self])

    @cached_property
    def sterilising(self) -> Array:
        return np.array([any(part.sterilising for part in kind.genotype.parts) for kind in self])

    @cached_property
    def carrier(self) -> Array:
        return np.array([any(part.dose for part in kind.genotype.parts) for kind in self])

    @cached_property
    def incompatible(self) -> Array:
        """[kind, strain]"""
        flags = [[part.incompatible for part in kind.genotype.parts] for kind in self]
        return np.array(flags, dtype=bool)

    def dose(self, strain: str) -> Array:
        position = list(self.genome.systems).index(strain)
        return np.array([kind.genotype.parts[position].dose for kind in self])

    def founder_shares(self, sex: Sex) -> Array:
        shares = np.zeros(len(self))
        for genotype, share in self.founders[sex].items():
            shares[self.index(genotype)] = share
        return shares


def list_kinds(scenario: Scenario) -> Kinds:
    systems, notes = {}, []
    for name, strain in scenario.strains.items():
        systems[name], read = _system(name, strain)
        notes += read
    refuse_too_many(2 * 3 ** sum(each.heritable for each in systems.values()))
    genome = Genome(systems, scenario.life.female_share)
    frequencies = {name: strain.initial_frequency for name, strain in scenario.strains.items()}
    founders = {sex: genome.founders(sex, frequencies) for sex in SEXES}
    members = [Kind(each, "field") for sex in SEXES for each in (genome.wild(sex), *founders[sex])]
    for release in scenario.releases.values():
        shares = sex_shares(scenario, release)
        mates = release.stage == "mated_female"
        members += [released_kind(genome, release, sex) for sex in SEXES if shares[sex] or mates]
    born = genome.descendants(kind.genotype for kind in members)
    unique = dict.fromkeys([*members, *(Kind(genotype, "field") for genotype in born)])
    refuse_too_many(len(unique))
    return Kinds(genome, tuple(sorted(unique, key=_order)), founders, tuple(notes))


def released_kind(genome: Genome, release: Release, sex: Sex) -> Kind:
    origin: Origin = "released egg" if release.stage == "egg" else "reared"
    return Kind(genome.released(release.strain, sex), origin)


def sex_shares(scenario: Scenario, release: Release) -> dict[Sex, float]:
    strain = scenario.strains.get(release.strain)
    if release.stage in ("virgin_female", "mated_female"):
        female = 1.0
    elif release.female_share is not None:
        female = release.female_share
    elif release.stage == "egg" and not (strain and strain.system == "hybrid"):
        female = scenario.life.female_share
    else:
        female = 0.0
    return {"female": female, "male": 1 - female}


def _order(kind: Kind) -> tuple[bool, bool, list[float]]:
    doses = [part.dose for part in kind.genotype.parts]
    return kind.genotype.sex == "male", kind.origin != "field", doses


def _system(name: str, strain: Strain) -> tuple[System, list[str]]:
    match strain.system:
        case "sit" | "hybrid":
            return sterile_strain(name, strain.residual_fertility, strain.female_fertility), []
        case "ridl":
            early, female_only = strain.acts == "early", strain.sex == "female"
            return mendelian.dominant_lethal(early, female_only, strain.lethality), []
        case "sex-linked-translocation":
            return translocation.sex_linked_translocation(), []
        case "autosomal-translocation":
            return translocation.autosomal_translocation(), []
        case "wolbachia":
            return wolbachia(strain.transmission, strain.incompatibility), []
        case "neutral":
            return mendelian.neutral_marker(), []
    assert strain.table and strain.wild and strain.released
    wild, released = (
        {sex: getattr(pair, sex) for sex in SEXES} for pair in (strain.wild, strain.released)
    )
    try:
        return read_crosses(strain.table, wild, released)
    except InputError as error:
        raise InputError(f"strains.{name}.table: {error}") from None
