"""Cuellar's Fig. 2, with Table 2 laid over it, and the time to clear. Fig. 1 is a flow chart."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from calibration.published import cuellar as model
from calibration.validation.figures import _style as style
from calibration.validation.papers._cuellar_tables import TABLE_2
from calibration.validation.papers._expect import or_nan
from calibration.validation.papers.cuellar import DEFAULTS, NEVER_CLEARS, PAPER


def figures() -> dict[str, Figure]:
    return {"fig-2-decline": _decline(), "clearance": _clearance()}


def _decline() -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}, Fig. 2: decline in the output of females")
    for (eggs, rows), colour in zip(TABLE_2.items(), style.PALETTE, strict=False):
        run = model.simulate(replace(DEFAULTS, factory_eggs=eggs), 126)
        label = f"{DEFAULTS.natural_eggs / eggs:.2f} : 1"
        ax.plot(run["day"], run["emerged_females"], color=colour, label=label)
        # Row w was taken at some time from day 7w − 2 to 7w + 6.
        middle, females = 7 * np.arange(1, len(rows) + 1) + 2, [row[0] for row in rows]
        ax.errorbar(middle, females, xerr=4, fmt=".", color=colour, elinewidth=0.7)
    style.finish(
        ax,
        "Time since treatment began (days)",
        "Females emerging (per day)",
        "Points: Table 2, with the days on which each row may fall",
        title="Natural : factory\neggs at the start",
        **style.BESIDE,
    )
    return figure


def _clearance() -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}: time to clear the breeding place")
    treatments = np.geomspace(160_000, 3_000_000, 60)
    days = [model.clearance_day(replace(DEFAULTS, factory_eggs=n), within=500) for n in treatments]
    ax.plot(treatments / 1e6, [or_nan(day) / 7 for day in days], color=style.BLUE, label="model")
    cleared = {eggs / 1e6: len(rows) for eggs, rows in TABLE_2.items() if eggs != NEVER_CLEARS}
    ax.plot(list(cleared), list(cleared.values()), "o", color=style.BLACK, label="Table 2")
    least = model.least_clearing_treatment(DEFAULTS)
    label = f"least that clears, {least:,.0f} a day"
    ax.axvline(least / 1e6, color=style.VERMILION, linestyle=":", label=label)
    ax.set(xlim=(0, None), ylim=(0, None))
    style.finish(ax, "Factory eggs (millions per day)", "Time to clear (weeks)")
    return figure
