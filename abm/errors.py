"""The one error that users' input can cause, and help in wording it."""

import difflib
import sys
from collections.abc import Collection, Iterable


class InputError(ValueError):
    """A scenario, file or argument cannot be used. The message says where, and how to mend it."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence offering the known word nearest to a misspelt one, or else the known words."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    names = list(by_folded.values())
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:16])}{', ...' if len(names) > 16 else '.'}"


def require_known(noun: str, word: object, known: Collection[str]) -> None:
    if word not in known:
        raise InputError(f"There is no {noun} {quoted(word)}. {suggest(str(word), known)}")


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def missing_extra(feature: str, extra: str) -> InputError:
    # This Python's own pip reads the extra from the installed copy, wherever that came from.
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    command = f'{python} -m pip install "mosquito-abm[{extra}]"'
    return InputError(f'{feature} needs the "{extra}" extra. Run: {command}')
