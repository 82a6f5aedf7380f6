"""The engine as a Mesa model."""

from collections.abc import Mapping
from typing import Any, Self

import mesa
import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.engine.listing import list_individuals
from abm.engine.simulation import Engine, Simulation
from abm.errors import InputError, quoted
from abm.parameters.setup import SITE_COUNTS
from abm.result import Folder, as_path
from abm.scenario.loader import Source, load_scenario
from abm.studies import memory
from abm.studies.frames import daily_columns
from abm.studies.options import MAX_REPLICATES, choose_seed, whole_number
from abm.studies.prepare import prepare
from abm.studies.snapshot_file import read_snapshot, write_snapshot
from abm.words import counted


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

    # Were this set, Mesa 3.5's Reset would pass a scenario of its own kind in place of ours.
    scenario = None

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
        self._adopt(Simulation(Engine(setup), seed, replicate))

    @classmethod
    def from_snapshot(cls, file: Folder, *, replicate: int | None = None) -> Self:
        """Continue a saved run. Another `replicate` branches off into a future of its own."""
        simulation = read_snapshot(as_path(file))
        if replicate is not None:
            simulation.branch(whole_number("replicate", replicate, 0, MAX_REPLICATES))
        model = cls.__new__(cls)
        model._adopt(simulation)
        return model

    def save_snapshot(self, file: Folder, *, force: bool = False) -> None:
        """Save the scenario, every individual and the days so far in one zip file."""
        write_snapshot(self._simulation, as_path(file), force)

    def __repr__(self) -> str:
        scenario, day = self._simulation.engine.setup.scenario, self._simulation.day
        return (
            f"<MosquitoModel {scenario.name!r}: day {day} of {scenario.days}, "
            f"{counted(self._simulation.alive, 'individual')}>"
        )

    def _adopt(self, simulation: Simulation) -> None:
        super().__init__(rng=simulation.seed)
        self.scenario = None
        self.seed, self.replicate = simulation.seed, simulation.replicate
        self._simulation, sites = simulation, simulation.engine.setup.habitat.sites
        for index, (name, xy) in enumerate(zip(sites.names, sites.xy, strict=True)):
            Site(self, index, name, xy)
        self.datacollector = mesa.DataCollector({name: name for name in (*self._on(0), "seed")})
        for day in range(simulation.day + 1):
            self.steps = day
            self._take_stock(day)

    def step(self) -> None:
        """Live a day. After the scenario's last day, `running` is false and nothing changes."""
        self._live_a_day()

    def _live_a_day(self) -> None:
        simulation = self._simulation
        if simulation.day < simulation.engine.setup.scenario.days:
            before = simulation.alive
            simulation.advance(simulation.day + 1)
            memory.require_room_to_grow(before, simulation.alive)
            self._take_stock(simulation.day)

    def individuals(self) -> pd.DataFrame:
        """A row for every living egg, larva, pupa and adult. It is a copy."""
        return list_individuals(self._simulation)

    def _on(self, day: int) -> dict[str, Any]:
        setup = self._simulation.engine.setup
        rows = (table[day : day + 1] for table in self._simulation.record[:3])
        return {"day": day} | {k: v.item() for k, v in daily_columns(setup, *rows).items()}

    def _take_stock(self, day: int) -> None:
        for name, value in self._on(day).items():
            setattr(self, name, value)
        self.running = day < self._simulation.engine.setup.scenario.days
        self._by_site: Array | None = None
        self.datacollector.collect(self)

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
