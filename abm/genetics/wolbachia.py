"""Wolbachia: passed on by mothers, and killing uninfected embryos of infected fathers."""

from collections.abc import Iterator

from abm.genetics.system import SEXES, Karyotype, System, tabulate


def wolbachia(transmission: float, incompatibility: float) -> System:
    wild = [Karyotype("wild", sex) for sex in SEXES]
    infected = [
        Karyotype("infected", sex, 1.0, incompatible=incompatibility > 0.5) for sex in SEXES
    ]

    def cross(mother: Karyotype, father: Karyotype) -> Iterator[tuple[Karyotype, float]]:
        passed_on, spared = transmission * mother.dose, 1 - incompatibility * father.dose
        yield from ((child, passed_on / 2) for child in infected)
        yield from ((child, (1 - passed_on) * spared / 2) for child in wild)

    return tabulate(wild + infected, cross)
