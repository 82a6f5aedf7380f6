"""Strains that are sterile and so never inherited: irradiated mosquitoes and hybrids."""

from collections.abc import Iterator

from abm.genetics.system import SEXES, Karyotype, System, tabulate


def sterile_strain(name: str, male_fertility: float, female_fertility: float) -> System:
    """What little offspring a sterile parent has is wild type."""
    wild = [Karyotype("wild", sex) for sex in SEXES]
    sterile = [Karyotype(name, sex, dose=1.0, sterilising=True) for sex in SEXES]

    def cross(mother: Karyotype, father: Karyotype) -> Iterator[tuple[Karyotype, float]]:
        viable = (female_fertility if mother.dose else 1) * (male_fertility if father.dose else 1)
        return ((child, viable / 2) for child in wild)

    return tabulate(wild + sterile, cross, heritable=False)
