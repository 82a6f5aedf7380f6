"""What collections are expected to hold, given a run; and how they scatter around that."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import betaln, expit, gammaln, logit

from abm.arrays import Array
from abm.parameters.setup import SITE_COUNTS, Setup
from abm.scenario.field import Traps
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from calibration.fitting.observations import COUNTS, SHARES, catchments

_BACKGROUND, _MISREAD = 1e-3, 1e-3
"""A trap's strays, and the share of wrong tests. Without them one catch could rule out a model."""


def counted_daily(scenario: Scenario, rows: pd.DataFrame) -> Scenario:
    return load_scenario(
        scenario, {"output.sites_every": 1, "days": max(int(rows["day"].max()), 1)}
    )


def expect(setup: Setup, by_site: Array, rows: pd.DataFrame, traps: Traps) -> dict[str, Array]:
    """For each kind of observation in the table, by row: a count's log mean, or a share's logit."""
    places, trap = np.unique(rows[["x_m", "y_m"]].to_numpy(), axis=0, return_inverse=True)
    pull = catchments(places, setup.habitat.sites, traps.radius_m)
    day, exposure = rows["day"].to_numpy(), rows["exposure"].to_numpy()

    def exposed(*names: str) -> Array:
        """Mosquito-days. Before day 0 there were as many as on it."""
        near = (pull @ by_site[:, :, [SITE_COUNTS.index(name) for name in names]].sum(axis=2).T).T
        running, since = near.cumsum(axis=0), day - exposure
        first = np.ceil(since).astype(int).clip(min=0)
        return (
            running[day, trap] - running[first, trap] + (first - since) * near[first, trap]
        ) * rows["attraction"].to_numpy()

    def share(part: Array, whole: Array) -> Array:
        return logit(_MISREAD + (1 - 2 * _MISREAD) * (part / np.maximum(whole, 1e-300)).clip(0, 1))

    females, males, mothers = (
        exposed("wild_females", "released_females"),
        exposed("wild_males", "released_males"),
        exposed("mated_females"),
    )
    laying, house = (
        setup.scenario.oviposition,
        KDTree(setup.habitat.sites.xy).query(places)[1][trap],
    )
    eggs_per_day = laying.eggs_per_day or (laying.eggs_per_batch or 0) / (laying.cycle_days or 1)
    means = {
        "females": traps.female_rate * females,
        "males": traps.male_rate * males,
        "eggs": traps.egg_share * eggs_per_day * mothers,
        "pupae": traps.pupae_found * by_site[day, house, SITE_COUNTS.index("pupae")],
    }
    links = {name: np.log(mean + _BACKGROUND) for name, mean in means.items() if name in rows}
    if "positive" in rows:
        links["positive"] = share(exposed("carrier_females"), females)
    if "marked" in rows:
        links["marked"] = share(exposed("released_males"), males)
    if "hatched" in rows:
        fertile, viable = exposed("fertile_females"), setup.biology.laying.eggs[0]
        barren = ~setup.biology.fertile[0]
        residual = viable[barren].mean() / max(viable[0], 1e-300) if barren.any() else 0
        links["hatched"] = share(traps.hatch * (fertile + residual * (mothers - fertile)), mothers)
    return links


def log_likelihood(
    name: str, links: Array, observed: Array, out_of: Array, dispersion: Array
) -> Array:
    """Summed over the last axis, without the terms that no parameter affects."""
    if name in COUNTS:
        log_total = np.logaddexp(links, np.log(dispersion))
        terms = gammaln(observed + dispersion) - gammaln(dispersion)
        return (
            terms + dispersion * (np.log(dispersion) - log_total) + observed * (links - log_total)
        ).sum(axis=-1)
    part, rest = dispersion * expit(links) + 1e-12, dispersion * expit(-links) + 1e-12
    return (betaln(observed + part, out_of - observed + rest) - betaln(part, rest)).sum(axis=-1)


def sample(
    links: dict[str, Array], rows: pd.DataFrame, traps: Traps, generator: np.random.Generator
) -> pd.DataFrame:
    """Negative binomial counts, and beta-binomial shares of them."""
    drawn: dict[str, Array] = {}
    for name in COUNTS:
        if name in links:
            drawn[name] = generator.poisson(
                generator.gamma(traps.dispersion, np.exp(links[name]) / traps.dispersion)
            )
    if "positive" in links:
        given = rows["tested"] if "tested" in rows else pd.Series(np.nan, rows.index)
        # A number below the catch is the most that are tested.
        most = given.where(given < rows["females"]) if "females" in drawn else given.fillna(0)
        drawn["tested"] = np.fmin(most.to_numpy(), drawn.get("females", np.inf)).astype(int)
    for part, whole in SHARES.items():
        if part in links:
            chance = generator.beta(
                *(traps.share_dispersion * expit(sign * links[part]) for sign in (1, -1))
            )
            drawn[part] = generator.binomial(drawn[whole], chance)
    return pd.DataFrame(drawn)


def like(drawn: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """With gaps where the table has them, unless a whole column is blank, as in a plan."""
    return drawn.mask(rows[drawn.columns].isna() & rows[drawn.columns].notna().any())


def by_period(counts: pd.DataFrame, period: pd.Series) -> pd.DataFrame:
    """Mean counts per collection, and pooled shares."""
    pooled = {name: counts[name].groupby(period).mean() for name in COUNTS if name in counts}
    for part, whole in SHARES.items():
        if part in counts:
            both = counts[[part, whole]].dropna().groupby(period).sum()
            pooled[part] = both[part] / both[whole].replace(0, np.nan)
    return pd.DataFrame(pooled)


def periods(scenario: Scenario, days: pd.Series) -> pd.Series:
    """Calendar months, for dated collections over half a year; else weeks or multiples of them."""
    span = days.max() - days.min()
    if scenario.start_date is not None and span > 180:
        return (pd.Timestamp(scenario.start_date) + pd.to_timedelta(days, "D")).dt.strftime("%Y-%m")
    width = 1 if span <= 30 else 7 * -(-span // 210)
    return (days - days.min()) // width


def forecast_table(
    samples: list[pd.DataFrame], rows: pd.DataFrame, scenario: Scenario
) -> pd.DataFrame:
    """For each quantity and period: the median and middle 90% of samples, and what was observed."""
    period = periods(scenario, rows["day"])
    spread = pd.concat([by_period(each, period) for each in samples]).groupby(level=0)
    parts = {"median": spread.median(), "low": spread.quantile(0.05), "high": spread.quantile(0.95)}
    parts["observed"] = by_period(rows, period)
    timing = rows["day"].groupby(period).agg(day="mean", collections="size")
    frames = [
        timing.assign(quantity=name, **{key: part.get(name) for key, part in parts.items()})
        for name in parts["median"]
    ]
    return pd.concat(frames).rename_axis("period").reset_index().dropna(subset="median")
