"""From a scenario to a setup: its tables, its equilibrium and its timetable."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeVar

from abm.errors import InputError
from abm.genetics.system import SEXES
from abm.meanfield.equilibrium import WildType
from abm.parameters.arrivals import wild_arrivals
from abm.parameters.biology import Biology, tabulate_biology
from abm.parameters.habitat import Habitat, build_habitat
from abm.parameters.pools import MALES
from abm.parameters.programme import tabulate_programme
from abm.parameters.releases import schedule_releases
from abm.parameters.seasons import tabulate_seasons
from abm.parameters.setup import Equilibrium, Setup
from abm.parameters.treatments import tabulate_treatments
from abm.scenario.schema import Scenario
from abm.studies.cautions import cautions, unsustainable
from abm.studies.memory import require_room_for_adults, require_room_for_tables
from abm.studies.progress import SILENT, Progress

T = TypeVar("T")


class _Recent(Generic[T]):
    """The last thing made. Searches change a release many times over one landscape."""

    def __init__(self) -> None:
        self._last: tuple[object, T] | None = None

    def get(self, inputs: object, make: Callable[[], T]) -> T:
        last = self._last
        if last is None or last[0] != inputs:
            last = self._last = inputs, make()
        return last[1]


_HABITATS, _WILD_TYPES, _EQUILIBRIA = (
    _Recent[Habitat](),
    _Recent[WildType](),
    _Recent[Equilibrium](),
)


def prepare(scenario: Scenario, progress: Progress = SILENT, *, individuals: bool = False) -> Setup:
    """With `individuals`, a population that plainly cannot fit in memory is refused at once."""
    if individuals:
        require_room_for_adults(scenario)
    biology, habitat = tabulate_biology(scenario), _habitat(scenario)
    require_room_for_tables(scenario, biology, habitat)
    for note in (read := list(dict.fromkeys([*biology.kinds.notes, *habitat.notes]))):
        progress.note(note)
    wild = _wild_type(scenario, biology)
    offspring = _offspring_per_female(scenario, wild)
    capacity, equilibrium = _capacity_and_equilibrium(scenario, wild, habitat)
    if equilibrium:
        wild_males = float(equilibrium.numbers[MALES].sum())
    else:
        wild_males = scenario.start.males * scenario.scale if scenario.start else 0.0
    found: list[str] = []
    releases = schedule_releases(scenario, biology, habitat, wild_males, found)
    arrivals = [*wild_arrivals(scenario, biology, habitat), *releases]
    setup = Setup(
        scenario=scenario,
        biology=biology,
        habitat=habitat,
        capacity=capacity,
        equilibrium=equilibrium,
        seasons=tabulate_seasons(scenario, biology, found),
        arrivals=arrivals,
        programme=tabulate_programme(arrivals, scenario.steps_per_day, wild_males),
        treatments=tabulate_treatments(scenario, habitat),
        offspring_per_female=offspring,
        notes=(),
    )
    for note in (warnings := list(dict.fromkeys([*found, *cautions(setup)]))):
        progress.note(note)
    return replace(setup, notes=(*read, *warnings))


def _habitat(scenario: Scenario) -> Habitat:
    flights = {name: each.dispersal for name, each in scenario.strains.items() if each.dispersal}
    landscape = scenario.landscape.model_copy(update={"adults_per_site": None, "capacity": None})
    inputs = landscape, scenario.dispersal, scenario.mating.reach_m, flights
    return _HABITATS.get(inputs, lambda: build_habitat(scenario))


def _wild_type(scenario: Scenario, biology: Biology) -> WildType:
    """The life cycle without the strains, whose costs play no part in the starting state."""
    kinds = biology.kinds
    female, male = (kinds.index(kinds.genome.wild(sex)) for sex in SEXES)
    matrix = {"wild": {"wild": biology.mating.attraction[female, male - kinds.females]}}
    mating = scenario.mating.model_copy(update={"matrix": matrix})
    alone = {"strains": {}, "releases": {}, "mating": mating}
    inputs = scenario.dt, scenario.life, scenario.density, mating, scenario.oviposition
    return _WILD_TYPES.get(
        inputs, lambda: WildType(tabulate_biology(scenario.model_copy(update=alone)))
    )


def _needs_equilibrium(scenario: Scenario) -> bool:
    """To start from, or to solve for the capacity."""
    solved = scenario.landscape.adults_per_site is not None and scenario.density.form != "off"
    return scenario.start is None or solved


def _offspring_per_female(scenario: Scenario, wild: WildType) -> float:
    """Too few are refused, unless the run can go ahead without an equilibrium."""
    if not _needs_equilibrium(scenario):
        try:
            return wild.offspring_per_female
        except InputError:  # adults that live too long for a steady state
            return float("nan")
    if (offspring := wild.offspring_per_female) > 1:
        return offspring
    mend = "Raise survival under [life] or eggs under [oviposition]"
    if offspring == 0:
        mend = "Check that females can emerge, mate and lay, under [life], [mating] and [density]"
    raise InputError(
        f"{unsustainable(offspring)} {mend}; or, to watch it decline, give landscape.capacity "
        "and numbers under [start]."
    )


def _capacity_and_equilibrium(
    scenario: Scenario, wild: WildType, habitat: Habitat
) -> tuple[float, Equilibrium | None]:
    landscape = scenario.landscape
    capacity = scenario.scale * (landscape.capacity or 1.0)
    if not _needs_equilibrium(scenario):
        return capacity, None
    wild_flights = {key: each for key, each in habitat.flight_of.items() if key[0] is None}
    unit = _EQUILIBRIA.get(
        (wild, habitat), lambda: wild.equilibrium(replace(habitat, flight_of=wild_flights))
    )
    adults = sum(float(pool.sum()) for pool in unit.numbers[MALES:])
    if landscape.adults_per_site is not None:
        capacity = scenario.scale * landscape.adults_per_site * len(habitat.sites) / adults
    if scenario.start is not None:
        return capacity, None
    scaled = [capacity * pool for pool in unit.numbers]
    return capacity, Equilibrium(scaled, capacity * unit.emerged_females)
