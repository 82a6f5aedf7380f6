"""Progress and notes, on stderr."""

import sys
from types import TracebackType

from rich import progress
from rich.console import Console

from abm.studies.progress import Progress


class Notes(Progress):
    """With no bar."""

    def note(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)


class ProgressBar(Progress):
    """A bar on a terminal, and a line for each tenth of a long task in a log."""

    def __init__(self) -> None:
        console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=console,
            transient=True,
            redirect_stdout=False,
            disable=not console.is_terminal,
        )
        self._task = self._bar.add_task("Preparing", total=None)
        self._tenths_logged = 0

    def __enter__(self) -> "ProgressBar":
        self._bar.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def begin(self, task: str, total: float | None) -> None:
        self._bar.remove_task(self._task)
        self._task, self._tenths_logged = self._bar.add_task(task, total=total), 0
        if self._bar.disable:
            print(f"{task}...", file=sys.stderr, flush=True)

    def advance(self, amount: float = 1) -> None:
        self._bar.advance(self._task, amount)
        if self._bar.disable:
            (task,) = self._bar.tasks
            tenths = int(task.percentage // 10)
            if tenths > self._tenths_logged and (task.elapsed or 0) > 5:
                self._tenths_logged = tenths
                print(f"  {10 * tenths}%", file=sys.stderr, flush=True)

    def note(self, text: str) -> None:
        self._bar.console.print(text, soft_wrap=True)
