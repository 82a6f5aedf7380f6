"""What a plan is judged by, and the jobs that measure it. Only the treated zone counts."""

import threading
import time
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.simulation import Simulation
from abm.meanfield.simulation import simulate
from abm.parameters.pools import MATED, VIRGINS
from abm.parameters.setup import RELEASED, SITE_COUNTS, VISITS, Record, Setup
from abm.studies.batches.jobs import Job, Report, live_until, size_of
from abm.studies.frames import is_extinct


class Objective(NamedTuple):
    words: str
    sign: int
    """1 if more is better."""
    is_share: bool = True
    range: tuple[float, float] = (0, 1)


OBJECTIVES = {
    "female-days": Objective("wild female-days", -1, is_share=False, range=(0, np.inf)),
    "suppression": Objective("suppression of wild females on the last day", 1, range=(-np.inf, 1)),
    "extinction": Objective("chance of extinction by the last day", 1),
    "replacement": Objective("share of females that carry the strain on the last day", 1),
}
MAPPED = ("before", "after", "wild_males", "released_males", "refuge", "carriers", "females")

_COLUMN = {name: index for index, name in enumerate(SITE_COUNTS)}
_WILD = [_COLUMN[name] for name in ("eggs", "larvae", "pupae", "fertile_females")]


def female_days(setup: Setup, record: Record) -> float:
    return float(_females(setup, record)[1:].sum())


def measure(objective: str, setup: Setup, record: Record) -> float:
    zone, females = setup.habitat.zone, _females(setup, record)
    last = record.sites[-1, zone].sum(axis=0)
    if objective == "female-days":
        return float(females[1:].sum())
    if objective == "suppression":
        return float(1 - females[-1] / max(females[0], 1e-9))
    if objective == "replacement":
        everyone = last[_COLUMN["wild_females"]] + last[_COLUMN["released_females"]]
        return float(last[_COLUMN["carrier_females"]] / max(everyone, 1e-9))
    if zone.all():
        return float(is_extinct(setup, record.counts[-1:], record.fertile_females[-1:])[0])
    return float(last[_WILD].sum() < 0.5)


def guide(objective: str, setup: Setup, twin: Record) -> float:
    """What a search of the mean field makes least. Extinction is likeliest where it dips lowest."""
    if objective == "extinction":
        return float(_females(setup, twin).min())
    if objective == "suppression":
        return float(_females(setup, twin)[-1])
    return -OBJECTIVES[objective].sign * measure(objective, setup, twin)


def _females(setup: Setup, record: Record) -> Array:
    """Wild ones, by day. In a zone they are counted weekly, and joined by straight lines."""
    if setup.habitat.zone.all():
        return record.counts[:, VIRGINS : MATED + 1, ~setup.biology.kinds.released].sum(axis=(1, 2))
    counted = record.sites[:, setup.habitat.zone, _COLUMN["wild_females"]].sum(axis=1)
    return np.interp(np.arange(len(record.counts)), setup.site_days, counted)


def solve_plan(job: Job, _: threading.Event) -> Report:
    setup, objective = job.case.tables.setup, job.case.question.outcome
    twin = simulate(setup)
    return size_of(setup, twin) | {
        "value": measure(objective, setup, twin),
        "guide": guide(objective, setup, twin),
        "female_days": female_days(setup, twin),
        "released": float(twin.flows[:, RELEASED].sum()),
        "visits": float(twin.flows[:, VISITS].sum()),
    }


def run_plan(job: Job, cancelled: threading.Event) -> Report:
    """Each replicate's objective, and sums over replicates of what is MAPPED."""
    tables, began = job.case.tables, time.perf_counter()
    setup, values, days = tables.setup, [], []
    maps = np.zeros((len(MAPPED), len(setup.habitat.sites)), np.int64)
    after = np.searchsorted(setup.site_days, map_day(setup))
    during = np.isin(
        setup.site_days,
        np.arange(setup.release_days.min(initial=map_day(setup)), map_day(setup) + 1),
    )
    for replicate in job.replicates():
        simulation = Simulation(tables.site_engine, job.seed, replicate)
        live_until(simulation, setup.scenario.days, cancelled)
        record, females = simulation.record, _COLUMN["wild_females"]
        last = record.sites[-1]
        values.append(measure(job.case.question.outcome, setup, record))
        days.append(female_days(setup, record))
        males = (record.sites[during, :, _COLUMN[name]].sum(axis=0) for name in MAPPED[2:4])
        maps += [
            record.sites[0, :, females],
            record.sites[after, :, females],
            *males,
            record.sites[after][:, _WILD].any(axis=1),
            last[:, _COLUMN["carrier_females"]],
            last[:, females] + last[:, _COLUMN["released_females"]],
        ]
    return {
        "values": values,
        "female_days": days,
        "maps": maps.tolist(),
        "seconds": time.perf_counter() - began,
    }


def map_day(setup: Setup) -> int:
    """The day of the last release, or the last day if that comes early."""
    last = int(setup.release_days.max(initial=0))
    return last if last >= setup.scenario.days / 4 else setup.scenario.days
