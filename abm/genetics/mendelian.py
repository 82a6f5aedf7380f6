"""One autosomal locus with two alleles: a neutral marker, or a dominant lethal (RIDL)."""

from collections.abc import Iterator
from dataclasses import replace

from abm.genetics.system import SEXES, Karyotype, System, tabulate


def neutral_marker() -> System:
    return _locus(_genotypes("aa", "Aa", "AA"))


def dominant_lethal(early: bool, female_only: bool, lethality: float) -> System:
    """Carriers die as embryos if it acts early, and else compete until they fail to emerge."""
    genotypes = []
    for genotype in _genotypes("WW", "WR", "RR"):
        dies = genotype.dose > 0 and (genotype.sex == "female" or not female_only)
        survival = 1 - lethality if dies else 1.0
        genotypes.append(
            replace(
                genotype,
                sterilising=genotype.dose > 0,
                embryo_survival=survival if early else 1.0,
                emergence_survival=1.0 if early else survival,
            )
        )
    return _locus(genotypes)


def _genotypes(*names: str) -> list[Karyotype]:
    return [Karyotype(name, sex, copies / 2) for sex in SEXES for copies, name in enumerate(names)]


def _locus(genotypes: list[Karyotype]) -> System:
    def cross(mother: Karyotype, father: Karyotype) -> Iterator[tuple[Karyotype, float]]:
        both = mother.dose * father.dose
        neither = (1 - mother.dose) * (1 - father.dose)
        shares = {0.0: neither, 0.5: 1 - both - neither, 1.0: both}
        return ((child, shares[child.dose] / 2) for child in genotypes)

    return tabulate(genotypes, cross)
