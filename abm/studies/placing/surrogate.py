"""A model of suppression that is quick enough to search, with its gradient.

It steps whole generations. Adults are spread over their lifetime's flights, released males are at
their steady state, and crowding is Beverton and Holt's. It only proposes plans: nothing that it
says is reported.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from abm.arrays import Array
from abm.parameters.pools import MALES, MATED
from abm.parameters.setup import Record, Setup


class _Lifetime:
    """Where those that start at each site spend their days."""

    def __init__(self, setup: Setup, kind: int) -> None:
        biology, habitat = setup.biology, setup.habitat
        pool = MALES if biology.kinds.male[kind] else MATED
        self._survival = min(biology.survival[pool, kind] ** biology.steps_per_day, 0.99)
        moves = habitat.flights[habitat.flight_by_kind(biology.kinds)[kind]]
        system = sparse.eye_array(moves.shape[0]) - self._survival * moves.T
        self._solver = splu(
            sparse.csc_array(system), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0
        )

    def spread(self, numbers: Array) -> Array:
        return (1 - self._survival) * self._solver.solve(numbers)

    def back(self, values: Array) -> Array:
        return (1 - self._survival) * self._solver.solve(values, "T")


class Slope(NamedTuple):
    value: float
    by_share: Array
    """The value's derivative by each site's share of the release."""
    stake: Array
    """By site: the value is about the sum of stake × rivals / (rivals + released males' cover)."""
    rivals: Array


class Surrogate:
    def __init__(self, setup: Setup, twin: Record, release: str, objective: str) -> None:
        biology, habitat, kinds = setup.biology, setup.habitat, setup.biology.kinds
        arrival = next(each for each in setup.releases if each.name == release)
        kind = max(each.kind for each in arrival.newcomers)
        self._females, self._males, self._released = (
            _Lifetime(setup, each) for each in (0, kinds.females, kind)
        )
        self._reach, self._size = habitat.reach, habitat.site_size / habitat.site_size.sum()
        self._growth = max(np.nan_to_num(setup.offspring_per_female, nan=10), 1.1)
        mate = max(kind - kinds.females, 0)
        self._escaping = (
            float(biology.laying.eggs[0, mate] / biology.laying.eggs[0, 0])
            if kinds.sterilising[kind]
            else 0.0
        )
        self._escaping *= (
            float(biology.laying.brood[0, mate] @ (biology.emergence * ~kinds.male))
            * 2
            / max(biology.emergence[0], 1e-9)
        )
        days, generation = setup.scenario.days, _generation_days(setup)
        spans = np.array_split(np.arange(days + 1), max(2, round(days / generation)))
        standing = (
            twin.counts[:, MALES, kind]
            * biology.mating.attraction[0, mate]
            / max(setup.programme.wild_males, 1)
        )
        self._pressure = np.array([standing[span].mean() for span in spans])
        self.potency = 1.0
        self._counted = self._females.back(habitat.zone * 1.0)
        self._weights = np.ones(len(spans)) * (objective == "female-days")
        last_treated = min(
            np.flatnonzero(self._pressure > 0.2 * self._pressure.max()).max(initial=0),
            len(spans) - 1,
        )
        self._weights[last_treated if objective == "extinction" else -1] = 1
        self._immigrants = np.zeros(len(self._size))
        for each in setup.arrivals:
            if each.source == "immigration":
                self._immigrants[each.sites] += (
                    each.site_shares * each.amounts.sum() / days / max(twin.flows[0, 0], 1)
                )

    def cover(self, shares: Array) -> Array:
        """The released males within reach of each site, for shares by site in each column."""
        return self._reach @ self._released.spread(shares)

    def value(self, cover: Array) -> float:
        return self._forward(cover)[0]

    def _forward(
        self, cover: Array
    ) -> tuple[float, list[tuple[Array, Array, Array, Array, Array]]]:
        emerging, value, trail = self._size, 0.0, []
        for pressure, weight in zip(self.potency * self._pressure, self._weights, strict=True):
            wild = np.maximum(self._reach @ self._males.spread(emerging), 1e-100)
            everyone = wild + pressure * np.maximum(cover, 0)
            fertile = self._escaping + (1 - self._escaping) * wild / everyone
            eggs = np.maximum(self._females.spread(emerging * fertile + self._immigrants), 0)
            crowd = self._size + (self._growth - 1) * eggs + 1e-100
            trail.append((emerging, wild, everyone, fertile, crowd))
            emerging = self._growth * eggs * self._size / crowd
            value += weight * float(self._counted @ emerging)
        return value, trail

    def slope(self, cover: Array) -> Slope:
        """By running the generations backwards."""
        value, trail = self._forward(cover)
        by_emerging, by_cover, stake, log_rivals = np.zeros((4, len(cover)))
        for pressure, weight, step in reversed(
            list(zip(self.potency * self._pressure, self._weights, trail, strict=True))
        ):
            emerging, wild, everyone, fertile, crowd = step
            by_eggs = (
                (by_emerging + weight * self._counted) * self._growth * (self._size / crowd) ** 2
            )
            by_mothers = self._females.back(by_eggs)
            by_wild_share = by_mothers * emerging * (1 - self._escaping)
            pull = by_wild_share * (wild / everyone) * (pressure / everyone)
            by_cover -= pull
            if pressure > 0:
                stake += np.abs(pull)
                log_rivals += np.abs(pull) * np.log(wild / pressure)
            by_wild = by_wild_share * (1 - wild / everyone) / everyone
            by_emerging = by_mothers * fertile + self._males.back(self._reach.T @ by_wild)
        rivals = np.exp(log_rivals / np.maximum(stake, 1e-300))
        stake *= (rivals + np.maximum(cover, 0)) ** 2 / rivals
        return Slope(value, self._released.back(self._reach.T @ by_cover), stake, rivals)


def _generation_days(setup: Setup) -> float:
    biology = setup.biology
    waits = [*biology.durations.values(), biology.laying.first_wait]
    growing = sum(each @ np.arange(len(each)) for each in waits) + biology.mating.youngest_female
    return float(
        (growing + min(1 / max(1 - biology.survival[MATED, 0], 1e-9), 30 * biology.steps_per_day))
        / biology.steps_per_day
    )
