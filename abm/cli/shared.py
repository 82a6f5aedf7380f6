"""The arguments that commands share, and what becomes of their results."""

from __future__ import annotations

import json
import os
import re
import shlex
import subprocess
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from typer import Argument, Option

from abm.cli.interrupts import tidying_up
from abm.errors import InputError

if TYPE_CHECKING:
    from abm.scenario.schema import Scenario
    from abm.studies.batches.conduct import Study
    from abm.studies.outcome import Outcome
    from abm.studies.progress import Progress

ScenarioName = Annotated[
    str, Argument(metavar="SCENARIO", help="A preset's name, a scenario file or a result folder.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set a scenario key by dotted name. Repeatable."),
]
Day = Annotated[int | None, Option(help="The day asked about. Default: the scenario's last.")]
Replicates = Annotated[int, Option(help="Number of stochastic runs.")]
Seed = Annotated[int | None, Option(help="Seed, to repeat a result. Default: a fresh one.")]
Workers = Annotated[int | None, Option(help="Cores to use. Default: all.")]
Out = Annotated[
    Path | None,
    Option(metavar="DIR", help="Result folder. Default: a new one in results/; none with --json."),
]
Force = Annotated[bool, Option("--force", help="Replace what an earlier command wrote there.")]
Parquet = Annotated[bool, Option("--parquet", help="Save tables as Parquet in place of CSV.")]
Resume = Annotated[bool, Option("--resume", help="Continue the unfinished study in --out.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
EngineName = Annotated[str, Option("--engine", metavar="NAME", help="individual or mean-field.")]
Posterior = Annotated[
    Path | None, Option(metavar="DIR", help="Draw keys from this fit, for each run.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object in place of the summary.")]


def read_scenario(
    name: str, settings: list[str] | None, day: int | None = None, posterior: Path | None = None
) -> Scenario:
    from abm.scenario.layers import parse_assignment
    from abm.scenario.loader import for_study, load_scenario

    overrides: dict[str, Any] = {}
    for key, value in map(parse_assignment, settings or ()):
        overrides.pop(key, None)  # the last word on a key also comes last
        overrides[key] = value
    return for_study(load_scenario(name, overrides), day, posterior)


def as_argument(path: Path) -> str:
    """Quoted if a shell would split it."""
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))


def numbers(flag: str, lists: list[str] | None) -> list[float]:
    try:
        return [
            float(word) for text in lists or () for word in re.split(r"[,;\s]+", text.strip("[] "))
        ]
    except ValueError:
        raise InputError(f"{flag} should be numbers with commas between, as in 0.1,1,10.") from None


class Output(NamedTuple):
    """The flags that say what becomes of a result."""

    folder: Path | None
    force: bool
    parquet: bool
    as_json: bool

    def settled(self, name: str) -> Output:
        """With a new folder under results/, if one is needed and none was named."""
        if self.folder or self.as_json:
            return self._replace(folder=self.folder and self.folder.expanduser())
        stem = re.sub(r"[^\w.-]+", "-", name)[:60]
        folders = (Path("results") / f"{stem}-{number}" for number in count(1))
        return self._replace(folder=next(folder for folder in folders if not folder.exists()))

    def save(self, outcome: Outcome, progress: Progress) -> None:
        from abm.result import Result

        if self.folder:
            progress.begin("Saving", None)
            with tidying_up():
                Result(outcome).save(self.folder, force=self.force, parquet=self.parquet)

    def report(self, outcome: Outcome, lines: Sequence[str] = (), **figures: Any) -> None:
        if self.as_json:
            figures |= {
                "engine_seconds": outcome.engine_seconds,
                "out": self.folder and str(self.folder),
            }
            print(json.dumps(outcome.summary | figures, indent=2))
            return
        print(*lines, *outcome.summary["answer"], sep="\n")
        if self.folder:
            pictures = sorted(path.name for path in self.folder.glob("*.png"))
            listed = f": see {' and '.join(pictures)}" if 0 < len(pictures) < 4 else ""
            print(f"Saved in {self.folder}{listed}.")
            print(f"For a page to send on: mosquito-abm report {as_argument(self.folder)}")


def carry_out(
    name: str, study: Callable[[Progress], Outcome], output: Output
) -> tuple[Outcome, Output]:
    """Run a study under a progress bar, and save it. An unusable folder is refused first."""
    from abm.cli.console import ProgressBar
    from abm.tables.folder import check_destination

    if folder := output.settled(name).folder:
        check_destination(folder, output.force)
    with ProgressBar() as progress:
        outcome = study(progress)
        output = output.settled(name)  # another command may have taken the first choice
        output.save(outcome, progress)
    return outcome, output


def conduct_study(
    study: Study, how: tuple[int | None, int | None, str | None], output: Output, resume: bool
) -> None:
    """The same for a study of many jobs. `how` is its seed, workers and scheduler."""
    from abm.cli.console import ProgressBar
    from abm.studies.batches.conduct import Execution, conduct

    output = output if resume else output.settled(f"{study.scenario.name}-{study.name}")
    execution = Execution(*how, output.folder, resume, output.force)
    with ProgressBar() as progress:
        outcome = conduct(
            study,
            execution,
            progress,
            lambda done: output._replace(force=True).save(done, progress),
        )
    output.report(outcome)
