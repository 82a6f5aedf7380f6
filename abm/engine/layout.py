"""Individuals as plain columns, which say nothing of how the engine stores them."""

from collections.abc import Iterator

import numpy as np

from abm.arrays import Array
from abm.engine.individual import STEPS, age_of, individual, kind_of, mate_of, place_of, wait_of
from abm.engine.population import SITES_PER_BLOCK, index_of
from abm.engine.rules import Rules
from abm.parameters.pools import MALES, MATED

COLUMNS = {"state": "u1", "place": "u4", "kind": "u1", "mate": "u1", "wait": "u2", "age": "u2"}
"""`place` is an immature's container or an adult's site. `mate` is a kind, or 0 if unmated."""


def to_columns(pools: list[Array], rules: Rules) -> dict[str, Array]:
    parts: dict[str, list[Array]] = {name: [] for name in COLUMNS}
    females = len(rules.broods)
    for state, block, first in _pools(rules):
        rows = pools[index_of(state, block)]
        mates = (mate_of(rows) + females) * (state == MATED)
        states, places = np.full(len(rows), state), place_of(rows) + first
        values = states, places, kind_of(rows), mates, wait_of(rows), age_of(rows)
        for (name, dtype), column in zip(COLUMNS.items(), values, strict=True):
            parts[name].append(column.astype(dtype))
    return {name: np.concatenate(columns) for name, columns in parts.items()}


def to_pools(columns: dict[str, Array], rules: Rules) -> list[Array]:
    """Raises ValueError for an individual that cannot exist, since kernels check nothing."""
    state, place, kind, mate, wait, age = (columns[name].astype(np.int64) for name in COLUMNS)
    nursery, (females, _, kinds), young = rules.nursery, rules.broods.shape, state < MALES
    mated = state == MATED
    possible = {
        "state": np.isin(state, rules.stages[:-1]) | (~young & (state <= MATED)),
        "place": place < np.where(young, len(nursery.site), len(rules.sites)),
        "kind": (kind < kinds) & (young | ((kind >= females) == (state == MALES))),
        "mate": ~mated | ((females <= mate) & (mate < kinds)),
        "wait": ~young | (wait > 0),
        "age": age + young * wait < STEPS,
    }
    for name, sound in possible.items():
        if not sound.all():
            raise ValueError(f"individual {np.argmin(sound) + 1} has an impossible {name}")
    block = np.zeros(len(state), np.int64)
    block[young] = nursery.site[place[young]] // SITES_PER_BLOCK
    place -= young * nursery.first_container[block]
    rows, pool = (
        individual(place, kind, (mate - females) * mated, wait, age),
        index_of(state, block),
    )
    sizes = np.bincount(pool, minlength=index_of(0, len(nursery.first_container) - 1))
    return np.split(rows[np.argsort(pool, kind="stable")], np.cumsum(sizes)[:-1])


def _pools(rules: Rules) -> Iterator[tuple[int, int, int]]:
    """State, block, and the number from which its places count."""
    for state in range(MALES):
        for block, first in enumerate(rules.nursery.first_container[:-1].tolist()):
            yield state, block, first
    yield from ((state, 0, 0) for state in range(MALES, MATED + 1))
