"""A table of collections from traps and surveys."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.spatial import KDTree

from abm.arrays import Array
from abm.errors import InputError
from abm.landscape.positions import POSITION_ROLES, read_positions
from abm.landscape.sites import Sites
from abm.scenario.field import Traps
from abm.scenario.schema import Scenario
from abm.tables.dates import read_dates
from abm.tables.files import InputFile
from abm.tables.reader import Table, read_table

COUNTS = ("females", "males", "eggs", "pupae")
SHARES = {"positive": "tested", "marked": "males", "hatched": "eggs"}
"""Each with the column that it is a share of."""
MAX_ROWS = 200_000
REACH_IN_RADII = 6

_ROLES = POSITION_ROLES | {
    "date": ("date", "datecollected", "collected", "collectiondate", "fecha"),
    "day": ("day",),
    "deployed": ("deployed", "datedeployed", "dateset", "set"),
    "exposure": ("exposure", "exposuredays", "days", "nights"),
    "status": ("status", "trapstatus"),
    "attraction": ("attraction",),
    "females": ("females", "female", "femaleaeaeg"),
    "males": ("males", "male", "maleaeaeg"),
    "eggs": ("eggs",),
    "hatched": ("hatched",),
    "pupae": ("pupae",),
    "tested": ("tested", "femaleaeaeg2", "femalestested"),
    "positive": ("positive", "infected", "femalewmel"),
    "marked": ("marked", "markedmales"),
}
_WORKING = ("ok", "good", "valid", "working", "yes", "true", "1", "")


class Observations(NamedTuple):
    rows: pd.DataFrame
    """`day`, `exposure`, `attraction`, `x_m`, `y_m`, and whichever counts the table has."""
    file: InputFile
    notes: list[str]


def traps_of(scenario: Scenario) -> Traps:
    return scenario.traps or Traps.model_validate({})


def read_observations(path: Path, scenario: Scenario, sites: Sites) -> Observations:
    traps, file = traps_of(scenario), InputFile.read(path)
    table = read_table(
        file, _ROLES, traps.columns.model_dump(exclude_none=True) if traps.columns else {}
    )
    columns, notes = table.columns, table.notes
    if len(table.rows) > MAX_ROWS:
        raise InputError(f"{file.name} has more than the limit of {MAX_ROWS:,} rows.")
    when = (
        columns["day"]
        if "day" in columns and "date" not in columns
        else table.require("date", ", or give a day column")
    )
    measured = [role for role in (*COUNTS, "tested", *SHARES) if role in columns]
    if not measured:
        raise InputError(
            f"{file.name} has no column of females, males, eggs, pupae or tested. Name one so, or"
            " choose it with traps.columns."
        )
    notes.append(
        f"{file.name}: took"
        f" {', '.join(f'{table.describe(columns[role])} for {role}' for role in measured)}."
    )
    if "status" in columns:
        table = _without(
            table,
            ~np.isin(np.char.lower(table.cells(columns["status"])), _WORKING),
            "failed",
            notes,
        )
    table = _without(table, ~table.present(when), "with no date", notes)
    rows = pd.DataFrame({role: table.numbers_or_gaps(columns[role], 0, 1e12) for role in measured})
    _check_counts(table, rows)
    rows["day"] = _days(table, when, scenario)
    rows["exposure"] = _exposures(table, rows["day"].to_numpy(), scenario)
    rows["attraction"] = (
        table.numbers(columns["attraction"], 1e-9, 1e9) if "attraction" in columns else 1.0
    )
    rows[["x_m", "y_m"]] = (
        read_positions(table, sites) if len(sites) > 1 else np.tile(sites.xy, (len(rows), 1))
    )
    remote = KDTree(sites.xy).query(rows[["x_m", "y_m"]])[0] > REACH_IN_RADII * traps.radius_m
    for dropped, why in (
        (~rows["day"].between(0, scenario.days), f"outside days 0 to {scenario.days}"),
        (remote, "beyond the reach of any site"),
    ):
        if count := int((dropped := pd.Series(dropped).reindex(rows.index)).sum()):
            notes.append(f"{file.name}: left out {count:,} collections {why}.")
            rows = rows[~dropped]
    if rows.empty:
        raise InputError(f"{notes[-1]} None is left. Check start_date, days and the coordinates.")
    return Observations(rows.reset_index(drop=True), file, notes)


def _without(table: Table, dropped: Array, why: str, notes: list[str]) -> Table:
    if dropped.all():
        raise InputError(
            f"{table.name} has only collections that are {why}. A working trap's status is OK."
        )
    if dropped.any():
        notes.append(f"{table.name}: left out {dropped.sum():,} collections: {why}.")
    return table.only(~dropped)


def _check_counts(table: Table, rows: pd.DataFrame) -> None:
    if "positive" in rows and "tested" not in rows and "females" in rows:
        rows["tested"] = rows["females"].where(rows["positive"].notna())
    if "tested" in rows and "positive" not in rows:
        table.require("positive", ", since it has tested")
    if "females" not in rows and "tested" in rows and not rows["tested"].any():
        raise InputError(
            f"{table.name} does not say how many are tested. Fill that in, or add a females column."
        )
    for role in rows:
        for row in np.flatnonzero(rows[role] % 1 > 0)[:1]:
            raise table.error(
                row,
                f"{role} must be a whole number, not {rows[role][row]:g}. Give counts, not means or"
                " shares.",
            )
    for part, whole in SHARES.items():
        if part in rows and whole not in rows:
            table.require(whole, f", since it has {part}")
        for row in np.flatnonzero(rows[part] > rows[whole])[:1] if part in rows else ():
            raise table.error(
                row,
                f"{part} ({rows[part][row]:g}) is more than {whole} ({rows[whole][row]:g}). Correct"
                " one.",
            )


def _days(table: Table, column: int, scenario: Scenario) -> Array:
    if "date" not in table.columns:
        return np.ceil(table.numbers(column, -1e6, 1e6)).astype(int)
    if scenario.start_date is None:
        raise InputError(f"{table.name} has dates, so set start_date to the date of day 0.")
    return np.array(
        [
            scenario.day(each)
            for each in read_dates(table, column, traps_of(scenario).date_order, "traps.date_order")
        ],
        int,
    )


def _exposures(table: Table, days: Array, scenario: Scenario) -> Array:
    exposure, columns = np.full(len(days), np.nan), table.columns
    if "exposure" in columns:
        exposure = table.numbers_or_gaps(columns["exposure"], 0, 366)
    elif "deployed" in columns and (known := table.present(columns["deployed"])).any():
        exposure[known] = days[known] - _days(table.only(known), columns["deployed"], scenario)
    for row in np.flatnonzero((exposure < 0) | (exposure > 366))[:1]:
        raise table.error(
            row, "the trap was collected before it was set, or over a year after. Correct a date."
        )
    return np.where(
        np.isnan(exposure), traps_of(scenario).exposure_days, np.where(exposure > 0, exposure, 1)
    )


def catchments(xy: Array, sites: Sites, radius_m: float) -> sparse.csr_array:
    """[trap, site]: its pull on the mosquitoes there."""
    pairs = KDTree(xy).sparse_distance_matrix(
        KDTree(sites.xy), REACH_IN_RADII * radius_m, output_type="ndarray"
    )
    return sparse.csr_array(
        (np.exp(-pairs["v"] / radius_m), (pairs["i"], pairs["j"])), shape=(len(xy), len(sites))
    )
