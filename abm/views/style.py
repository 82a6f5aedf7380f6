"""One colour-blind-safe look for every plot (colours of Okabe and Ito)."""

import io
import textwrap
import warnings
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from abm.scenario.schema import Scenario
from abm.scenario.section import unit_along

PALETTE = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9")
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = PALETTE


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def tidy(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="0.92")
    ax.set_axisbelow(True)


def titled_figure(title: str, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(title, parse_math=False)
    return figure


def as_png(figure: Figure) -> bytes:
    png = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(png, format="png", dpi=130)
    return png.getvalue()


def single(title: str, draw: Callable[[Axes], None]) -> Figure:
    figure = titled_figure(title, 7.5, 4.5)
    draw(figure.subplots())
    return figure


def key_label(key: str) -> str:
    unit = unit_along(Scenario, key)
    return f"{key} ({unit})" if unit else key


def balanced(text: str, width: int) -> str:
    """In lines of about equal length."""
    lines = len(textwrap.wrap(text, width))
    fitting = (each for each in range(1, width) if len(textwrap.wrap(text, each)) <= lines)
    longest_word = min(max(map(len, text.split())), width)
    return textwrap.fill(text, max(next(fitting, width), longest_word))


def label_y(ax: Axes, text: str, width: int = 45) -> None:
    """For a long label, which may hold users' names."""
    ax.set_ylabel(balanced(text, width), parse_math=False)
