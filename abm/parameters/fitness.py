"""What its strains do to each kind's mating success, survival and fecundity."""

from math import prod
from operator import attrgetter

import numpy as np

from abm.arrays import Array
from abm.errors import InputError, quoted, suggest
from abm.genetics.system import Karyotype
from abm.parameters.kinds import Kinds
from abm.scenario.schema import Scenario
from abm.scenario.strains import Strain


def relative(trait: str, scenario: Scenario, kinds: Kinds) -> Array:
    """Each kind's `trait`, a dotted key of a strain, relative to the wild type's."""
    strains = scenario.strains.values()
    return np.array(
        [
            prod(_effect(trait, *each) for each in zip(strains, kind.genotype.parts, strict=True))
            for kind in kinds
        ],
        dtype=float,
    )


def _effect(trait: str, strain: Strain, karyotype: Karyotype) -> float:
    value, own = attrgetter(trait), strain.karyotypes.get(karyotype.name)
    if own is not None and value(own) is not None:
        return float(value(own))
    if value(strain) is None:
        return 1.0
    borne = strain.heterozygote_cost if 0 < karyotype.dose < 1 else karyotype.dose
    return float(1 - borne * (1 - value(strain)))


def escaping_lethality(kinds: Kinds) -> Array:
    """The share of each kind that a late lethal gene spares. Rearing switches the gene off."""
    spared = [prod(part.emergence_survival for part in kind.genotype.parts) for kind in kinds]
    return np.where([kind.origin == "reared" for kind in kinds], 1.0, spared)


def attraction(scenario: Scenario, kinds: Kinds) -> Array:
    """[female, male]: a male's weight in her choice, or her chance of accepting him."""
    names, females = np.array(kinds.names), kinds.females
    weights = np.tile(relative("competitiveness", scenario, kinds)[females:], (females, 1))
    for male, row in scenario.mating.matrix.items():
        _require_karyotype("mating.matrix", male, _possible(kinds, "male"))
        for female, value in row.items():
            _require_karyotype(f"mating.matrix.{male}", female, _possible(kinds, "female"))
            weights[np.ix_(names[:females] == female, names[females:] == male)] *= value
    if scenario.mating.rule == "meeting" and weights.max() > 1:
        raise InputError(
            'mating.rule: under "meeting", competitiveness and mating.matrix are chances of '
            f'acceptance, but one comes to {weights.max():g}. Lower it to 1, or use "weighted".'
        )
    return weights


def check_karyotype_names(scenario: Scenario, kinds: Kinds) -> None:
    for name, strain in scenario.strains.items():
        known = {karyotype.name for karyotype in kinds.genome.systems[name].karyotypes}
        for given in strain.karyotypes:
            _require_karyotype(f"strains.{name}.karyotypes", given, known)


def _possible(kinds: Kinds, sex: str) -> set[str]:
    """Names of one sex, with those of strains that are defined but not released."""
    systems = kinds.genome.systems.values()
    return {
        *(name for name, kind in zip(kinds.names, kinds, strict=True) if kind.genotype.sex == sex),
        *(each.name for system in systems for each in system.karyotypes if each.sex == sex),
    }


def _require_karyotype(key: str, name: str, known: set[str]) -> None:
    if name not in known:
        hint = suggest(name, sorted(known))
        raise InputError(f"{key}: there is no karyotype {quoted(name)} here. {hint}")
