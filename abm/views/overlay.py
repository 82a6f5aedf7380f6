"""Telling results apart when a user draws several on the same axes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from abm.views import style

_COLOURS = [each for each in style.PALETTE if each != style.VERMILION]
"""Vermilion marks releases."""
_TAG = "mosquito-abm result "


@contextmanager
def in_its_own_colour(ax: Axes) -> Iterator[None]:
    """After the first result, recolour what is drawn inside, and give it one line of the legend."""
    earlier, containers = {*ax.lines, *ax.collections}, len(ax.containers)
    turn = len({gid for each in earlier if (gid := each.get_gid() or "").startswith(_TAG)})
    yield
    new: list[Any] = [each for each in (*ax.lines, *ax.collections) if each not in earlier]
    for each in new:
        each.set_gid(f"{_TAG}{turn}")
    if not turn:
        return
    for each in (*new, *ax.containers[containers:]):
        each.set_label("_")
    recoloured = list(filter(_is_main, new))
    for each in recoloured:
        each.set_color(_COLOURS[turn % len(_COLOURS)])
    for each in recoloured[:1]:
        each.set_label(f"Result {turn + 1}")
        ax.legend(frameon=False, fontsize="small")


def _is_main(artist: Any) -> bool:
    colours = [artist.get_color()] if isinstance(artist, Line2D) else artist.get_edgecolor()[:1]
    return any(to_hex(colour).upper() in (style.BLUE, "#000000") for colour in colours)
