"""The weather of each day of a run, and what it does to development, survival and water."""

from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.errors import InputError
from abm.landscape.weather_file import UNDATED, read_weather
from abm.scenario.field import Weather
from abm.scenario.schema import Scenario
from abm.tables.dates import Order
from abm.tables.files import InputFile

_GAS_CONSTANT, _KELVIN = 1.987, 273.15
_KINETICS = {
    # Skeeter Buster's: the enthalpies of activation and of inactivation by heat, and T½.
    "egg": (10798.18, 100000, 14184.5),
    "larva": (26018.51, 55990.75, 304.58),
    "pupa": (14931.94, -472379, 148.45),
    "cycle": (15725.23, 1756481, 447.17),
}
_SLOWEST = 0.04
_WARM_UP_DAYS = 90


class Days(NamedTuple):
    """By day of the run."""

    temperature: Array
    rain: Array | None
    water: Array
    """The factor on capacity."""


def daily_weather(scenario: Scenario, weather: Weather, notes: list[str]) -> Days:
    days = np.arange(scenario.days + 1)
    if weather.file is None:
        swing = weather.amplitude_c * np.cos(2 * np.pi * (days - weather.warmest_day) / 365.25)
        return Days((weather.mean_c or 0) + swing, None, np.ones(len(days)))
    chosen = tuple(weather.columns.model_dump(exclude_none=True).items())
    table, read = _read(weather.file, chosen, weather.units, weather.date_order)
    notes += read
    numbered = table.index[0] < UNDATED + timedelta(200_000)
    first = UNDATED if numbered else weather.first_date or scenario.start_date or table.index[0]
    lead = min(max((first - table.index[0]).days, 0), _WARM_UP_DAYS)
    dates = [first + timedelta(day) for day in range(-lead, scenario.days + 1)]
    temperature = _filled(table["temperature"], dates, lead, weather, notes)[lead:]
    if "rain" in table and table["rain"].notna().any() and not table["rain"].any():
        notes.append(f"{weather.file.name} has no rain at all, so its rain is not used.")
    if "rain" not in table or not table["rain"].any() or not (weather.rain_fed or weather.dormant):
        return Days(temperature, None, np.ones(len(days)))
    rain, usual = (
        _filled(table["rain"], dates, lead, weather, notes),
        _stored(table["rain"].dropna().to_numpy(), weather).mean(),
    )
    water = (
        1 - weather.rain_fed + weather.rain_fed * _stored(rain, weather)[lead:] / max(usual, 1e-9)
    )
    return Days(temperature, rain[lead:], np.maximum(water, 1e-9))


@lru_cache(maxsize=2)
def _read(
    file: InputFile, chosen: tuple, units: str | None, order: Order | None
) -> tuple[pd.DataFrame, list[str]]:
    return read_weather(file, dict(chosen), units, order)


def _filled(series: pd.Series, dates: list, lead: int, weather: Weather, notes: list[str]) -> Array:
    """Temperature is interpolated, and rain takes its mean. The lead may have any gaps."""
    assert weather.file is not None
    values, name = series.reindex(dates), weather.file.name
    missing = values.isna().to_numpy()[lead:]
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)
    for start, end in edges:
        if end - start > weather.max_gap_days or missing.all():
            span = f"days {start} to {end - 1}"
            if dates[0] > UNDATED + timedelta(200_000):
                span += (
                    f" ({dates[lead + start]} to {dates[lead + end - 1]}); it runs from"
                    f" {series.index[0]} to {series.index[-1]}"
                )
            raise InputError(
                f"{name} has no {series.name} for {span}. Change start_date, weather.first_date or "
                "days; or fill the gap, or raise weather.max_gap_days."
            )
    if missing.any():
        notes.append(
            f"{name}: filled in the {series.name} of {missing.sum():,} missing days, at most"
            f" {np.diff(edges).max()} in a row."
        )
    if series.name == "rain":
        return values.fillna(series.mean()).to_numpy()
    return values.reset_index(drop=True).interpolate(limit_direction="both").to_numpy()


def _stored(rain: Array, weather: Weather) -> Array:
    """The water in a container that rain fills and that dries out, in mm."""
    kept = np.exp(-1 / weather.drying_days)
    level, levels = min(rain.mean() / (1 - kept), weather.filling_mm), []
    for today in rain.tolist():
        level = min(level * kept + today, weather.filling_mm)
        levels.append(level)
    return np.array(levels)


def development_rate(stage: str, celsius: Array, weather: Weather) -> Array:
    """Relative to that at the reference temperature, by Sharpe and Schoolfield's equation."""
    activation, inactivation, half = _KINETICS[stage]

    def log_rate(kelvin: Array | float) -> Array:
        inactive = np.logaddexp(0, inactivation / _GAS_CONSTANT * (1 / half - 1 / kelvin))
        return np.log(kelvin) - activation / _GAS_CONSTANT / kelvin - inactive

    return np.exp(log_rate(celsius + _KELVIN) - log_rate(weather.reference_c + _KELVIN)).clip(
        min=_SLOWEST
    )


def relative_death_rate(celsius: Array, weather: Weather) -> Array:
    today, reference = (
        ((each - weather.best_survival_c) / weather.survival_width_c) ** 2
        for each in (celsius, weather.reference_c)
    )
    return np.exp(np.minimum(today - reference, 20))


def hatching_chance(rain: Array, weather: Weather) -> Array:
    """That of a dormant egg, in a day."""
    return 1 - (1 - weather.dry_hatching) * np.exp(-rain / weather.hatching_mm)
