"""Daily weather from NASA POWER, NOAA (GHCN, GSOD), Open-Meteo, or a plain table."""

import re
from collections.abc import Mapping
from datetime import date, timedelta

import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.errors import InputError, quoted
from abm.tables.dates import Order, read_dates
from abm.tables.files import InputFile
from abm.tables.reader import Table, read_table

_ROLES = {
    "date": ("date", "time", "datetime", "yearmoda", "fecha"),
    "year": ("year", "yyyy", "yr"),
    "month": ("month", "mo", "mm"),
    "day": ("day", "dy", "dd"),
    "day_of_year": ("doy",),
    "temperature": (
        *("temperature", "temperaturec", "t2m", "tavg", "tmean", "temp", "tempc"),
        *("meantemperature", "temperature2mmean", "temperature2m"),
    ),
    "max": ("tmax", "t2mmax", "max", "temperature2mmax", "maxtemperature", "maxtemp", "tempmax"),
    "min": ("tmin", "t2mmin", "min", "temperature2mmin", "mintemperature", "mintemp", "tempmin"),
    "rain": (
        *("rain", "rainmm", "rainfall", "prectotcorr", "prectot", "prcp"),
        *("precipitationsum", "rainsum", "precipitation", "precip"),
    ),
    "gsod": ("frshtt", "wdsp"),
    "station": ("station",),
}
_TEMPERATURES = ("temperature", "max", "min")
_MISSING = (-99, -99.9, -999, -999.9, -9999, 999.9, 9999, 9999.9)
_GSOD_MISSING_RAIN = 99.99
_TO_CELSIUS = {"°C": (0, 1), "°F": (32, 5 / 9), "K": (273.15, 1), "tenths of °C": (0, 0.1)}
_TO_MM = {"mm": 1, "cm": 10, "m": 1000, "inches": 25.4, "tenths of mm": 0.1}
_SYSTEMS = {
    "metric": ("°C", "mm"),
    "imperial": ("°F", "inches"),
    "tenths": ("tenths of °C", "tenths of mm"),
}
_GHCN_LINE = re.compile(rb"[A-Z]{2}[A-Z0-9]{9}(,\d{8},[A-Z0-9]{4},|\d{6}[A-Z0-9]{4})")


def read_weather(
    file: InputFile, chosen: Mapping[str, str | int], units: str | None, order: Order | None
) -> tuple[pd.DataFrame, list[str]]:
    """Temperature in °C and, if there is any, rain in mm, by date. What is missing is NaN."""
    if _GHCN_LINE.match(file.data):
        file, units = _ghcn_as_table(file), "tenths"
    table = read_table(file, _ROLES, chosen)
    columns = table.columns
    if "temperature" not in columns and not {"max", "min"} <= columns.keys():
        table.require("temperature", ", or choose it with weather.columns.temperature")
    raw = {role: _measurements(table, role) for role in (*_TEMPERATURES, "rain") if role in columns}
    degrees, depth = _SYSTEMS[units] if units else _units(table, raw)
    zero, size = _TO_CELSIUS[degrees]
    values = {
        role: each * _TO_MM[depth] if role == "rain" else (each - zero) * size
        for role, each in raw.items()
    }
    for role, each in values.items():
        low, high = (0, 2000) if role == "rain" else (-70, 60)
        for row in np.flatnonzero((each < low) | (each > high))[:1]:
            unit = depth if role == "rain" else degrees
            raise table.error(
                row,
                f"{raw[role][row]:g} {unit} in {table.describe(columns[role])} cannot be right."
                " Correct it, or set weather.units.",
            )
    daily = _by_date(table, pd.DataFrame(values, index=_dates(table, order)))
    if "max" in daily and "min" in daily:
        middle = (daily["max"] + daily["min"]) / 2
        daily["temperature"] = (
            daily["temperature"].fillna(middle) if "temperature" in daily else middle
        )
    took = ", ".join(table.describe(columns[role]) for role in _TEMPERATURES if role in columns)
    rain = (
        f"{table.describe(columns['rain'])} for rain in {depth}"
        if "rain" in columns
        else "nothing for rain"
    )
    notes = [note for note in table.notes if "title" not in note]
    return daily.filter(["temperature", "rain"]), [
        *notes,
        f"{file.name}: took {took} for temperature in {degrees}, and {rain}.",
    ]


def _measurements(table: Table, role: str) -> Array:
    values = table.numbers_or_gaps(table.columns[role], trace=role == "rain")
    missing = (
        (*_MISSING, _GSOD_MISSING_RAIN) if "gsod" in table.columns and role == "rain" else _MISSING
    )
    return np.where(np.isin(values, missing), np.nan, values)


