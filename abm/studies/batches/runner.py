"""Where a study's jobs are done."""

from collections.abc import Iterable, Iterator
from itertools import chain, tee

from abm.engine.simulation import is_compiled
from abm.errors import InputError
from abm.studies import memory
from abm.studies.batches.cluster import Cluster
from abm.studies.batches.jobs import Case, Job, Report, batches, solve_twin
from abm.studies.batches.journal import Journal
from abm.studies.batches.tally import Tally
from abm.studies.ensemble import COMPILING
from abm.studies.progress import SILENT, Progress
from abm.studies.workers import in_threads


class Runner:
    def __init__(
        self,
        seed: int,
        workers: int,
        progress: Progress = SILENT,
        cluster: Cluster | None = None,
        journal: Journal | None = None,
    ) -> None:
        self.seed, self.progress, self.engine_seconds = seed, progress, 0.0
        self._workers, self._cluster, self._journal = workers, cluster, journal
        self._warned = cluster is not None

    def map(self, jobs: Iterable[Job], individuals: float = 0) -> Iterator[tuple[Job, Report]]:
        """Each job with its report, in order. A job holds so many individuals at its peak."""
        jobs = iter(jobs)
        for job in jobs:
            report = self._journal.recall(job.key) if self._journal else None
            if report is None:
                yield from self._do(chain([job], jobs), individuals)
                return
            self.progress.advance(job.size or 1)
            yield job, report

    def _do(self, jobs: Iterable[Job], individuals: float) -> Iterator[tuple[Job, Report]]:
        if individuals and not self._warned and not is_compiled():
            self.progress.note(COMPILING)
            self._warned = True
        sent, kept = tee(jobs)
        if self._cluster:
            reports = self._cluster.map(sent)
        else:
            workers = memory.workers_that_fit(
                memory.Footprint(individuals, 0), self._workers, self._workers
            )
            reports = in_threads(lambda job, cancelled: job.work(job, cancelled), sent, workers)
        for report, job in zip(reports, kept, strict=True):
            self.engine_seconds += report.pop("seconds", 0.0)
            if self._journal:
                self._journal.record(job.key, report)
            self.progress.advance(job.size or 1)
            yield job, report

    def twin(self, case: Case) -> Report:
        ((_, report),) = self.map([Job(solve_twin, case)])
        if "problem" in report:
            raise InputError(report["problem"])
        return report

    def tally(
        self, case: Case, twin: Report, stage: int, replicates: int, so_far: Tally | None = None
    ) -> Tally:
        """Run a stage's replicates, or those that a tally still lacks."""
        tally = so_far or Tally(case.scenario.days)
        jobs = batches(case, twin, self.seed, stage, tally.replicates, replicates)
        for job, report in self.map(jobs, max(twin["peak"], 1)):
            tally.add(job, report)
        return tally
