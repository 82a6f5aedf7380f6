"""Figs. 1 to 7 of Esteva & Yang (2005), at the R and S that their captions state."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from calibration.published import esteva_yang_2005 as model
from calibration.validation.figures import _style as style
from calibration.validation.papers.esteva_yang_2005 import FIG_6, FIG_7, PAPER, TEXT

IMMATURES = "Immatures, A/C (share of capacity)"
OFFSPRING = "Basic offspring number, R (daughters per female)"


def figures() -> dict[str, Figure]:
    return {
        "fig-1-bifurcation-in-r": _against_offspring_number(1, TEXT, 40),
        "fig-2-no-release": _against_offspring_number(2, replace(TEXT, alpha=0.0), 10),
        "fig-3-bifurcation-in-alpha": _against_release_rate(),
        "fig-4-break-point": _break_point(),
        "fig-5-basins": _basins(5, TEXT),
        "fig-6-basins": _basins(6, FIG_6),
        "fig-7-basins": _basins(7, FIG_7),
        "sterile-ratio": _sterile_ratio(),
    }


def _against_offspring_number(number: int, m: model.Parameters, greatest: float) -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}, Fig. {number}: equilibria at S = {m.S:.3g}")
    # The branches are vertical at the fold, so points crowd towards it.
    above = m.R_critical + np.geomspace(1e-6, greatest - m.R_critical, 200)
    branches = model.bifurcation(m, "R", [0.0, m.R_critical - 1e-6, *above])
    style.draw_branches(ax, branches, branches["R"], branches["immatures"] / m.C)
    ax.axvline(m.R_critical, color=style.BLACK, ls=":", lw=1, label=f"R* = {m.R_critical:.4g}")
    style.finish(ax, OFFSPRING, IMMATURES, loc="center right")
    return figure


def _against_release_rate() -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}, Fig. 3: equilibria at R = {TEXT.R:.2f}")
    fold = TEXT.alpha_critical
    rates = [*(fold - np.geomspace(fold - 0.01, 1e-5, 300)), 200.0]
    branches = model.bifurcation(TEXT, "alpha", rates)
    style.draw_branches(ax, branches, branches["alpha"], branches["immatures"] / TEXT.C)
    ax.axvline(fold, color=style.BLACK, ls=":", lw=1, label=f"α* = {fold:.1f} (printed: 145)")
    style.finish(ax, "Release rate, α (sterile males per day)", IMMATURES, loc="center left")
    return figure


def _break_point() -> Figure:
    figure, axes = style.panels(f"{PAPER}, Fig. 4: either side of the break-point", columns=2)
    low = model.equilibria(TEXT)["P1-"].state
    for ax, letter, factor in zip(axes, "ab", (0.999, 1.001), strict=True):
        run = model.simulate(TEXT, 1000, initial=replace(low, immatures=factor * low.immatures))
        ax.plot(run["day"], run["immatures"] / TEXT.C, color=style.BLUE)
        ax.set_ylim(-0.02, 1)
        style.finish(ax, style.DAYS, IMMATURES, f"({letter}) A(0) = {factor} × A−")
    return figure


def _basins(number: int, m: model.Parameters) -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}, Fig. {number}: R = {m.R:.2f}, S = {m.S:.2f}")
    empty, boundary = model.equilibria(m)["P0"].state, model.basin_boundary(m) / m.C
    for share in np.arange(1, 10) / 10:
        run = model.simulate(m, 400, initial=replace(empty, immatures=share * m.C))
        persists = share > boundary
        ax.plot(
            run["day"],
            run["immatures"] / m.C,
            color=style.BLUE if persists else style.VERMILION,
            linestyle="-" if persists else "--",
            linewidth=1.2,
            label="persists" if persists else "dies out",
        )
    ax.plot(0, boundary, "o", color=style.BLACK, label=f"boundary, {boundary:.3f}")
    style.finish(ax, style.DAYS, IMMATURES, loc="center right")
    return figure


def _sterile_ratio() -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}, section 5: the release needed at R = {FIG_6.R:.2f}")
    abilities = np.linspace(0.1, 1, 91)
    for p, colour in zip((1.0, 0.75, 0.5, 0.25), style.PALETTE, strict=False):
        ratios = [replace(FIG_6, p=p, q=q).critical_sterile_ratio for q in abilities]
        ax.plot(abilities, ratios, color=colour, label=f"share well placed, p = {p}")
    ax.plot([1, 0.5], [10, 19], "o", color=style.BLACK, label="paper")
    ax.set_ylim(bottom=0)
    style.finish(ax, "Mating ability, q (wild male = 1)", "Sterile males (per wild male)")
    return figure
