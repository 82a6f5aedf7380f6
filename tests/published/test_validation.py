"""The checks pass on the models as written, and the figures can be drawn."""

import importlib
import io
import re

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from calibration.validation.figures._style import PALETTE

# The count of misprints is pinned so that a failure cannot be relabelled as one unnoticed.
MISPRINTS = {
    "cuellar": 13,
    "esteva_yang_2005": 8,
    "esteva_yang_logistic": 3,
    "von_ende": 10,
    "white_2010": 6,
}
QUICK_TO_DRAW = ("cuellar", "esteva_yang_logistic")


def load(kind, paper):
    return importlib.import_module(f"calibration.validation.{kind}.{paper}")


@pytest.mark.parametrize("paper", MISPRINTS)
def test_checks(paper):
    checks = load("papers", paper).checks()
    assert [check for check in checks if check.status == "fail"] == []
    assert sum(check.status == "misprint" for check in checks) == MISPRINTS[paper]
    assert len({(check.source, check.quantity) for check in checks}) == len(checks)


@pytest.mark.slow
@pytest.mark.parametrize("paper", MISPRINTS)
def test_slow_checks(paper):
    checks = load("papers", paper).slow_checks()
    assert checks
    assert [check for check in checks if check.status != "pass"] == []


@pytest.mark.parametrize(
    "paper",
    [
        pytest.param(paper, marks=() if paper in QUICK_TO_DRAW else pytest.mark.slow)
        for paper in MISPRINTS
    ],
)
def test_figures(paper):
    figures = load("figures", paper).figures()
    assert figures
    for name, figure in figures.items():
        assert re.fullmatch(r"[a-z0-9-]+", name)
        assert isinstance(figure, Figure)
        assert figure.canvas.manager is None, "pyplot would keep the figure alive"
        for ax in figure.axes:
            for label in (ax.get_xlabel(), ax.get_ylabel()):
                assert re.search(r"\(.+\)$", label), f"{name}: no unit in {label!r}"
            assert any(np.isfinite(line.get_ydata()).any() for line in ax.lines)
            # White's Fig. 5 shades between three of the colours to show the phase of the cycle.
            if name != "fig-5-timing":
                assert {to_hex(line.get_color()).upper() for line in ax.lines} <= set(PALETTE)
        figure.savefig(io.BytesIO(), format="png", dpi=30)
