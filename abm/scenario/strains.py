"""The keys that describe strains."""

from collections.abc import Mapping
from typing import Any, Literal

from abm.scenario.section import (
    REQUIRED,
    File,
    Name,
    Rate,
    Section,
    Share,
    key,
    only_if,
)
from abm.scenario.space import StrainDispersal

STERILE_SYSTEMS = ("sit", "hybrid")
TRANSLOCATIONS = ("sex-linked-translocation", "autosomal-translocation")


class RelativeSurvival(Section):
    egg: Rate | None = key(None, "Multiplies the daily survival of eggs", "factor")
    larva: Rate | None = key(None, "Multiplies the daily survival of larvae", "factor")
    pupa: Rate | None = key(None, "Multiplies the daily survival of pupae", "factor")
    emergence: Rate | None = key(None, "Multiplies the survival of emergence", "factor")
    adult: Rate | None = key(None, "Multiplies the daily survival of adults", "factor")


class Fitness(Section):
    """What is unset is the strain's for a karyotype, and the wild type's for a strain."""

    competitiveness: Rate | None = key(
        None, "A male's mating success, relative to a wild male's", "factor"
    )
    relative_fecundity: float | None = key(
        None, "A female's eggs, relative to a wild one's", "factor", ge=0, le=100
    )
    relative_survival: RelativeSurvival = key(
        {}, "Survival relative to the wild type", validate_default=True
    )


class Pair(Section):
    male: Name = key(REQUIRED, "The male's karyotype in the cross table")
    female: Name = key(REQUIRED, "The female's karyotype in the cross table")

    @classmethod
    def longhand(cls, value: Any) -> Any:
        return {"male": value, "female": value}

    def shorthand(self) -> Any:
        return {"male": self.male, "female": self.female}


class Strain(Fitness):
    system: Literal[
        "sit",
        "hybrid",
        "ridl",
        "sex-linked-translocation",
        "autosomal-translocation",
        "wolbachia",
        "neutral",
        "table",
    ] = key(REQUIRED, "The genetic system")
    residual_fertility: Share = key(
        0.0, "Share of eggs that hatch when a sterile male is father", "share"
    )
    female_fertility: Share = key(0.0, "Share of a released female's eggs that hatch", "share")
    acts: Literal["early", "late"] = key("late", "Whether carriers die as embryos or at emergence")
    sex: Literal["both", "female"] = key("both", "Which carriers die")
    lethality: Share = key(1.0, "Share of those carriers that die", "share")
    transmission: Share = key(1.0, "Share of an infected mother's eggs that are infected", "share")
    incompatibility: Share = key(
        1.0, "Share of an infected father's uninfected eggs that die", "share"
    )
    table: File | None = key(None, "Cross table: mother, father, offspring, sex and share")
    wild: Pair | None = key(None, "The wild karyotype in that table")
    released: Pair | None = key(None, "The released karyotype in that table")
    heterozygote_cost: Share = key(
        1.0, "Share of the strain's fitness cost borne with one copy", "share"
    )
    initial_frequency: Share = key(0.0, "Frequency of the strain's chromosomes on day 0", "share")
    dispersal: StrainDispersal | None = key(
        None, "Carriers' flight, if it differs from the wild type's"
    )
    karyotypes: dict[str, Fitness] = key({}, "Fitness of single karyotypes, in place of the above")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        system = values["system"]
        sterile, infection = system in STERILE_SYSTEMS, system == "wolbachia"
        return (
            only_if(sterile, 'system = "sit" or "hybrid"', ["residual_fertility"])
            | only_if(sterile, 'system = "sit" or "hybrid"', ["female_fertility"])
            | only_if(system == "ridl", 'system = "ridl"', ["acts", "sex", "lethality"])
            | only_if(infection, 'system = "wolbachia"', ["transmission", "incompatibility"])
            | only_if(system == "table", 'system = "table"', ["table", "wild", "released"])
            | only_if(not sterile, "a heritable system", ["heterozygote_cost", "initial_frequency"])
            | only_if(not sterile, "a heritable system", ["karyotypes"])
        )

    def check(self) -> None:
        if self.system == "table":
            for name in ("table", "wild", "released"):
                self.require_one(name)
