"""What a user should know about a scenario that can be run."""

from collections.abc import Iterator

from abm.parameters.crowding import COHORT_FORMS
from abm.parameters.pools import MALES, MATED
from abm.parameters.setup import Setup
from abm.scenario.posterior import posterior_draws

_FEW = 5


def unsustainable(offspring: float) -> str:
    return (
        "The wild population cannot sustain itself: even without crowding, a female leaves "
        f"{offspring:.3g} adult daughters, and needs more than 1."
    )


def cautions(setup: Setup) -> Iterator[str]:
    scenario = setup.scenario
    if setup.offspring_per_female <= 1:
        yield unsustainable(setup.offspring_per_female)
    for each in setup.arrivals:
        key = f"releases.{each.name}" if each.source == "release" else each.source
        if not len(each.steps):
            yield f"{key} brings nothing within the {scenario.days} days."
        elif (
            each.source == "release" and not each.amounts.any() and _asks_for_some(setup, each.name)
        ):
            yield f"{key} brings nothing, since the strain's eggs die as embryos."
    if draws := posterior_draws(scenario):
        yield (
            f"In extinction, dose, sweep, place and observe, runs take {', '.join(draws[0])} from "
            f"{len(draws):,} draws of the posterior. The mean field keeps the scenario's values."
        )
    if not (zone := setup.habitat.zone).all():
        yield (
            f"landscape.zone holds {zone.sum():,} of the {len(zone):,} sites. The place study "
            "counts those alone. Other studies, and a release's ratio, count the whole map."
        )
    if _is_sparse(setup):
        yield (
            "There are so few mosquitoes at each site that individuals may settle below the "
            "starting numbers even without control. To see how far, run with releases set to none."
        )


def _asks_for_some(setup: Setup, name: str) -> bool:
    release = setup.scenario.releases[name]
    return bool(release.rate or release.ratio or any(release.count or ()))


def _is_sparse(setup: Setup) -> bool:
    """Whether females often find no male, or a day's eggs in a container are one female's."""
    if setup.equilibrium is None:
        return False
    numbers, habitat = setup.equilibrium.numbers, setup.habitat
    males_in_reach = (habitat.reach @ numbers[MALES].sum(axis=(0, 1))).mean()
    cycle = setup.scenario.oviposition.cycle_days or 1
    layings = numbers[MATED].sum() / cycle / len(habitat.containers.site)
    return bool(
        males_in_reach < _FEW or (setup.biology.crowding.form in COHORT_FORMS and layings < _FEW)
    )
