"""A study's memory does not grow with its replicates."""

import gc
import tracemalloc
from array import array
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from unittest.mock import patch

import abm
from abm.studies.batches import jobs
from tests.studies.branching import FEW


def peak(replicates, leak):
    """With a leak, the study keeps one number for each replicate."""
    kept, real = array("d"), jobs.live_until

    def leaking(*arguments):
        kept.append(0)
        real(*arguments)

    with patch.object(jobs, "live_until", leaking if leak else real):
        gc.collect()  # Empties Python's free lists, so that every study pays to fill them
        tracemalloc.start()
        abm.extinction(FEW, replicates=replicates, seed=1, workers=1)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return used


def bytes_per_replicate(leak=False):
    peak(10, leak)
    return (peak(12_000, leak) - peak(4_000, leak)) / 8_000


def test_memory_does_not_grow_with_replicates():
    abm.extinction(FEW, replicates=1, seed=1)  # Compiles here, and not where it is measured
    # tracemalloc sees the whole process, with the threads and registries of earlier tests.
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        assert fresh.submit(bytes_per_replicate).result() < 3
        assert fresh.submit(bytes_per_replicate, leak=True).result() > 3
