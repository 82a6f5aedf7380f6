"""Opening a study's runner, with its cluster and its journal."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from abm.errors import InputError
from abm.scenario.schema import Scenario
from abm.scenario.stored import fingerprint
from abm.studies.batches.cluster import Cluster
from abm.studies.batches.journal import Journal, earlier_request, require_same
from abm.studies.batches.runner import Runner
from abm.studies.options import choose_options
from abm.studies.outcome import Outcome
from abm.studies.progress import Progress
from abm.tables.folder import JOURNAL, PACKAGE, check_destination


class Study(NamedTuple):
    """A question that has been checked, and is ready to be answered."""

    name: str
    scenario: Scenario
    settings: dict[str, Any]
    """All else that the answer depends on, but for the seed, as plain JSON."""
    answer: Callable[[Runner], Outcome]


class Execution(NamedTuple):
    seed: int | None
    workers: int | None
    scheduler: str | None = None
    folder: Path | None = None
    resume: bool = False
    force: bool = False


def conduct(
    study: Study, how: Execution, progress: Progress, save: Callable[[Outcome], None]
) -> Outcome:
    """Answer a study. With a folder, finished jobs are kept there until `save` has been called."""
    if how.resume and how.folder is None:
        raise InputError("To resume, name the study's folder with --out (out= in Python).")
    earlier = earlier_request(how.folder) if how.folder and how.resume else None
    options = choose_options(
        1, earlier.get("seed") if earlier and how.seed is None else how.seed, how.workers
    )
    request: dict[str, Any] = {
        "study": study.name,
        "version": version(PACKAGE),
        "scenario": fingerprint(study.scenario),
    }
    request |= study.settings | {"seed": options.seed}
    if how.folder and earlier:
        require_same(how.folder, earlier, request)
    elif how.folder:
        check_destination(how.folder, how.force)
    with ExitStack() as stack:
        cluster = (
            stack.enter_context(closing(Cluster(how.scheduler, progress)))
            if how.scheduler
            else None
        )
        journal = Journal(how.folder, request, bool(earlier)) if how.folder else None
        if journal:
            stack.callback(journal.close)
        runner = Runner(options.seed, options.workers, progress, cluster, journal)
        try:
            outcome = study.answer(runner)
        except InputError:
            if journal and how.folder and (how.folder / JOURNAL).read_bytes().count(b"\n") <= 2:
                journal.discard()  # no simulation was done, so there is nothing to resume
            raise
        outcome.summary["request"] = request
        outcome = outcome._replace(engine_seconds=runner.engine_seconds)
        if journal:
            save(outcome)
            journal.discard()
    return outcome
