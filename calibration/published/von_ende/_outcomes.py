"""Whether, and when, the translocation replaces the wild type."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from calibration.published import _require as require
from calibration.published.von_ende._genetics import FEMALES, MALES
from calibration.published.von_ende._model import Village, daily_releases, frequency
from calibration.published.von_ende._parameters import Parameters, Release

FIXED = 0.9995  # what the paper prints as 1.000


def _daily_trt(parameters: Parameters, releases: Iterable[Release], days: int) -> Iterator[float]:
    village = Village(parameters)
    for day, released in enumerate(daily_releases(releases, days)):
        (village.step if day else village.seed)(*released)
        yield float(frequency(village.adults()))


def fixation_day(
    parameters: Parameters, releases: Iterable[Release], *, within: int = 3650
) -> int | None:
    """The first day on which TRT reaches 0.9995, or None if it does not `within` that many."""
    require.whole(0, within=within)
    course = enumerate(_daily_trt(parameters, releases, within))
    return next((day for day, trt in course if trt >= FIXED), None)


def critical_day(
    parameters: Parameters, releases: Iterable[Release], *, latest: int = 365
) -> int | None:
    """The earliest day on which all releases can stop and the translocation still fix.

    That is the day of the last release; the paper counts the day after it.
    None if stopping on day `latest` is too soon, or if immigrants prevent fixation.
    """
    require.whole(0, latest=latest)
    releases = list(releases)

    def fixes(stop: int) -> bool:
        cut = [
            replace(release, stop=stop if release.stop is None else min(stop, release.stop))
            for release in releases
            if release.start <= stop
        ]
        # A release can swamp the adults while wild larvae are still to emerge, so the
        # outcome is read only once those have bred.
        settled = stop + 2 * (len(parameters.k) + 2)
        for day, trt in enumerate(_daily_trt(parameters, cut, stop + 3650)):
            if day > settled and not 1 - FIXED < trt < FIXED:
                return trt >= FIXED
        return False

    if not fixes(latest):
        return None
    return bisect_left(range(latest), True, key=fixes)


def competitiveness_sweep(
    parameters: Parameters,
    releases: Iterable[Release],
    values: Iterable[float],
    *,
    pairs: Iterable[tuple[str, str]] = (("TM/Tm", "+m/+m"),),
) -> pd.DataFrame:
    """The `fixation_day` at each `competitiveness` of the (male, female) `pairs`; NaN if none.

    By default it is that of released males for wild females.
    """
    releases, pairs = list(releases), list(pairs)
    for male, female in pairs:
        require.one_of(MALES, male=male)
        require.one_of(FEMALES, female=female)
    rows = []
    for value in values:
        require.non_negative(competitiveness=value)
        weights = np.array(parameters.competitiveness, dtype=float)
        for male, female in pairs:
            weights[MALES.index(male), FEMALES.index(female)] = value
        varied = replace(parameters, competitiveness=tuple(map(tuple, weights.tolist())))
        rows.append((value, fixation_day(varied, releases)))
    return pd.DataFrame(rows, columns=["competitiveness", "fixation_day"], dtype=float)


def survival_sweep(
    parameters: Parameters, releases: Iterable[Release], values: Iterable[float]
) -> pd.DataFrame:
    """The `fixation_day` and `critical_day` at each `translocated_survival`; NaN if none."""
    releases = list(releases)
    rows = []
    for value in values:
        varied = replace(parameters, translocated_survival=value)
        rows.append((value, fixation_day(varied, releases), critical_day(varied, releases)))
    columns = ["translocated_survival", "fixation_day", "critical_day"]
    return pd.DataFrame(rows, columns=columns, dtype=float)
