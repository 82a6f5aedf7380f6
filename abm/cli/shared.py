"""The arguments that commands share, and what becomes of their results."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from abm.cli.interrupts import tidying_up

if TYPE_CHECKING:
    from abm.result import Result
    from abm.scenario.schema import Scenario
    from abm.studies.outcome import Outcome
    from abm.studies.progress import Progress

ScenarioName = Annotated[
    str, Argument(metavar="SCENARIO", help="A preset's name, a scenario file or a result folder.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set a scenario key by dotted name. Repeatable."),
]
Replicates = Annotated[int, Option(help="Number of stochastic runs.")]
Seed = Annotated[int | None, Option(help="Seed, to repeat a result. Default: a fresh one.")]
Workers = Annotated[int | None, Option(help="Cores to use. Default: all.")]
Out = Annotated[
    Path | None,
    Option(metavar="DIR", help="Result folder. Default: a new one in results/; none with --json."),
]
Force = Annotated[bool, Option("--force", help="Replace what an earlier command wrote there.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object in place of the summary.")]


def read_scenario(name: str, settings: list[str] | None) -> Scenario:
    from abm.scenario.layers import parse_assignment
    from abm.scenario.loader import load_scenario

    overrides: dict[str, Any] = {}
    for key, value in map(parse_assignment, settings or ()):
        overrides.pop(key, None)  # the last word on a key also comes last
        overrides[key] = value
    return load_scenario(name, overrides)


class Destination:
    """Where a command's result goes. A folder that cannot take it is refused before the work."""

    def __init__(self, name: str, out: Path | None, force: bool, as_json: bool) -> None:
        from abm.tables.folder import check_destination

        self._name, self._out, self._force, self._as_json = name, out, force, as_json
        if folder := self._folder():
            check_destination(folder, force)

    def save(self, result: Result, progress: Progress) -> None:
        self._out = self._folder()
        if self._out:
            progress.begin("Saving", None)
            with tidying_up():
                result.save(self._out, force=self._force)

    def report(self, outcome: Outcome) -> None:
        if self._as_json:
            extras = {"engine_seconds": outcome.engine_seconds, "out": self._out and str(self._out)}
            print(json.dumps(outcome.summary | extras, indent=2))
            return
        print(*outcome.summary["answer"], sep="\n")
        if self._out:
            pictures = sorted(path.name for path in self._out.glob("*.png"))
            listed = f": see {' and '.join(pictures)}" if 0 < len(pictures) < 4 else ""
            print(f"Saved in {self._out}{listed}.")

    def _folder(self) -> Path | None:
        if self._out or self._as_json:
            return self._out
        stem = re.sub(r"[^\w.-]+", "-", self._name)[:60]
        folders = (Path("results") / f"{stem}-{number}" for number in count(1))
        return next(folder for folder in folders if not folder.exists())


def carry_out(study: Callable[[Progress], Outcome], destination: Destination) -> Outcome:
    """Run a study under a progress bar, save it, and print its answer."""
    from abm.cli.console import ProgressBar
    from abm.result import Result

    with ProgressBar() as progress:
        outcome = study(progress)
        destination.save(Result(outcome), progress)
    destination.report(outcome)
    return outcome
