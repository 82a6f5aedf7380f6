"""Putting new individuals into the population, whether laid, released or there from the start."""

from abm.engine.choices import Choices, choose_each
from abm.engine.compiling import kernel
from abm.engine.pool import Pool, add_rows
from abm.engine.streams import Stream, fork


@kernel
def add_immatures(
    pool: Pool,
    count: int,
    stage: int,
    site: int,
    kind: int,
    containers: Choices,
    waits: Choices,
    stream: Stream,
) -> int:
    """They start their stage, in the site's containers by capacity. Return their first row."""
    first = add_rows(pool, count)
    pool.kind[first : pool.size] = kind
    pool.age[first : pool.size] = 0
    choose_each(pool.place[first : pool.size], containers, site, fork(stream, 0))
    choose_each(pool.wait[first : pool.size], waits, stage, fork(stream, 1))
    return first


@kernel
def add_adults(
    pool: Pool, count: int, site: int, kind: int, mate: int, age: int, wait: int
) -> None:
    first = add_rows(pool, count)
    pool.place[first : pool.size] = site
    pool.kind[first : pool.size] = kind
    pool.mate[first : pool.size] = mate
    pool.age[first : pool.size] = age
    pool.wait[first : pool.size] = wait
