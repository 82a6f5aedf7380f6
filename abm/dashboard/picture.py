"""The map and the curves. All that never moves is drawn once, so that a frame is quick."""

import io
import threading
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from abm.arrays import Array
from abm.dashboard.session import Plan
from abm.parameters.setup import SITE_COUNTS
from abm.views import curves, maps, style

_FEMALES = SITE_COUNTS.index("wild_females")
_DRAWING = threading.Lock()
"""Matplotlib's fonts are shared by all pages."""


class Picture:
    def __init__(self, plan: Plan) -> None:
        twin, landscape = plan.twin, plan.landscape
        self._figure = Figure(figsize=(11, 5.4), dpi=110, layout="constrained")
        self._canvas, self._background = FigureCanvasAgg(self._figure), None
        shown = [each for each in ("trt", "infected", "released_males") if each in twin]
        quantities = ["wild_females", next((q for q in shown if twin[q].any()), "larvae")]
        mapped = len(landscape) > 1
        axes = self._figure.subplot_mosaic([["map"] * mapped + [each] for each in quantities])  # type: ignore[misc]
        self._lines = {each: self._add_curve(axes[each], each, plan) for each in quantities}
        axes[quantities[0]].set_xlabel("")
        axes[quantities[1]].get_legend().remove()  # type: ignore[union-attr]
        self._dots = self._points = None
        if mapped:
            most = 2 * twin["wild_females"].max() * _largest_share(landscape["capacity"].to_numpy())
            self._dots = maps.draw_sites(
                axes["map"], np.zeros(len(landscape)), landscape, max(most, 1)
            )
            self._figure.colorbar(
                self._dots, label="Wild females (number per site)", shrink=0.8, extend="max"
            )
            self._points = maps.mark_release_points(axes["map"], landscape)

    @staticmethod
    def _add_curve(ax: Axes, quantity: str, plan: Plan) -> Line2D:
        (line,) = ax.plot([], [], color=style.BLUE, lw=1.8, label="This run")
        curves.draw_curve(ax, quantity, plan.twin, plan.twin, plan.setup.release_days.tolist())
        return line

    def frame(self, days: Mapping[str, Sequence[float]], by_site: Array) -> bytes:
        """A PNG file."""
        with _DRAWING:
            for quantity, line in self._lines.items():
                line.set_data(days["day"], days[quantity])
                self._make_room(line, np.nanmax([0, *days[quantity]]))
            if self._dots:
                self._dots.set_array(by_site[:, _FEMALES])
            moving = [each for each in (*self._lines.values(), self._dots, self._points) if each]
            if self._background is None:
                for artist in moving:
                    artist.set_animated(True)
                self._canvas.draw()
                self._background = self._canvas.copy_from_bbox(self._figure.bbox)
            self._canvas.restore_region(self._background)
            for artist in moving:
                self._figure.draw_artist(artist)
            pixels = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
        png = io.BytesIO()
        pixels.save(png, "png", compress_level=1)
        return png.getvalue()

    def _make_room(self, line: Line2D, highest: float) -> None:
        if line.axes and highest > line.axes.get_ylim()[1]:
            line.axes.set_ylim(0, 1.3 * highest)
            self._background = None


def _largest_share(capacity: Array) -> float:
    """Of all but the very largest sites, which would leave the rest one colour."""
    return float(np.quantile(capacity, 0.95) / max(capacity.sum(), 1e-300))
