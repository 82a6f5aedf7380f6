"""The keys that describe the weather, and how mosquitoes are counted in the field."""

from collections.abc import Mapping
from typing import Any, Literal

from abm.scenario.section import Column, Date, DateOrder, File, Section, Share, Whole, key, only_if


class WeatherColumns(Section):
    date: Column | None = key(None, "Column of dates")
    temperature: Column | None = key(None, "Column of daily mean temperature")
    max: Column | None = key(None, "Column of daily highest temperature")
    min: Column | None = key(None, "Column of daily lowest temperature")
    rain: Column | None = key(None, "Column of daily rain")


class Weather(Section):
    alternatives = (("file", "mean_c"),)

    file: File | None = key(None, "Daily weather, as downloaded or as a plain table")
    first_date: Date | None = key(
        None, "Date in the file for day 0; unset is start_date, or its first"
    )
    units: Literal["metric", "imperial", "tenths"] | None = key(None, "Units, if not guessed")
    date_order: DateOrder | None = key(None, "How to read dates, if they are ambiguous")
    max_gap_days: Whole = key(
        7, "Longest run of missing days that is filled in", "days", ge=0, le=366
    )
    mean_c: float | None = key(
        None, "Yearly mean of a sine curve, in place of a file", "°C", ge=-20, le=45
    )
    amplitude_c: float = key(0.0, "Its swing above and below the mean", "°C", ge=0, le=40)
    warmest_day: float = key(0.0, "Day of the run on which it peaks", "day", ge=-366, le=366)
    reference_c: float = key(
        25.0, "Temperature at which the values under [life] hold", "°C", ge=15, le=35
    )
    best_survival_c: float = key(25.0, "Temperature of the lowest death rates", "°C", ge=10, le=40)
    survival_width_c: float = key(
        10.0, "Distance from it at which they are e times as high", "°C", ge=2, le=1e6
    )
    rain_fed: Share = key(
        0.5, "Share of capacity that depends on rain, if the file has rain", "share"
    )
    filling_mm: float = key(50.0, "Rain that fills an empty container", "mm", ge=1, le=1e4)
    drying_days: float = key(
        14.0, "Days in which its water falls by a factor of e", "days", ge=0.1, le=365
    )
    dormant: Share = key(
        0.5, "Share of eggs that wait for rain to hatch, if the file has rain", "share"
    )
    hatching_mm: float = key(10.0, "Rain in a day that hatches 63% of them", "mm", ge=0.01, le=1e4)
    dry_hatching: float = key(
        0.02, "Share of them that hatch on a dry day", "share", ge=0.001, le=1
    )
    columns: WeatherColumns = key({}, "Columns of `file`, if not guessed", validate_default=True)

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        of_files = ["first_date", "units", "date_order", "max_gap_days", "columns", "rain_fed"]
        of_files += ["filling_mm", "drying_days", "dormant", "hatching_mm", "dry_hatching"]
        return only_if(values["file"] is not None, "a weather file", of_files) | only_if(
            values["file"] is None, "mean_c in place of a file", ["amplitude_c", "warmest_day"]
        )

    def check(self) -> None:
        self.require_one("file", "mean_c")


class ObservationColumns(Section):
    longitude: Column | None = key(None, "Column of degrees east")
    latitude: Column | None = key(None, "Column of degrees north")
    x: Column | None = key(None, "Column of metres east")
    y: Column | None = key(None, "Column of metres north")
    site: Column | None = key(None, "Column of sites' names, in place of coordinates")
    date: Column | None = key(None, "Column of the dates of collection")
    day: Column | None = key(None, "Column of the days of collection")
    deployed: Column | None = key(None, "Column of the dates on which traps were set")
    exposure: Column | None = key(None, "Column of the days for which they were out")
    status: Column | None = key(None, 'Column in which all but "OK" is a failed collection')
    attraction: Column | None = key(None, "Column of each trap's relative attraction")
    females: Column | None = key(None, "Column of females caught")
    males: Column | None = key(None, "Column of males caught")
    eggs: Column | None = key(None, "Column of eggs in an ovitrap")
    hatched: Column | None = key(None, "Column of those that hatched")
    pupae: Column | None = key(None, "Column of pupae found at a house")
    tested: Column | None = key(None, "Column of females tested")
    positive: Column | None = key(None, "Column of those that carry a strain")
    marked: Column | None = key(None, "Column of the males caught that were released")


class Traps(Section):
    radius_m: float = key(
        20.0, "Distance at which a trap's pull has fallen by a factor of e", "m", ge=0.1, le=1e4
    )
    female_rate: float = key(
        0.05, "Daily chance of catching a female at the trap itself", "chance a day", gt=0, le=1
    )
    male_rate: float = key(0.05, "The same for a male", "chance a day", gt=0, le=1)
    egg_share: float = key(
        0.05, "Share of the eggs laid there that go to an ovitrap", "share", gt=0, le=1
    )
    pupae_found: float = key(
        1.0, "Share of a house's pupae that a survey finds", "share", gt=0, le=1
    )
    hatch: float = key(
        0.9, "Share of fertile eggs that hatch in the laboratory", "share", gt=0, le=1
    )
    exposure_days: Whole = key(
        7, "Days for which a trap is out, where the table does not say", "days", ge=1, le=366
    )
    dispersion: float = key(
        2.0, "Negative binomial k of counts; smaller is noisier", "no unit", ge=0.01, le=1e6
    )
    share_dispersion: float = key(
        20.0, "Beta-binomial concentration of shares", "no unit", ge=0.01, le=1e6
    )
    date_order: DateOrder | None = key(None, "How to read dates, if they are ambiguous")
    columns: ObservationColumns | None = key(None, "Columns of the observations, if not guessed")
