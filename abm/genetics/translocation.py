"""Reciprocal translocations, on autosomes or linked to the sex locus.

A heterozygote makes four gametes equally often: two balanced, and two with complementary
duplications and deficiencies. A zygote lives if both its gametes are balanced, or if they
complement each other. So a cross is fully, half or three-eighths viable when neither, one or
both of the parents are heterozygous.
"""

from collections.abc import Iterator
from itertools import product

from abm.genetics.system import SEXES, Karyotype, System, tabulate

_COMPLEMENTARY = 1 / 16
"""The share of eggs from two heterozygotes that one of the two complementary unions rescues."""


def autosomal_translocation() -> System:
    names = ("wild", "T/+", "T/T")
    by_copies = {
        (sex, copies): Karyotype(name, sex, copies / 2)
        for sex in SEXES
        for copies, name in enumerate(names)
    }

    def gametes(parent: Karyotype) -> list[tuple[int, float]]:
        return [(0, 0.25), (1, 0.25)] if parent.dose == 0.5 else [(int(parent.dose), 1.0)]

    def cross(mother: Karyotype, father: Karyotype) -> Iterator[tuple[Karyotype, float]]:
        for sex in SEXES:
            for (egg, egg_share), (sperm, sperm_share) in product(gametes(mother), gametes(father)):
                yield by_copies[sex, egg + sperm], egg_share * sperm_share / 2
            if mother.dose == father.dose == 0.5:
                yield by_copies[sex, 1], _COMPLEMENTARY

    return tabulate(by_copies.values(), cross)


def sex_linked_translocation() -> System:
    """Von Ende's seven karyotypes: M makes a male, and never crosses over with the breakpoint."""
    names = ("+m/+m", "Tm/+m", "Tm/Tm", "+M/+m", "TM/+m", "+M/Tm", "TM/Tm")
    karyotypes = [
        Karyotype(name, "male" if "M" in name else "female", name.count("T") / 2) for name in names
    ]
    by_chromosomes = {frozenset(each.name.split("/")): each for each in karyotypes}

    def gametes(parent: Karyotype) -> list[tuple[str, float]]:
        share = 0.25 if parent.dose == 0.5 else 0.5
        return [(chromosome, share) for chromosome in parent.name.split("/")]

    def cross(mother: Karyotype, father: Karyotype) -> Iterator[tuple[Karyotype, float]]:
        for (egg, egg_share), (sperm, sperm_share) in product(gametes(mother), gametes(father)):
            yield by_chromosomes[frozenset((egg, sperm))], egg_share * sperm_share
        if mother.dose == father.dose == 0.5:
            yield mother, _COMPLEMENTARY
            yield father, _COMPLEMENTARY

    return tabulate(karyotypes, cross)
