"""Jobs on a Dask cluster. Each carries its scenario and input files, so no disk is shared."""

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from abm.engine.compiling import package_digest
from abm.errors import InputError, missing_extra, quoted
from abm.studies.batches.jobs import Job, Report
from abm.studies.progress import Progress

_AHEAD = 4


class Cluster:
    def __init__(self, address: str, progress: Progress) -> None:
        try:
            import distributed
        except ImportError:
            raise missing_extra("A scheduler", "cluster") from None
        self._lost = (distributed.KilledWorker, CancelledError, OSError)
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError(
                f"No Dask scheduler answers at {quoted(address)}. Start one with `dask scheduler`, "
                "and give its address, such as tcp://127.0.0.1:8786."
            ) from None
        if not self._threads():
            progress.note("The scheduler has no workers yet. Waiting for one.")

    def map(self, jobs: Iterable[Job]) -> Iterator[Report]:
        """Reports in order. Dask gives a lost worker's jobs to another."""
        pending, window = deque[Any](), _AHEAD
        try:
            for number, job in enumerate(jobs):
                if number % window == 0:
                    window = _AHEAD * max(self._threads(), 1)
                pending.append(self._client.submit(_do, _Sealed(job), package_digest(), pure=False))
                while len(pending) >= window:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except ModuleNotFoundError as error:
            raise InputError(
                f"A worker lacks {error.name}. Install mosquito-abm on all of them."
            ) from None
        except self._lost as error:
            raise InputError(
                f"The cluster failed ({type(error).__name__}). See that the scheduler is up, and"
                " that it and its workers have mosquito-abm and enough memory. Then use --resume."
            ) from None

    def _threads(self) -> int:
        return sum(self._client.nthreads().values())

    def close(self) -> None:
        self._client.close()


class _Sealed:
    """Keeps Dask from taking a job, a tuple with a function first, for a task of its own."""

    def __init__(self, job: Job) -> None:
        self.job = job


def _do(sealed: _Sealed, digest: str) -> Report:
    if digest != package_digest():
        raise InputError(
            "A worker has another version of mosquito-abm. Install the same everywhere."
        )
    return sealed.job.work(sealed.job, threading.Event())
