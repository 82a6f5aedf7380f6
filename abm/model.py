"""The engine as a Mesa model."""

from collections.abc import Mapping
from typing import Any

import mesa
import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.engine.listing import list_individuals
from abm.engine.simulation import Engine, Simulation
from abm.errors import InputError, quoted
from abm.parameters.setup import SITE_COUNTS
from abm.scenario.loader import Source, load_scenario
from abm.studies import memory
from abm.studies.frames import daily_columns
from abm.studies.options import MAX_REPLICATES, choose_seed, whole_number
from abm.studies.prepare import prepare


class Site(mesa.Agent):
    """A house. Its attributes are the columns of `Result.sites`, with `x_m` and `y_m`."""

    model: "MosquitoModel"

    def __init__(self, model: "MosquitoModel", index: int, name: str, xy: Array) -> None:
        super().__init__(model)
        self._index, self.site = index, name
        self.x_m, self.y_m = xy.tolist()

    def __getattr__(self, name: str) -> int:
        if name not in SITE_COUNTS:
            raise AttributeError(f"a site has no attribute {name!r}")
        return int(self.model._counts_by_site()[self._index, SITE_COUNTS.index(name)])


class MosquitoModel(mesa.Model):
    """One replicate of a scenario, which each `step()` moves on by a day.

    `MosquitoModel(scenario, seed=s, replicate=k)` gives the numbers of replicate k in
    `abm.run(scenario, seed=s)`. Other keywords, like `overrides`, set scenario keys by dotted
    name. The columns of `Result.daily` are attributes, and `datacollector` gathers them.
    """

    # `seed` arrives among the settings, because Mesa 3.5's batch_run blanks a named one.
    def __init__(
        self,
        scenario: Source = "village-sit",
        *,
        overrides: Mapping[str, Any] | None = None,
        replicate: int = 0,
        rng: Any = None,
        **settings: Any,
    ) -> None:
        seed = _seed(settings.pop("seed", None), rng)
        replicate = whole_number("replicate", replicate, 0, MAX_REPLICATES)
        setup = prepare(
            load_scenario(load_scenario(scenario, overrides), settings), individuals=True
        )
        memory.workers_that_fit(memory.footprint(setup), 1, 1)
        super().__init__(rng=seed)
        self.seed, self.replicate = seed, replicate
        self._simulation = Simulation(Engine(setup), seed, replicate)
        sites = setup.habitat.sites
        for index, (name, xy) in enumerate(zip(sites.names, sites.xy, strict=True)):
            Site(self, index, name, xy)
        self._take_stock()
        self.datacollector = mesa.DataCollector({name: name for name in (*self._today(), "seed")})
        self.datacollector.collect(self)

    def step(self) -> None:
        """Live a day. After the scenario's last day, `running` is false and nothing changes."""
        simulation = self._simulation
        if simulation.day < simulation.engine.setup.scenario.days:
            before = simulation.alive
            simulation.advance(simulation.day + 1)
            memory.require_room_to_grow(before, simulation.alive)
            self._take_stock()
            self.datacollector.collect(self)

    def individuals(self) -> pd.DataFrame:
        """A row for every living egg, larva, pupa and adult. It is a copy."""
        return list_individuals(self._simulation)

    def _today(self) -> dict[str, Any]:
        setup, day = self._simulation.engine.setup, self._simulation.day
        rows = (table[day : day + 1] for table in self._simulation.record[:3])
        return {"day": day} | {k: v.item() for k, v in daily_columns(setup, *rows).items()}

    def _take_stock(self) -> None:
        for name, value in self._today().items():
            setattr(self, name, value)
        self.running = self._simulation.day < self._simulation.engine.setup.scenario.days
        self._by_site: Array | None = None

    def _counts_by_site(self) -> Array:
        if self._by_site is None:
            self._by_site = self._simulation.count_sites()
        return self._by_site


def _seed(seed: int | None, rng: Any) -> int:
    if rng is None:
        return choose_seed(seed)
    if seed is not None:
        raise InputError("Give seed or rng, not both. To repeat one seed, vary replicate.")
    if isinstance(rng, int | np.integer):
        return choose_seed(int(rng))
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise InputError(f"rng should be a seed or a numpy generator, not {quoted(rng)}.") from None
