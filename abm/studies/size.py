"""How big a scenario is, without simulating individuals."""

from collections.abc import Mapping
from typing import Any

from abm.parameters.pools import MALES
from abm.parameters.setup import Setup
from abm.studies import memory
from abm.studies.outcome import plain
from abm.studies.progress import Progress
from abm.studies.run import run_twin
from abm.words import counted, in_bytes


def measure(setup: Setup, progress: Progress) -> dict[str, Any]:
    """A scenario that one worker could not run is refused, as `run` would refuse it."""
    memory.workers_that_fit(memory.footprint(setup), 1, 1)
    twin = run_twin(setup, progress)
    needs = memory.footprint(setup, twin)
    memory.workers_that_fit(needs, 1, 1)
    return {
        "sites": len(setup.habitat.sites),
        "containers": len(setup.habitat.containers.site),
        "capacity": setup.capacity,
        "offspring_per_female": plain(setup.offspring_per_female),
        "adults": round(twin.counts[0, MALES:].sum()),
        "individuals": round(twin.counts[0].sum()),
        "peak_individuals": round(needs.individuals),
        "individual_days": round(twin.counts[1:].sum()),
        "bytes_per_worker": round(needs.population),
        "bytes_per_replicate": round(needs.results),
    }


def describe_size(size: Mapping[str, Any]) -> str:
    offspring = (
        "countless"
        if size["offspring_per_female"] is None
        else f"{size['offspring_per_female']:.3g}"
    )
    return (
        f"{counted(size['sites'], 'site')} and {counted(size['containers'], 'container')}. "
        f"A mean container has K = {size['capacity']:.6g}.\n"
        f"Without crowding, a female leaves {offspring} adult daughters.\n"
        f"Day 0 has {counted(size['individuals'], 'individual')}, {size['adults']:,} of them "
        f"adults. The peak is about {size['peak_individuals']:,}.\n"
        f"A replicate is about {size['individual_days']:,} individual-days.\n"
        f"Memory: about {in_bytes(size['bytes_per_worker'])} for each worker, and "
        f"{in_bytes(size['bytes_per_replicate'])} for each replicate's results."
    )
