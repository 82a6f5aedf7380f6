"""One mosquito, packed into a 64-bit word so that it moves in one piece.

| Bits | Attribute |
|---|---|
| 18 | place: an adult's site, or an immature's container counted from the first of its block |
| 7 | kind: its sex, karyotype and origin |
| 7 | mate: a mated female's mate's kind, counted from the first male kind |
| 16 | wait: steps until an immature moves on, or until a mated female lays |
| 16 | age: steps since it entered its stage, or since it emerged |

These functions also work on whole arrays, outside compiled code. An age must there be a NumPy
integer, since it can reach the sign bit.
"""

from typing import Any

from abm.engine.compiling import kernel

Individual = Any

PLACES, KINDS, STEPS = 2**18, 2**7, 2**16
_KIND, _MATE, _WAIT, _AGE = 18, 25, 32, 48


@kernel
def individual(place: Any, kind: Any, mate: Any, wait: Any, age: Any) -> Individual:
    return place | kind << _KIND | mate << _MATE | wait << _WAIT | age << _AGE


@kernel
def place_of(one: Individual) -> Any:
    return one & (PLACES - 1)


@kernel
def kind_of(one: Individual) -> Any:
    return one >> _KIND & (KINDS - 1)


@kernel
def mate_of(one: Individual) -> Any:
    return one >> _MATE & (KINDS - 1)


@kernel
def wait_of(one: Individual) -> Any:
    return one >> _WAIT & (STEPS - 1)


@kernel
def age_of(one: Individual) -> Any:
    return one >> _AGE & (STEPS - 1)


@kernel
def with_place(one: Individual, place: Any) -> Individual:
    return one & ~(PLACES - 1) | place


@kernel
def with_mate(one: Individual, mate: Any) -> Individual:
    return one & ~((KINDS - 1) << _MATE) | mate << _MATE


@kernel
def with_wait(one: Individual, wait: Any) -> Individual:
    return one & ~((STEPS - 1) << _WAIT) | wait << _WAIT


@kernel
def in_a_new_stage(one: Individual) -> Individual:
    """With no age and no wait."""
    return one & ((1 << _WAIT) - 1)


@kernel
def moved_on(one: Individual, older: Any, nearer: Any) -> Individual:
    """So many steps older, and so many nearer the end of its wait."""
    return one + (older << _AGE) - (nearer << _WAIT)
