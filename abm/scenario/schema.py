"""The whole scenario, and the checks that span its sections."""

from datetime import date
from typing import Any, Literal

from pydantic import PrivateAttr

from abm.errors import quoted, suggest
from abm.scenario.field import Traps, Weather
from abm.scenario.life import Density, Life, Mating, Oviposition
from abm.scenario.programme import Costs, Immigration, Release, Start, Treatment, Visit
from abm.scenario.section import (
    MAX_DAYS,
    REQUIRED,
    Date,
    File,
    KeyProblem,
    Section,
    Whole,
    key,
    settings_of,
)
from abm.scenario.space import Dispersal, Landscape
from abm.scenario.strains import Strain

FORMAT = 1
Paper = Literal["esteva-yang-2005", "esteva-yang-logistic", "white-2010", "cuellar", "von-ende"]


class Output(Section):
    sites_every: Whole = key(
        28, "Days between counts by site; 0 keeps the first, last and end of releases", "days", ge=0
    )


class Scenario(Section):
    """A validated, immutable scenario. Make one with `abm.load_scenario`."""

    format: Whole = key(FORMAT, "Version of the scenario format", ge=1)
    description: str = key("", "What the scenario is about", max_length=2_000)
    paper: Paper | None = key(None, "The published model that `compare` sets beside it")
    days: Whole = key(365, "Days to simulate", "days", ge=1, le=MAX_DAYS)
    dt: float = key(
        1.0, "Length of a step in days: 1, 0.5, 0.25, 0.1 and so on", "days", ge=0.01, le=1
    )
    scale: float = key(
        1.0,
        "Multiplies capacities, starting numbers, releases and immigration",
        "factor",
        gt=0,
        le=1e12,
    )
    start_date: Date | None = key(None, "Date of day 0, so that other keys can be dates")
    landscape: Landscape = key({}, "Sites and their containers", validate_default=True)
    strains: dict[str, Strain] = key({}, "Strains, by name")
    releases: dict[str, Release] = key({}, "Releases, by name")
    treatments: dict[str, Treatment] = key({}, "Insecticides and container removal, by name")
    costs: Costs = key({}, "What a programme costs", validate_default=True)
    immigration: Immigration = key({}, "Wild arrivals from outside", validate_default=True)
    start: Start | None = key(None, "Starting numbers, in place of the wild equilibrium")
    life: Life = key(REQUIRED, "The wild life cycle")
    density: Density = key(REQUIRED, "Crowding in containers")
    mating: Mating = key({}, "Mating", validate_default=True)
    oviposition: Oviposition = key(REQUIRED, "Egg laying")
    dispersal: Dispersal = key({}, "Flight between sites", validate_default=True)
    weather: Weather | None = key(None, "Daily temperature and rain; unset is constant")
    traps: Traps | None = key(None, "How `fit` and `observe` take mosquitoes to be counted")
    posterior: File | None = key(None, "Table of draws of keys, which studies use in turn")
    output: Output = key({}, "What is recorded", validate_default=True)

    _name: str = PrivateAttr("scenario")

    # Mesa's batch_run sweeps over any argument that it can iterate.
    __iter__: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        """Pydantic cannot pickle sections that are generic."""
        return _rebuild, (settings_of(self), self._name)

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {self.description or 'no description'}>"

    __str__ = __repr__

    @property
    def name(self) -> str:
        return self._name

    @property
    def steps_per_day(self) -> int:
        return round(1 / self.dt)

    def day(self, when: float | date) -> float:
        """A day's number, given as a number or a date."""
        if not isinstance(when, date):
            return when
        assert self.start_date is not None
        return (when - self.start_date).days

    def check(self) -> None:
        if abs(self.steps_per_day * self.dt - 1) > 2e-3:
            raise KeyProblem(
                "dt", f"must divide a day evenly, as {1 / self.steps_per_day:.4g} does"
            )
        self._check_durations()
        self._check_density()
        self._check_strains()
        for name, release in self.releases.items():
            self._check_release(f"releases.{name}", release)
        for name, treatment in self.treatments.items():
            self._check_visit(f"treatments.{name}", treatment)
        self._check_period("immigration", self.immigration.start, self.immigration.stop)
        for name, stage in (("larvae", "larva"), ("pupae", "pupa")):
            if self.start and getattr(self.start, name) and stage not in self.life.stages:
                raise KeyProblem(f"start.{name}", f"must be 0, since life.{stage}.days is 0")

    def _check_durations(self) -> None:
        durations = {f"life.{name}.days": stage.days for name, stage in self.life.stages.items()}
        periods = {f"releases.{name}.every": each.every for name, each in self.releases.items()}
        periods |= {
            f"treatments.{name}.every": each.every for name, each in self.treatments.items()
        }
        cycle = {"oviposition.cycle_days": self.oviposition.cycle_days}
        for name, days in (durations | periods | cycle).items():
            if days is not None and days * self.steps_per_day < 1 - 1e-9:
                raise KeyProblem(name, "is shorter than a step. Lengthen it, or shorten dt")

    def _check_density(self) -> None:
        form = self.density.form
        if form in ("hyperbolic", "exponential") and "larva" not in self.life.stages:
            raise KeyProblem(
                "life.larva.days", f"must be above 0, since {form} crowding kills larvae"
            )
        name, first = next(iter(self.life.stages.items()))
        lasts_a_day = self.steps_per_day == 1 or (first.distribution == "fixed" and first.days >= 1)
        if form in ("ceiling", "power") and not lasts_a_day:
            raise KeyProblem(
                f"life.{name}",
                f"must be fixed and last at least a day, since {form} crowding acts on a whole "
                "day's eggs. Change it, or set dt = 1",
            )
        if form == "off" and self.start is None:
            raise KeyProblem("density.form", '"off" has no equilibrium. Give numbers under [start]')
        if form != "off" and self.landscape.adults_per_site is self.landscape.capacity is None:
            raise KeyProblem("landscape", "needs adults_per_site or capacity")

    def _check_strains(self) -> None:
        for name in self.strains:
            if name.casefold() == "wild" or not name.strip() or ";" in name:
                raise KeyProblem(
                    f"strains.{name}", 'cannot be empty, "wild" or hold ";". Rename it'
                )

    def _check_release(self, prefix: str, release: Release) -> None:
        if release.strain != "wild" and release.strain not in self.strains:
            hint = suggest(release.strain, [*self.strains, "wild"])
            raise KeyProblem(f"{prefix}.strain", f"{quoted(release.strain)} is no strain. {hint}")
        if release.stage == "pupa" and "pupa" not in self.life.stages:
            raise KeyProblem(f"{prefix}.stage", "cannot be pupa, since life.pupa.days is 0")
        if release.trigger is not None:
            self._check_date(f"{prefix}.trigger.after", release.trigger.after)
        self._check_visit(prefix, release)

    def _check_visit(self, prefix: str, visit: Visit) -> None:
        self._check_period(prefix, visit.start, visit.stop)
        for when in visit.on or ():
            self._check_date(f"{prefix}.on", when)

    def _check_period(self, prefix: str, start: float | date, stop: float | date | None) -> None:
        self._check_date(f"{prefix}.start", start)
        if stop is not None:
            self._check_date(f"{prefix}.stop", stop)
            if self.day(stop) < self.day(start):
                raise KeyProblem(f"{prefix}.stop", f"{stop} is before start ({start}). Change one")

    def _check_date(self, name: str, when: float | date) -> None:
        if not isinstance(when, date):
            return
        if self.start_date is None:
            raise KeyProblem(name, "is a date, so set start_date to the date of day 0")
        if when < self.start_date:
            raise KeyProblem(name, f"{when} is before start_date ({self.start_date}). Change one")


def _rebuild(settings: dict[str, Any], name: str) -> Scenario:
    scenario = Scenario.model_validate(settings)
    scenario._name = name
    return scenario
