"""The keys that describe the wild mosquito's life."""

from collections.abc import Mapping
from math import exp
from typing import Any, Literal

from abm.scenario.section import (
    REQUIRED,
    Age,
    BySex,
    KeyProblem,
    OneOrMore,
    Rate,
    Section,
    Share,
    WholeAge,
    key,
    only_if,
)

STAGES = ("egg", "larva", "pupa")


class Mortal(Section):
    alternatives = (("survival", "mortality"),)

    survival: BySex[Share] | None = key(
        None, "Chance of surviving a day, crowding aside", "chance a day"
    )
    mortality: BySex[Rate] | None = key(None, "Death rate per day, in place of survival", "per day")

    def daily_survival(self, sex: str) -> float:
        if self.mortality is not None:
            return exp(-self.mortality.of(sex))
        return 1.0 if self.survival is None else self.survival.of(sex)


class Stage(Mortal):
    days: float = key(REQUIRED, "Mean duration in days; 0 skips the stage", "days", ge=0, le=365)
    distribution: Literal["fixed", "exponential", "gamma"] = key("fixed", "How durations vary")
    shape: float = key(
        9.0, "Gamma shape: the duration's SD is days / sqrt(shape)", "no unit", ge=0.5, le=1e4
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        return only_if(values["distribution"] == "gamma", 'distribution = "gamma"', ["shape"])


class Adult(Mortal):
    virgin_mortality: Rate | None = key(
        None, "Death rate per day of virgin females, if it differs", "per day"
    )
    max_age: WholeAge | None = key(None, "Last day of life; the day of emergence is 0", "days")

    def check(self) -> None:
        self.require_one("survival", "mortality")


class Life(Section):
    female_share: float = key(0.5, "Share of eggs that are female", "share", gt=0, lt=1)
    emergence_survival: BySex[Share] = key(
        1.0, "Chance of surviving emergence", "chance", validate_default=True
    )
    egg: Stage = key(REQUIRED, "Eggs")
    larva: Stage = key(REQUIRED, "Larvae")
    pupa: Stage = key(REQUIRED, "Pupae")
    adult: Adult = key(REQUIRED, "Adults")

    @property
    def stages(self) -> dict[str, Stage]:
        """The immature stages that are not skipped."""
        return {name: getattr(self, name) for name in STAGES if getattr(self, name).days > 0}

    def check(self) -> None:
        if not self.stages:
            raise KeyProblem("larva.days", "must be above 0 when eggs and pupae are skipped too")


class Density(Section):
    form: Literal["hyperbolic", "exponential", "logistic", "ceiling", "power", "off"] = key(
        REQUIRED, "How crowding in a container limits the population"
    )
    max_survival: Share = key(1.0, "Survival of a day's eggs without crowding", "chance")
    exponent: float = key(
        1.0, "Power of crowding in a day's eggs' survival", "no unit", ge=0.01, le=20
    )
    k: OneOrMore[Rate] = key(
        (1.0,),
        "Strength of crowding on each day of larval life; the last repeats",
        "per day",
        max_length=365,
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        form = values["form"]
        return (
            only_if(form in ("ceiling", "power"), 'form = "ceiling" or "power"', ["max_survival"])
            | only_if(form == "power", 'form = "power"', ["exponent"])
            | only_if(form == "exponential", 'form = "exponential"', ["k"])
        )


class Mating(Section):
    rule: Literal["weighted", "meeting"] = key(
        "weighted", "Females choose by weight, or meet a male at random and may refuse him"
    )
    delay_days: Age = key(0.0, "Age at which a female is ready to mate", "days")
    rate: Rate | None = key(
        None, "Matings or meetings per virgin per day; unset is at once", "per day"
    )
    male_min_age: Age = key(0.0, "Age in days at which a male is ready to mate", "days")
    male_max_age: WholeAge | None = key(
        None, "Last day on which a male mates; emergence is day 0", "days"
    )
    remating: Share = key(
        0.0, "Chance of a new mate before each batch, or each day of laying", "chance"
    )
    reach_m: float = key(0.0, "Distance within which males are available; 0 is the site", "m", ge=0)
    matrix: dict[str, dict[str, Rate]] = key(
        {}, "Mating success by male and then female karyotype; multiplies competitiveness", "factor"
    )

    def check(self) -> None:
        if self.male_max_age is not None and self.male_max_age < self.male_min_age:
            raise KeyProblem("male_max_age", f"must be at least male_min_age ({self.male_min_age})")


class Oviposition(Section):
    alternatives = (("eggs_per_day", "eggs_per_batch"),)

    eggs_per_day: float | None = key(
        None, "Mean eggs a mated female lays daily", "eggs a day", ge=0, le=1e4
    )
    eggs_per_batch: float | None = key(
        None, "Mean eggs in a gonotrophic batch", "eggs", ge=0, le=1e4
    )
    cycle_days: float | None = key(None, "Days between batches", "days", gt=0, le=365)
    first_after_days: float = key(0.0, "Days from mating to the first eggs", "days", ge=0, le=365)

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        return only_if(values["eggs_per_batch"] is not None, "eggs_per_batch", ["cycle_days"])

    def check(self) -> None:
        self.require_one("eggs_per_day", "eggs_per_batch")
        if self.eggs_per_batch is not None:
            self.require_one("cycle_days")
