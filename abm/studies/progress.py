"""How a study says what it is doing."""


class Progress:
    """Says nothing. The command line draws a bar in its place."""

    def begin(self, task: str, total: float | None) -> None:
        """Start a task, of unknown length if there is no total."""

    def advance(self, amount: float = 1) -> None:
        """May be called from any thread."""

    def note(self, text: str) -> None:
        """Something that the user should know before the study ends."""


SILENT = Progress()