def _units(table: Table, raw: dict[str, Array]) -> tuple[str, str]:
    """From the header, the source's habits, or the size of the numbers."""
    names = {
        role: (table.header or [""] * table.width)[table.columns[role]].casefold() for role in raw
    }
    heading = next(names[role] for role in _TEMPERATURES if role in names)
    known = np.concatenate([each[~np.isnan(each)] for role, each in raw.items() if role != "rain"])
    if not len(known):
        raise InputError(f"{table.name} has no temperatures: all are missing.")
    middle, whole = np.median(known), not (known % 1).any()
    if "gsod" in table.columns or re.search(r"[(\[°]\W*f\b|fahrenheit", heading):
        system = "imperial"
    elif (
        "station" in table.columns
        and whole
        and len(known) > 2
        and middle <= 45
        and not re.search(r"[(\[°]", heading)
    ):
        raise InputError(
            f"{table.name}: whole degrees near {middle:g} could be °F, °C or tenths. Set"
            ' weather.units to "imperial", "metric" or "tenths".'
        )
    elif re.search(r"[(\[°]\W*c\b|celsius", heading) or middle <= 45:
        system = "metric"
    elif middle > 230 and not whole:
        system = "kelvin"
    elif whole and known.max() > 135 and ("station" in table.columns or not 270 < middle < 315):
        system = "tenths"
    elif "station" in table.columns:
        system = "imperial"
    else:
        raise InputError(
            f"{table.name}: temperatures near {middle:g} are not in °C. Set weather.units to "
            '"imperial" for °F and inches, or to "tenths".'
        )
    degrees, depth = _SYSTEMS.get(system, ("K", "mm"))
    stated = re.search(r"[(\[]\s*(mm|cm|in|m\b)", names.get("rain", ""))
    return degrees, stated[1].replace("in", "inches") if stated else depth


def _dates(table: Table, order: Order | None) -> list[date]:
    columns = table.columns
    if "date" in columns:
        return read_dates(table, columns["date"], order, "weather.date_order")
    if "year" not in columns and "day" in columns:
        if not table.cells(columns["day"])[0].isdigit():
            return read_dates(table, columns["day"], order, "weather.date_order")
        return [UNDATED + timedelta(day) for day in table.numbers(columns["day"], 0, 1e5).tolist()]
    parts = ("year", "day_of_year") if "day_of_year" in columns else ("year", "month", "day")
    if not set(parts) <= columns.keys():
        table.require("date", ", or choose it with weather.columns.date")
    dates = []
    for row, numbers in enumerate(
        np.transpose([table.numbers(columns[each], 1, 9000) for each in parts]).astype(int).tolist()
    ):
        try:
            dates.append(
                date(*numbers)
                if len(numbers) == 3
                else date(numbers[0], 1, 1) + timedelta(numbers[1] - 1)
            )
        except ValueError:
            raise table.error(
                row, f"there is no date {quoted(numbers)}. Correct it or delete the row."
            ) from None
    return dates


UNDATED = date(1000, 1, 1)
"""Stands for day 0 in a table that numbers its days."""


def _by_date(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """Hourly rows become days. A day with under three quarters of the usual readings is missing."""
    stamps = table.cells(table.columns["date"]) if "date" in table.columns else list(rows.index)
    for row in np.flatnonzero(pd.Index(stamps).duplicated())[:1]:
        raise table.error(
            row, f"{stamps[row]} comes twice. Keep one station, with one row for each day."
        )
    days = rows.groupby(level=0)
    how = {
        "temperature": days.mean,
        "max": days.max,
        "min": days.min,
        "rain": lambda: days.sum(min_count=1),
    }
    counts = days.count()
    return pd.DataFrame({name: how[name]()[name] for name in rows}).where(
        counts >= 0.75 * counts.median().clip(lower=1)
    )


def _ghcn_as_table(file: InputFile) -> InputFile:
    """GHCN's own files have a line for each element: for a day, or in `.dly` for a month."""
    days: dict[str, dict[str, str]] = {}
    for line in file.decode()[0].splitlines():
        if line[11:12] == ",":
            cells = [*line.split(","), *[""] * 6]
            entries = [(cells[1], cells[2], cells[3], cells[5])]
        else:
            fields = (line[21 + 8 * day : 29 + 8 * day] for day in range(31))
            entries = [
                (f"{line[11:17]}{day:02}", line[17:21], each[:5], each[6:7])
                for day, each in enumerate(fields, 1)
            ]
        for day, element, value, failed_check in entries:
            if (
                element in ("TAVG", "TMAX", "TMIN", "PRCP")
                and value.strip() not in ("", "-9999")
                and not failed_check.strip()
            ):
                days.setdefault(day, {})[element] = value
    return InputFile(
        file.name, pd.DataFrame.from_dict(days, orient="index").to_csv(index_label="date").encode()
    )
