"""The keys that describe releases, treatments, their cost, and wild arrivals."""

from collections.abc import Mapping
from datetime import date
from typing import Any, ClassVar, Literal

from abm.scenario.section import (
    MAX_DAYS,
    REQUIRED,
    Amount,
    Day,
    KeyProblem,
    Name,
    OneOrMore,
    Rate,
    Section,
    Share,
    Whole,
    key,
    only_if,
)
from abm.scenario.where import MEANING, Where


class Visit(Section):
    """When and where a team goes."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("on", "start"),
        ("on", "every"),
        ("on", "stop"),
    )

    start: Day = key(0, "First day or date", "day")
    every: float | None = key(None, "Days between visits; unset is once", "days", gt=0, le=MAX_DAYS)
    stop: Day | None = key(None, "Last day or date on which a visit may fall", "day")
    on: OneOrMore[Day] | None = key(None, "Days or dates, in place of start, every and stop", "day")
    where: Where = key(
        "everywhere",
        MEANING,
        validate_default=True,
    )


class Recruitment(Section):
    """While M are expected to be alive, males arrive at rate × M × (1 − M / capacity)."""

    rate: float = key(
        REQUIRED, "New males per living male per day, when few", "per day", ge=0, le=100
    )
    capacity: float = key(
        REQUIRED, "Number of living males at which none arrive", "individuals", gt=0, le=1e15
    )


class Trigger(Section):
    when: Literal["above", "below", "peak", "trough"] = key(
        REQUIRED, "What the wild females must do"
    )
    females: Amount | None = key(None, "The number that they must pass", "individuals")
    margin: float = key(
        0.1, "Share by which they must turn, for a peak or trough to count", "share", gt=0, le=10
    )
    after: Day = key(0, "Day or date from which they are watched", "day")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        level = values["when"] in ("above", "below")
        return only_if(level, 'when = "above" or "below"', ["females"]) | only_if(
            not level, 'when = "peak" or "trough"', ["margin"]
        )

    def check(self) -> None:
        if self.when in ("above", "below"):
            self.require_one("females")


class Release(Visit):
    alternatives = (
        *Visit.alternatives,
        ("count", "rate", "ratio"),
        *((each, "recruitment") for each in ("on", "every", "rate", "trigger")),
    )

    strain: Name = key(REQUIRED, 'One of the strains, or "wild"')
    stage: Literal["male", "virgin_female", "mated_female", "pupa", "egg"] = key(
        "male", "What is released"
    )
    count: OneOrMore[Amount] | None = key(
        None,
        "Number per release, over all its points; or a list with one for each day in `on`",
        "individuals",
    )
    rate: Amount | None = key(
        None, "Number per day: continuous, or saved up if `every` is set", "individuals a day"
    )
    ratio: Rate | None = key(
        None, "Number per release for each wild male on day 0", "per wild male"
    )
    follow: bool = key(False, "Whether the ratio is to the wild males of the day before instead")
    max_count: Amount | None = key(None, "The most that a release by ratio can hold", "individuals")
    female_share: Share | None = key(
        None,
        "Share that are female; unset is none, but eggs (not hybrids) have the wild share",
        "share",
    )
    recruitment: Recruitment | None = key(
        None, "Logistic recruitment of males after one first release"
    )
    trigger: Trigger | None = key(None, "An event from which start, stop and on are counted")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        mixed = values["stage"] not in ("virgin_female", "mated_female")
        return only_if(mixed, 'stage = "male", "pupa" or "egg"', ["female_share"]) | only_if(
            values["ratio"] is not None, "ratio", ["follow", "max_count"]
        )

    def check(self) -> None:
        if self.where.points is None:
            self.require_one("count", "rate", "ratio")
        if self.on is not None and self.rate is not None:
            raise KeyProblem("rate", "cannot be used with `on`. Give a count or a ratio")
        if self.recruitment is not None and (self.stage != "male" or self.follow):
            raise KeyProblem("recruitment", 'needs stage = "male" and follow = false')
        if self.count is not None and len(self.count) not in (1, len(self.on or ())):
            raise KeyProblem("count", "must be one number, or one for each day listed in `on`")
        if self.trigger and any(
            isinstance(day, date) for day in (self.start, self.stop, *(self.on or ()))
        ):
            raise KeyProblem(
                "trigger", "counts start, stop and on from its event. Give days, not dates"
            )


class Treatment(Visit):
    method: Literal["larvicide", "adulticide", "removal"] = key(
        REQUIRED, "Kills larvae; kills all adults alike; or removes containers with their immatures"
    )
    share: Share = key(
        REQUIRED, "Share killed or removed at each treated site, on each visit", "share"
    )
    lasting_days: Whole | None = key(
        None, "Days until containers are back; unset is never", "days", ge=1, le=MAX_DAYS
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        return only_if(values["method"] == "removal", 'method = "removal"', ["lasting_days"])


class Costs(Section):
    per_mosquito: Amount = key(0.0, "Cost of each individual released, in any currency", "currency")
    per_visit: Amount = key(0.0, "Cost of a visit to one release point or treated site", "currency")


class Immigration(Section):
    males: Amount = key(
        0.0, "Mean wild males arriving per day, over the whole landscape", "individuals a day"
    )
    virgin_females: Amount = key(
        0.0, "Mean virgin wild females arriving per day", "individuals a day"
    )
    mated_females: Amount = key(
        0.0, "Mean wild females arriving per day, mated to wild males", "individuals a day"
    )
    start: Day = key(0, "First day or date on which they arrive", "day")
    stop: Day | None = key(None, "Last day or date on which they arrive", "day")
    where: Where = key("everywhere", "Where they arrive, as for a release", validate_default=True)


class Start(Section):
    eggs: Amount = key(0.0, "Newly laid eggs on day 0, over the whole landscape", "individuals")
    larvae: Amount = key(0.0, "Newly hatched larvae on day 0", "individuals")
    pupae: Amount = key(0.0, "New pupae on day 0", "individuals")
    males: Amount = key(0.0, "Mature males on day 0", "individuals")
    virgin_females: Amount = key(0.0, "Mature virgin females on day 0", "individuals")
    mated_females: Amount = key(0.0, "Mated females on day 0", "individuals")
