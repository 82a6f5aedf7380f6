"""One deterministic run."""

from collections.abc import Callable

import numpy as np

from abm.arrays import Array
from abm.errors import InputError
from abm.genetics.system import SEXES
from abm.meanfield.adults import Adults
from abm.meanfield.immatures import Immatures
from abm.parameters.pools import MALES, MATED, VIRGINS
from abm.parameters.programme import new_diary, next_due, observe
from abm.parameters.setup import (
    DEATHS,
    EGGS_LAID,
    EMERGED_FEMALES,
    EMIGRANTS,
    IMMIGRANTS,
    RELEASED,
    VISITS,
    Equilibrium,
    Record,
    Setup,
)
from abm.parameters.watch import Watch, keep_score, watching

_MAX_POPULATION = 1e30


def simulate(
    setup: Setup, on_day: Callable[[], None] = lambda: None, watch: Watch | None = None
) -> Record:
    """A watch's scores are kept, but never stop it."""
    run = _Run(setup, watch or watching(setup.biology.kinds, []))
    steps = setup.biology.steps_per_day
    for day in range(1, setup.scenario.days + 1):
        run.begin(day)
        for step in range((day - 1) * steps + 1, day * steps + 1):
            run.step(step, run.record.flows[day])
        run.record.flows[day, EMIGRANTS] = run.adults.disperse()
        run.count(day)
        if run.record.counts[day].sum() > _MAX_POPULATION:
            raise InputError(
                f"The population passes the limit of {_MAX_POPULATION:.0e} on day {day}. "
                "Shorten days, lower scale, or choose a density.form that limits it."
            )
        on_day()
    return run.record


class _Run:
    def __init__(self, setup: Setup, watch: Watch) -> None:
        self.setup, self.biology, self.watch = setup, setup.biology, watch
        self.immatures = Immatures(setup.biology, setup.seasons, len(setup.habitat.sites))
        self.adults = Adults(setup.biology, setup.habitat, setup.seasons)
        self.record = Record.empty(setup, float, len(setup.site_days), len(watch.low))
        self.diary = new_diary(setup.programme)
        self._fertile = setup.biology.fertile
        self._site_rows = {day: row for row, day in enumerate(setup.site_days.tolist())}
        if setup.equilibrium:
            self._populate(setup.equilibrium)
        self._treat(0, self.record.flows[0])
        self._arrive(0, self.record.flows[0])
        self.count(0)

    def begin(self, day: int) -> None:
        setup, treatments = self.setup, self.setup.treatments
        left = setup.seasons.water[day] * treatments.left[treatments.clearing[day]]
        self.adults.period = self.immatures.period = min(day, len(setup.seasons.survival) - 1)
        self.immatures.resize(setup.capacity * setup.habitat.site_size * left)

    def step(self, step: int, flows: Array) -> None:
        adults, immatures = self.adults, self.immatures
        before = adults.total() + immatures.total()
        adults.step = step
        adults.age_and_die()
        emerging = immatures.die_and_develop(step)
        adults.receive(emerging)
        flows[EMERGED_FEMALES] += emerging[: self.biology.kinds.females].sum()
        flows[DEATHS] += max(0.0, before - adults.total() - immatures.total())
        self._treat(step, flows)
        self._arrive(step, flows)
        adults.mate()
        flows[EGGS_LAID] += immatures.receive(adults.lay())

    def _populate(self, equilibrium: Equilibrium) -> None:
        kinds, numbers = self.biology.kinds, equilibrium.numbers
        shares = np.array([kinds.founder_shares(sex) for sex in SEXES])
        females, males = shares[0, : kinds.females], shares[1, kinds.females :]
        for pool, wild in enumerate(numbers[:MALES]):
            self.immatures.pools[pool][: len(wild)] += np.einsum("axs,xk->aks", wild, shares)
            self.immatures.recount(pool)
        self.adults.males += np.einsum("as,k->aks", numbers[MALES][:, 1], males)
        self.adults.virgins += np.einsum("as,k->aks", numbers[VIRGINS][:, 0], females)
        self.adults.mated[:, : numbers[MATED].shape[1]] += np.einsum(
            "aws,k,m->awkms", numbers[MATED], females, males
        )
        self.record.flows[0, EMERGED_FEMALES] = equilibrium.emerged_females

    def _treat(self, step: int, flows: Array) -> None:
        treatments = self.setup.treatments
        if (which := treatments.by_step[step]) >= 0:
            flows[VISITS] += treatments.visits[which]
            for pool, numbers in enumerate((*self.immatures.pools, *self.adults.pools)):
                killed = numbers * (1 - treatments.sparing[which, min(pool, MALES)])
                numbers -= killed
                flows[DEATHS] += killed.sum()
                if pool < MALES:
                    self.immatures.recount(pool)

    def _arrive(self, step: int, flows: Array) -> None:
        adults = self.adults
        for index, arrival in enumerate(self.setup.arrivals):
            amount, visits = next_due(self.setup.programme, self.diary, index, step)
            if amount <= 0:
                continue
            flows[VISITS] += visits
            flows[DEATHS] += amount * (1 - arrival.reaching)
            for (pool, kind, mate, age), share in arrival.newcomers.items():
                age = min(age, self.biology.age_classes(pool) - 1)
                if pool == MATED:
                    by_site = adults.mated[age, 0, kind, mate]
                elif pool == MALES:
                    by_site = adults.males[age, kind - self.biology.kinds.females]
                else:
                    by_site = (adults.virgins if pool == VIRGINS else self.immatures.pools[pool])[
                        age, kind
                    ]
                by_site[arrival.sites] += amount * arrival.reaching * share * arrival.site_shares
                if pool < MALES:
                    self.immatures.recount(pool)
            if arrival.source != "start":
                flows[RELEASED if arrival.source == "release" else IMMIGRANTS] += amount

    def count(self, day: int) -> None:
        kinds, adults, record = self.biology.kinds, self.adults, self.record
        counts, couples = record.counts[day], adults.mated.sum(axis=(0, 1, 4))
        counts[:MALES] = self.immatures.by_stage.sum(axis=2)
        counts[MALES, kinds.females :] = adults.males.sum(axis=(0, 2))
        counts[VIRGINS, : kinds.females] = adults.virgins.sum(axis=(0, 2))
        counts[MATED, : kinds.females] = couples.sum(axis=1)
        record.fertile_females[day] = couples[self._fertile].sum()
        observe(self.setup.programme, self.diary, counts, kinds.released, day)
        keep_score(self.watch, counts, couples, record.scores[day])
        if day in self._site_rows:
            record.sites[self._site_rows[day]] = self._count_sites()

    def _count_sites(self) -> Array:
        kinds, adults = self.biology.kinds, self.adults
        couples, males = adults.mated.sum(axis=(0, 1)), adults.males.sum(axis=0)
        females = adults.virgins.sum(axis=0) + couples.sum(axis=1)
        released_females, released_males = np.split(kinds.released, [kinds.females])
        return np.transpose(
            [
                *self.immatures.by_stage.sum(axis=1),
                males[~released_males].sum(axis=0),
                males[released_males].sum(axis=0),
                females[~released_females].sum(axis=0),
                females[released_females].sum(axis=0),
                couples.sum(axis=(0, 1)),
                couples[self._fertile].sum(axis=0),
                females[kinds.carrier[: kinds.females]].sum(axis=0),
            ]
        )
