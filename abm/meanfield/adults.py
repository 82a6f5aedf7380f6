"""Expected numbers of adults: their deaths, matings, eggs and flights."""

import numpy as np
from scipy import sparse

from abm.arrays import Array
from abm.meanfield.immatures import grow_older
from abm.parameters.biology import Biology, mating_chance
from abm.parameters.habitat import Habitat
from abm.parameters.pools import MALES, MATED, NEVER, VIRGINS
from abm.parameters.seasons import Seasons


class Adults:
    def __init__(
        self, biology: Biology, habitat: Habitat | None, seasons: Seasons | None = None
    ) -> None:
        """Without a habitat, they live at one site."""
        self.biology, self.period, self.step = biology, 0, 0
        kinds, laying = biology.kinds, biology.laying
        females, males = kinds.females, len(kinds) - kinds.females
        sites = len(habitat.sites) if habitat else 1
        self._survival = seasons.survival if seasons else biology.survival[None]
        usual = laying.first_wait[None], laying.next_wait[None]
        self._first_wait, self._next_wait = seasons.waits[MALES:] if seasons else usual
        waits = max(self._first_wait.shape[1], self._next_wait.shape[1])
        self.males = np.zeros((biology.age_classes(MALES), males, sites))
        self.virgins = np.zeros((biology.age_classes(VIRGINS), females, sites))
        self.mated = np.zeros((biology.age_classes(MATED), waits, females, males, sites))
        """[age, steps until she lays, kind, mate, site]"""
        self._broods = (laying.eggs[..., None] * laying.brood).reshape(females * males, -1).T
        self._wet = habitat.site_size > 0 if habitat else np.ones(1, dtype=bool)
        self._reach = habitat.reach if habitat and habitat.reach.nnz > sites else None
        self._arrivals = _arrival_matrices(biology, habitat) if habitat else []
        self._open_edge = any(each[0].sum(axis=0).min() < 1 - 1e-9 for each in self._arrivals)

    @property
    def pools(self) -> tuple[Array, Array, Array]:
        return self.males, self.virgins, self.mated

    def total(self) -> float:
        return float(sum(pool.sum() for pool in self.pools))

    def age_and_die(self) -> None:
        survival, females = self._survival[self.period], self.biology.kinds.females
        self.males *= survival[MALES, females:, None]
        self.virgins *= survival[VIRGINS, :females, None]
        self.mated *= survival[MATED, :females, None, None]
        for pool in self.pools:
            grow_older(pool, last_is_open=self.biology.oldest_adult == NEVER)
        grow_older(self.mated.swapaxes(0, 1)[::-1])  # waits count down, and stay at zero

    def receive(self, emerging: Array) -> None:
        females = self.biology.kinds.females
        self.virgins[0] += emerging[:females]
        self.males[0] += emerging[females:]

    def mate(self) -> None:
        rule = self.biology.mating
        suitors = self.males[rule.youngest_male : rule.oldest_male + 1].sum(axis=0)
        if self._reach is not None:
            suitors = (self._reach @ suitors.T).T
        appeal = rule.attraction[..., None] * _shares(suitors, axis=0)
        choice, acceptance = _shares(appeal, axis=1), appeal.sum(axis=1)
        if rule.remating:
            due = self.mated[:, 0]
            chance = rule.remating * (acceptance > 0)[:, None]
            due += chance * (due.sum(axis=2, keepdims=True) * choice - due)
        ready = self.virgins[rule.youngest_female :]
        brides = ready * mating_chance(rule, acceptance)
        ready -= brides
        if len(self.mated) == 1:
            brides = brides.sum(axis=0, keepdims=True)
        couples = brides[:, :, None] * choice
        first_wait = self._first_wait[min(self.step, len(self._first_wait) - 1)]
        for wait in np.flatnonzero(first_wait):
            self.mated[len(self.mated) - len(couples) :, wait] += first_wait[wait] * couples

    def lay(self) -> Array:
        """The viable eggs of this step: [kind, site]."""
        next_wait = self._next_wait[min(self.step, len(self._next_wait) - 1)]
        mothers = self.mated[:, 0] * self._wet
        self.mated[:, 0] -= mothers
        for wait in np.flatnonzero(next_wait):
            self.mated[:, wait] += next_wait[wait] * mothers
        return self._broods @ mothers.sum(axis=0).reshape(-1, mothers.shape[-1])

    def disperse(self) -> float:
        """Return how many fly over an open edge."""
        before = self.total() if self._open_edge else 0.0
        for arrivals, females, males in self._arrivals:
            _fly(
                [self.males, self.virgins, self.mated.swapaxes(1, 2)],
                [males, females, females],
                arrivals,
            )
        return before - self.total() if self._open_edge else 0.0


def _arrival_matrices(
    biology: Biology, habitat: Habitat
) -> list[tuple[sparse.csr_array, Array, Array]]:
    """For each way of flying: moves by destination, and the females and males that use it."""
    chosen, females = habitat.flight_by_kind(biology.kinds), biology.kinds.females
    return [
        (
            sparse.csr_array(moves.T),
            np.flatnonzero(chosen[:females] == flight),
            np.flatnonzero(chosen[females:] == flight),
        )
        for flight, moves in enumerate(habitat.flights)
        if moves.diagonal().min() < 1 and (chosen == flight).any()
    ]


def _fly(pools: list[Array], flying: list[Array], arrivals: sparse.csr_array) -> None:
    """Move some kinds of each pool, which is by [age, kind, ..., site], in one product."""
    parts = [pool[:, kind] for pool, kinds in zip(pools, flying, strict=True) for kind in kinds]
    rows = [part.reshape(-1, part.shape[-1]) for part in parts]
    flown, first = (arrivals @ np.concatenate(rows).T).T, 0
    for part, each in zip(parts, rows, strict=True):
        part[...] = flown[first : first + len(each)].reshape(part.shape)
        first += len(each)


def _shares(numbers: Array, axis: int) -> Array:
    total = numbers.sum(axis=axis, keepdims=True)
    return numbers / np.where(total > 0, total, 1)
