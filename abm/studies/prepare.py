"""From a scenario to a setup: its tables, its equilibrium and its timetable."""

from dataclasses import replace

from abm.errors import InputError
from abm.genetics.system import SEXES
from abm.meanfield.equilibrium import WildType
from abm.parameters.arrivals import schedule_arrivals
from abm.parameters.biology import Biology, tabulate_biology
from abm.parameters.habitat import Habitat, build_habitat
from abm.parameters.pools import MALES
from abm.parameters.programme import tabulate_programme
from abm.parameters.seasons import tabulate_seasons
from abm.parameters.setup import Equilibrium, Setup
from abm.parameters.treatments import tabulate_treatments
from abm.scenario.schema import Scenario
from abm.studies.memory import require_room_for_tables


def prepare(scenario: Scenario) -> Setup:
    biology, habitat = tabulate_biology(scenario), build_habitat(scenario)
    require_room_for_tables(scenario, biology, habitat)
    wild = WildType(_wild_biology(scenario, biology))
    notes = [*biology.kinds.notes, *habitat.notes]
    if wild.offspring_per_female <= 1:
        notes.append(_unsustainable(scenario, wild.offspring_per_female))
    capacity, equilibrium = _capacity_and_equilibrium(scenario, wild, habitat)
    if equilibrium:
        wild_males = float(equilibrium.numbers[MALES].sum())
    else:
        wild_males = scenario.start.males * scenario.scale if scenario.start else 0.0
    arrivals = schedule_arrivals(scenario, biology, habitat, wild_males)
    notes += [
        f"releases.{each.name} releases nothing within the {scenario.days} days."
        for each in arrivals
        if each.source == "release" and not len(each.steps)
    ]
    return Setup(
        scenario=scenario,
        biology=biology,
        habitat=habitat,
        capacity=capacity,
        equilibrium=equilibrium,
        seasons=tabulate_seasons(scenario, biology),
        arrivals=arrivals,
        programme=tabulate_programme(arrivals, scenario.steps_per_day, wild_males),
        treatments=tabulate_treatments(scenario, habitat),
        offspring_per_female=wild.offspring_per_female,
        notes=tuple(dict.fromkeys(notes)),
    )


def _wild_biology(scenario: Scenario, biology: Biology) -> Biology:
    """The life cycle without the strains, whose costs play no part in the starting state."""
    kinds = biology.kinds
    female, male = (kinds.index(kinds.genome.wild(sex)) for sex in SEXES)
    matrix = {"wild": {"wild": biology.mating.attraction[female, male - kinds.females]}}
    mating = scenario.mating.model_copy(update={"matrix": matrix})
    alone = {"strains": {}, "releases": {}, "mating": mating}
    return tabulate_biology(scenario.model_copy(update=alone))


def _needs_equilibrium(scenario: Scenario) -> bool:
    """To start from, or to solve for the capacity."""
    solved = scenario.landscape.adults_per_site is not None and scenario.density.form != "off"
    return scenario.start is None or solved


def _unsustainable(scenario: Scenario, offspring: float) -> str:
    """A note if the run can go ahead without an equilibrium, and else an error."""
    verdict = (
        f"The wild population cannot sustain itself: even without crowding, a female leaves "
        f"{offspring:.3g} adult daughters, and needs more than 1."
    )
    if _needs_equilibrium(scenario):
        raise InputError(
            f"{verdict} Raise survival under [life] or eggs under [oviposition]; or, to watch it "
            "decline, give landscape.capacity and numbers under [start]."
        )
    return verdict


def _capacity_and_equilibrium(
    scenario: Scenario, wild: WildType, habitat: Habitat
) -> tuple[float, Equilibrium | None]:
    landscape = scenario.landscape
    capacity = scenario.scale * (landscape.capacity or 1.0)
    if not _needs_equilibrium(scenario):
        return capacity, None
    wild_flights = {key: each for key, each in habitat.flight_of.items() if key[0] is None}
    unit = wild.equilibrium(replace(habitat, flight_of=wild_flights))
    adults = sum(float(pool.sum()) for pool in unit.numbers[MALES:])
    if landscape.adults_per_site is not None:
        capacity = scenario.scale * landscape.adults_per_site * len(habitat.sites) / adults
    if scenario.start is not None:
        return capacity, None
    scaled = [capacity * pool for pool in unit.numbers]
    return capacity, Equilibrium(scaled, capacity * unit.emerged_females)
