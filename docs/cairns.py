"""Fit the Cairns trial of 2013 to its traps up to February, and forecast the rest of the year.

python docs/cairns.py DATA OUT, where DATA holds the trial's files. docs/cairns.md has the result.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import abm
import calibration

START, SEED, REPLICATES = "2012-10-01", 2013, 40
RADIUS_M, METRES_PER_DEGREE = 30, (106_500, 110_700)
PRIORS = {
    "landscape.adults_per_site": "5:200:log",
    "life.adult.survival.female": "0.8:0.92",
    "strains.wmel.relative_fecundity": "0.8:1",
    "strains.wmel.relative_survival.adult": "0.985:1",
    "strains.wmel.transmission": "0.98:1",
    "immigration.mated_females": "1:300:log",
    "dispersal.mean_flight_m.female": "5:50:log",
    "life.larva.days": "5:25:log",
    "weather.survival_width_c": "7:40:log",
    "traps.female_rate": "0.002:0.5:log",
    "traps.male_rate": "0.002:0.5:log",
    "traps.dispersion": "0.3:10:log",
    "traps.share_dispersion": "1:100:log",
}


def temperatures(data: Path) -> pd.DataFrame:
    """From the two day-by-month tables. The last months of 2013 stand in for those of 2012."""
    columns = {}
    for end in ("max", "min"):
        cells = pd.read_csv(data / f"cairnsAero13{end}.txt", sep=r"\s+", index_col=0).stack()
        dates = [f"{day[:-2]} {month} 2013" for day, month in cells.index]
        columns[f"t{end}"] = cells.set_axis(
            pd.to_datetime(dates, format="%d %b %Y", errors="coerce")
        ).mask(lambda each: each < 0)
    year = pd.DataFrame(
        {name: each[each.index.notna()] for name, each in columns.items()}
    ).sort_index()
    return pd.concat([year.set_axis(year.index - pd.DateOffset(years=1)), year])[START:]


def scenario(data: Path, out: Path) -> abm.Scenario:
    log = {"strain": "wmel", "where": {"points": data / "releases_combined_final.txt"}}
    keys = {
        "start_date": START,
        "days": 456,
        "landscape": {"sites": out / "houses.csv", "containers_per_site": 1},
        "weather.file": out / "weather.csv",
        "strains.wmel.system": "wolbachia",
        "releases": {"main": log | {"stage": "mated_female"}, "males": log | {"stage": "male"}},
        "immigration.where": "edge",
        "traps.radius_m": RADIUS_M,
    }
    return abm.load_scenario("aedes-aegypti", keys)


def houses(data: Path) -> pd.DataFrame:
    """Dwellings at one point, such as flats, share a yard and become one site."""
    return pd.read_csv(data / "pp_housing_data.txt", sep="\t")[["long", "lat"]].drop_duplicates()


def collections(data: Path) -> pd.DataFrame:
    """Catches do not rise with the houses near a trap, so its attraction cancels their number."""
    traps, sites = pd.read_csv(data / "traps-to-february-2013.csv"), houses(data).to_numpy()
    metres = (traps[["Long", "Lat"]].to_numpy()[:, None] - sites) * METRES_PER_DEGREE
    nearby = np.exp(-np.linalg.norm(metres, axis=2) / RADIUS_M).sum(axis=1)
    return traps.assign(attraction=1 / np.maximum(nearby, 0.5))


def weekly_collections(data: Path) -> pd.DataFrame:
    """At the traps inside the release zone that were in use in February."""
    traps = collections(data)
    recent = pd.to_datetime(traps["DateCollected"], dayfirst=True) >= "2013-02-15"
    places = traps.loc[recent & (traps["ToBufDist"] == 0), ["Long", "Lat", "attraction"]]
    dates = pd.DataFrame({"date": pd.date_range("2013-03-05", "2013-12-31", freq="7D")})
    return places.drop_duplicates().merge(dates, how="cross").assign(females=None, positive=None)


def main(data: Path, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    temperatures(data).to_csv(out / "weather.csv", index_label="date")
    houses(data).to_csv(out / "houses.csv", index=False)
    weekly_collections(data).to_csv(out / "collections.csv", index=False)
    collections(data).to_csv(out / "traps.csv", index=False)
    fit = calibration.fit(
        scenario(data, out), out / "traps.csv", PRIORS, method="linear", seed=SEED
    )
    fit.save(out / "fit", force=True)
    print(fit)
    result = calibration.observe(
        out / "fit",
        out / "collections.csv",
        posterior=out / "fit",
        replicates=REPLICATES,
        seed=SEED,
    )
    result.save(out / "forecast", force=True)
    print(result.forecast.round(3).to_string(index=False))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
