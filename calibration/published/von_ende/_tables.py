"""The experiments of Tables 1 to 4, for any village."""

import math
from dataclasses import replace
from itertools import product

import pandas as pd

from calibration.published.von_ende._genetics import FEMALES, KARYOTYPES, MALES
from calibration.published.von_ende._model import simulate
from calibration.published.von_ende._outcomes import fixation_day
from calibration.published.von_ende._parameters import STRATEGIES, Parameters, strategy

LAST_DAY = 651  # of Table 4; the paper's continuous releases have long settled by then

# For each strategy and number of immigrants of each sex, the two days on which releases stop.
STOPPED = {
    "mated females": {3: (68, 83), 5: (68, 83), 10: (60, 75)},
    "males and mated females": {3: (71, 86), 5: (78, 93), 10: (71, 86)},
}


def table_1(parameters: Parameters) -> pd.DataFrame:
    """For each `father` and `mother`, the eggs' `viability` and each karyotype's share of those.

    As published, the shares of a heterozygous mother add up to 2.
    """
    viability = replace(parameters, as_published=False).crosses.sum(axis=2)
    crosses = parameters.crosses
    rows = [
        (father, mother, viability[i, j], *crosses[i, j] / viability[i, j])
        for (j, father), (i, mother) in product(enumerate(MALES), enumerate(FEMALES))
    ]
    return pd.DataFrame(rows, columns=["father", "mother", "viability", *KARYOTYPES])


def table_2(parameters: Parameters) -> pd.DataFrame:
    """The `week` in which TRT reaches 1.000, for each `strategy`, `every` and `count`.

    If that is not by day 651, `week` is NaN, and `trt_low` and `trt_high` give the range of TRT
    over the last interval between releases.
    """
    rows = []
    for name, every, count in product(STRATEGIES, (1, 2), (610, 1220)):
        releases = strategy(name, count, every=every)
        day = fixation_day(parameters, releases, within=LAST_DAY)
        if day is None:
            trt = simulate(parameters, LAST_DAY, releases)["trt"].iloc[-every:]
            rows.append((name, every, count, math.nan, trt.min(), trt.max()))
        else:
            rows.append((name, every, count, math.ceil(day / 7), math.nan, math.nan))
    return pd.DataFrame(rows, columns=["strategy", "every", "count", "week", "trt_low", "trt_high"])


def table_3(parameters: Parameters) -> pd.DataFrame:
    """`trm`, `trf` and `trt` on day 651 of releasing 610 a day.

    There is a row for each `strategy`, `immigrant_males` and `immigrant_females`.
    """
    rows = []
    names = ("males", "mated females", "males and mated females")
    for name, (males, females) in product(names, ((20, 0), (0, 20), (10, 10))):
        village = replace(parameters, immigrant_males=males, immigrant_females=females)
        last = simulate(village, LAST_DAY, strategy(name)).iloc[-1]
        rows.append((name, males, females, *last[["trm", "trf", "trt"]]))
    inputs = ["strategy", "immigrant_males", "immigrant_females"]
    return pd.DataFrame(rows, columns=[*inputs, "trm", "trf", "trt"])


def table_4(parameters: Parameters) -> pd.DataFrame:
    """What immigration undoes once releases of 610 a day have stopped.

    There is a row for each `strategy`, `immigrants` (of each sex) and day `stopped`, which is
    the first day without a release. It gives the `equilibrium_trt` had releases gone on and the
    `equilibrium_day` on which TRT first rounds to that at three decimals, then `trt` on day 651
    and the adult `homozygotes` a week after the day stopped.
    """
    rows = []
    for name, stops in STOPPED.items():
        for immigrants, days in stops.items():
            village = replace(parameters, immigrant_males=immigrants, immigrant_females=immigrants)
            unstopped = simulate(village, LAST_DAY, strategy(name))["trt"].to_numpy()
            reached = int((unstopped.round(3) == unstopped[-1].round(3)).argmax())
            for stopped in days:
                run = simulate(village, LAST_DAY, strategy(name, stop=stopped - 1))
                homozygotes = run[["TM/Tm", "Tm/Tm"]].iloc[stopped + 7].sum()
                outcome = (unstopped[-1], reached, run["trt"].iloc[-1], homozygotes)
                rows.append((name, immigrants, stopped, *outcome))
    inputs = ["strategy", "immigrants", "stopped"]
    outcomes = ["equilibrium_trt", "equilibrium_day", "trt", "homozygotes"]
    return pd.DataFrame(rows, columns=[*inputs, *outcomes])
