"""The keys that describe strains, their releases, and wild arrivals."""

from collections.abc import Mapping
from typing import Any, Literal

from abm.scenario.section import (
    MAX_DAYS,
    REQUIRED,
    Amount,
    Day,
    File,
    KeyProblem,
    Name,
    OneOrMore,
    Rate,
    Section,
    Share,
    key,
    only_if,
)
from abm.scenario.space import Dispersal, Where

STERILE_SYSTEMS = ("sit", "hybrid")
TRANSLOCATIONS = ("sex-linked-translocation", "autosomal-translocation")


class RelativeSurvival(Section):
    egg: Rate | None = key(None, "Multiplies the daily survival of eggs")
    larva: Rate | None = key(None, "Multiplies the daily survival of larvae")
    pupa: Rate | None = key(None, "Multiplies the daily survival of pupae")
    emergence: Rate | None = key(None, "Multiplies the survival of emergence")
    adult: Rate | None = key(None, "Multiplies the daily survival of adults")


class Fitness(Section):
    """What is unset is the strain's for a karyotype, and the wild type's for a strain."""

    competitiveness: Rate | None = key(None, "A male's mating success, relative to a wild male's")
    relative_fecundity: float | None = key(
        None, "A female's eggs, relative to a wild one's", ge=0, le=100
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
    residual_fertility: Share = key(0.0, "Share of eggs that hatch when a sterile male is father")
    female_fertility: Share = key(0.0, "Share of a released female's eggs that hatch")
    acts: Literal["early", "late"] = key("late", "Whether carriers die as embryos or at emergence")
    sex: Literal["both", "female"] = key("both", "Which carriers die")
    lethality: Share = key(1.0, "Share of those carriers that die")
    transmission: Share = key(1.0, "Share of an infected mother's eggs that are infected")
    incompatibility: Share = key(1.0, "Share of an infected father's uninfected eggs that die")
    table: File | None = key(None, "Cross table: mother, father, offspring, sex and share")
    wild: Pair | None = key(None, "The wild karyotype in that table")
    released: Pair | None = key(None, "The released karyotype in that table")
    heterozygote_cost: Share = key(1.0, "Share of the strain's fitness cost borne with one copy")
    initial_frequency: Share = key(0.0, "Frequency of the strain's chromosomes on day 0")
    dispersal: Dispersal | None = key(None, "Carriers' flight, if it differs from the wild type's")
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


class Recruitment(Section):
    """While M are expected to be alive, males arrive at rate × M × (1 − M / capacity)."""

    rate: float = key(REQUIRED, "New males per living male per day, when few", ge=0, le=100)
    capacity: float = key(REQUIRED, "Number of living males at which none arrive", gt=0, le=1e15)


class Release(Section):
    alternatives = (
        ("count", "rate", "ratio"),
        ("on", "start"),
        ("on", "every", "recruitment"),
        ("on", "stop"),
        ("rate", "recruitment"),
    )

    strain: Name = key(REQUIRED, 'One of the strains, or "wild"')
    stage: Literal["male", "virgin_female", "mated_female", "pupa", "egg"] = key(
        "male", "What is released"
    )
    count: OneOrMore[Amount] | None = key(
        None, "Number per release, over all its points; or a list with one for each day in `on`"
    )
    rate: Amount | None = key(None, "Number per day: continuous, or saved up if `every` is set")
    ratio: Rate | None = key(None, "Number per release for each wild male on day 0")
    start: Day = key(0, "Day or date of the first release")
    every: float | None = key(None, "Days between releases; unset is once", gt=0, le=MAX_DAYS)
    stop: Day | None = key(None, "Last day or date on which a release may fall")
    on: OneOrMore[Day] | None = key(None, "Days or dates, in place of start, every and stop")
    female_share: Share | None = key(
        None, "Share that are female; unset is none, but eggs (not hybrids) have the wild share"
    )
    where: Where = key(
        "everywhere",
        '"everywhere", "edge", { grid = metres } or { sites = [names] }',
        validate_default=True,
    )
    recruitment: Recruitment | None = key(
        None, "Logistic recruitment of males after one first release"
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        mixed = values["stage"] not in ("virgin_female", "mated_female")
        return only_if(mixed, 'stage = "male", "pupa" or "egg"', ["female_share"])

    def check(self) -> None:
        self.require_one("count", "rate", "ratio")
        if self.on is not None and self.rate is not None:
            raise KeyProblem("rate", "cannot be used with `on`. Give a count or a ratio")
        if self.recruitment is not None and self.stage != "male":
            raise KeyProblem("recruitment", 'needs stage = "male"')
        if self.count is not None and len(self.count) not in (1, len(self.on or ())):
            raise KeyProblem("count", "must be one number, or one for each day listed in `on`")


class Immigration(Section):
    males: Amount = key(0.0, "Mean wild males arriving per day, over the whole landscape")
    virgin_females: Amount = key(0.0, "Mean virgin wild females arriving per day")
    mated_females: Amount = key(0.0, "Mean wild females arriving per day, mated to wild males")
    start: Day = key(0, "Day or date from which they arrive")
    stop: Day | None = key(None, "Last day or date on which they arrive")
    where: Where = key("everywhere", "Where they arrive, as for a release", validate_default=True)


class Start(Section):
    eggs: Amount = key(0.0, "Newly laid eggs on day 0, over the whole landscape")
    larvae: Amount = key(0.0, "Newly hatched larvae on day 0")
    pupae: Amount = key(0.0, "New pupae on day 0")
    males: Amount = key(0.0, "Mature males on day 0")
    virgin_females: Amount = key(0.0, "Mature virgin females on day 0")
    mated_females: Amount = key(0.0, "Mated females on day 0")
