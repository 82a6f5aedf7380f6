"""Von Ende's results. The paper has tables and no figures, so these draw the tables."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from calibration.published import von_ende as model
from calibration.validation.figures import _style as style
from calibration.validation.papers import _von_ende_tables as printed
from calibration.validation.papers._expect import rows_by
from calibration.validation.papers._von_ende_tables import BOTH
from calibration.validation.papers.von_ende import GENETICS, LAST_DAY, PAPER, PUBLISHED

TRT = "TRT (share of chromosomes translocated)"
FIXATION = "Time to fixation (weeks)"
UNFIXED = 0.0005  # the wild share at which the paper prints a TRT of 1.000


def figures() -> dict[str, Figure]:
    return {
        "table-2-strategies": _strategies(),
        "table-3-immigration": _immigration(),
        "table-4-releases-stopped": _stopped(),
        "critical-day": _critical_day(),
        "competitiveness-and-survival": _fitness(),
    }


def _strategies() -> Figure:
    figure, axes = style.panels(f"{PAPER}, Table 2: 610 released a day", columns=2)
    for ax, (genetics, m) in zip(axes, GENETICS.items(), strict=True):
        for name, colour in zip(model.STRATEGIES, style.PALETTE, strict=False):
            run = model.simulate(m, 280, model.strategy(name))
            ax.semilogy(run["day"] / 7, 1 - run["trt"], color=colour, label=name)
            if name in printed.TABLE_2:
                ax.plot(printed.TABLE_2[name][:1], [UNFIXED], "o", color=colour)
        ax.axhline(UNFIXED, color=style.BLACK, ls=":", lw=1, label="TRT rounds to 1.000")
        ax.plot([], [], "o", color=style.BLACK, label="printed week")
        ax.set_ylim(UNFIXED / 5, 1)
        wild = "1 − TRT (share of chromosomes wild)"
        style.finish(ax, "Time (weeks)", wild, genetics.capitalize(), **style.BESIDE)
    axes[0].legend().remove()
    return figure


def _immigration() -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}, Table 3: TRM, TRF and TRT under immigration")
    in_paper = [value for row in printed.TABLE_3.values() for value in row]
    marks = (("o", style.BLUE), ("x", style.VERMILION))
    for (genetics, m), (marker, colour) in zip(GENETICS.items(), marks, strict=True):
        table = rows_by(model.table_3(m), "strategy", "immigrant_males", "immigrant_females")
        obtained = [table[key][name] for key in printed.TABLE_3 for name in ("trm", "trf", "trt")]
        ax.plot(in_paper, np.subtract(obtained, in_paper), marker, color=colour, label=genetics)
    ax.axhspan(-0.002, 0.002, color=style.SKY, alpha=0.25, linewidth=0, label="tolerance")
    unit = "(share of chromosomes)"
    style.finish(ax, f"Printed frequency {unit}", f"Model − printed {unit}", loc="upper left")
    return figure


def _stopped() -> Figure:
    title = f"{PAPER}, Table 4: 610 mated females a day, then only immigrants"
    figure, axes = style.panels(title, columns=2)
    for ax, (genetics, m) in zip(axes, GENETICS.items(), strict=True):
        for (each, stopped), colour in zip(
            ((3, 68), (5, 68), (10, 60)), style.PALETTE, strict=False
        ):
            village = replace(m, immigrant_males=each, immigrant_females=each)
            run = model.simulate(
                village, LAST_DAY, model.strategy("mated females", stop=stopped - 1)
            )
            ax.plot(run["day"], run["trt"], color=colour, label=f"{each} + {each} a day")
            ax.plot(LAST_DAY, printed.TABLE_4["mated females", each, stopped][1], "o", color=colour)
        ax.plot([], [], "o", color=style.BLACK, label="printed")
        heading = genetics.capitalize()
        style.finish(ax, style.DAYS, TRT, heading, loc="lower left", bbox_to_anchor=(0.05, 0))
    return figure


def _critical_day() -> Figure:
    title = f"{PAPER}: 305 males and 305 mated females a day, then none"
    figure, axes = style.panels(title, columns=2)
    for ax, (genetics, m) in zip(axes, GENETICS.items(), strict=True):
        for stop, colour in zip(range(4, 10), style.PALETTE, strict=False):
            run = model.simulate(m, 1200, model.strategy(BOTH, stop=stop))
            ax.plot(run["day"], run["trt"], color=colour, label=f"{stop} releases")
        style.finish(ax, style.DAYS, TRT, genetics.capitalize(), **style.BESIDE)
    axes[0].legend().remove()
    return figure


def _fitness() -> Figure:
    title = f"{PAPER}: weaker released mosquitoes, 610 a day, as published"
    figure, (mating, survival, critical) = style.panels(title, columns=3)
    for name, colour in ((BOTH, style.BLUE), ("pupae", style.VERMILION)):
        releases = model.strategy(name)
        sweep = model.competitiveness_sweep(PUBLISHED, releases, np.geomspace(0.005, 1, 12))
        mating.semilogx(
            sweep["competitiveness"], sweep["fixation_day"] / 7, color=colour, label=name
        )
        sweep = model.survival_sweep(PUBLISHED, releases, (0.4, 0.5, 0.6, 0.7, 0.75))
        chance = sweep["translocated_survival"]
        survival.plot(chance, sweep["fixation_day"] / 7, color=colour, label=name)
        critical.plot(chance, sweep["critical_day"] + 1, color=colour, label=name)
    chances = (0.4, 0.5, 0.6, 0.75)
    survival.plot(chances, (14, 14, 13, 13), "o", color=style.BLUE, label="printed")
    critical.plot(chances, (58, 45, 32, 8), "o", color=style.BLUE, label="printed")
    for ax in (mating, survival, critical):
        ax.set_ylim(bottom=0)
    style.finish(mating, "Competitiveness for wild females (wild male = 1)", FIXATION)
    daily = "Survival of translocated adults (per day)"
    style.finish(survival, daily, FIXATION)
    style.finish(critical, daily, "Critical day (days)")
    return figure
