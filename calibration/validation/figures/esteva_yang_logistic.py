"""Figs. 1 and 2 of Esteva & Yang's logistic paper, with the 2005 paper's parameters."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from calibration.published import esteva_yang_logistic as model
from calibration.validation.figures import _style as style
from calibration.validation.figures.esteva_yang_2005 import IMMATURES, OFFSPRING
from calibration.validation.papers.esteva_yang_logistic import PAPER

MODEL = model.Parameters(K=3000.0)  # large enough for α* to exist
RECRUITMENT = "Sterile recruitment, α/μ_T (recruits per lifetime)"


def figures() -> dict[str, Figure]:
    return {
        "fig-1-bifurcation-in-r": _against_offspring_number(),
        "fig-2-bifurcation-in-alpha": _against_recruitment(),
    }


def _against_offspring_number() -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}, Fig. 1: α < μ_T")
    m = replace(MODEL, alpha=MODEL.mu_T / 2)
    branches = model.bifurcation(m, "R", [0.0, 1 - 1e-6, *np.geomspace(1 + 1e-6, 10, 100)])
    style.draw_branches(ax, branches, branches["R"], branches["immatures"] / m.C)
    style.finish(ax, OFFSPRING, IMMATURES, loc="center right")
    return figure


def _against_recruitment() -> Figure:
    figure, (left, right) = style.panels(f"{PAPER}, Fig. 2: K = {MODEL.K:g}", columns=2)
    mu, fold = MODEL.mu_T, MODEL.alpha_critical
    rates = np.union1d(np.linspace(1.000001 * mu, 5 * mu, 200), fold - np.geomspace(1e-9, mu, 60))
    rates = np.concatenate([[0.0, 0.999999 * mu], rates])

    declining = replace(MODEL, phi=0.5 * MODEL.phi / MODEL.R)
    branches = model.bifurcation(declining, "alpha", rates)
    style.draw_branches(left, branches, branches["alpha"] / mu, branches["released_males"])
    style.finish(left, RECRUITMENT, "Sterile males, M_T (mosquitoes)", f"R = {declining.R:.1f}")

    branches = model.bifurcation(MODEL, "alpha", rates)
    style.draw_branches(right, branches, branches["alpha"] / mu, branches["immatures"] / MODEL.C)
    right.axvline(fold / mu, color=style.BLACK, ls=":", lw=1, label=f"α*/μ_T = {fold / mu:.2f}")
    style.finish(right, RECRUITMENT, IMMATURES, f"R = {MODEL.R:.1f}", loc="center left")
    return figure
