"""A user's own daily movement matrix, as a list of moves or as a square table."""

import numpy as np
from scipy import sparse

from abm.errors import InputError
from abm.landscape.sites import Sites
from abm.tables.cells import read_cells
from abm.tables.files import InputFile
from abm.tables.numbers import is_number
from abm.tables.reader import Table, read_table

_ROLES = {
    "from": ("from", "origin", "source"),
    "to": ("to", "destination", "target"),
    "probability": ("probability", "share", "chance", "prob", "p"),
}
_ROUNDING = 0.002


def read_matrix(file: InputFile, sites: Sites) -> tuple[sparse.csr_array, list[str]]:
    table = read_table(file, _ROLES)
    if {"from", "to"} <= table.columns.keys():
        return _from_list(table, sites), table.notes
    rows, separator, notes = read_cells(file)
    rows = rows[next((i for i, row in enumerate(rows) if len(row.cells) > 1), 0) :]
    return _from_square(Table(file.name, None, rows, separator, notes, {}), sites), notes


def _from_list(table: Table, sites: Sites) -> sparse.csr_array:
    origin = sites.indices_in(table, table.columns["from"])
    destination = sites.indices_in(table, table.columns["to"])
    chance = table.numbers(table.require("probability"), 0, 1)
    _, first_rows = np.unique(origin * len(sites) + destination, return_index=True)
    if len(first_rows) < len(origin):
        repeat = np.setdiff1d(np.arange(len(origin)), first_rows)[0]
        raise table.error(repeat, "this move is listed twice. Keep one of the rows.")
    moves = sparse.csr_array((chance, (origin, destination)), shape=(len(sites), len(sites)))
    # Whoever is not moved stays, unless the file itself says how many stay.
    staying = np.maximum(1 - moves.sum(axis=1), 0)
    staying[origin[origin == destination]] = 0
    row_of_site = np.zeros(len(sites), dtype=int)
    row_of_site[origin] = np.arange(len(origin))
    return _checked(moves + sparse.diags_array(staying), table, sites, list(row_of_site))


def _from_square(table: Table, sites: Sites) -> sparse.csr_array:
    count = len(sites)
    origin = destination = np.arange(count)
    if len(table.rows) == count + 1:
        heading = table.rows.pop(0)
        try:
            destination = sites.indices(heading.cells[-count:])
        except InputError as error:
            raise InputError(f"{table.name}, row {heading.line}: {error}") from None
    labelled = table.width == count + 1 or not is_number(table.rows[0].cells[0])
    if len(table.rows) != count or table.width != count + labelled:
        raise InputError(
            f"{table.name} has {len(table.rows)} rows and {table.width} columns, but there are "
            f"{count} sites. Give a square table, or columns named from, to and probability."
        )
    origin = sites.indices_in(table, 0) if labelled else destination
    if len(set(origin)) < count or len(set(destination)) < count:
        raise InputError(f"{table.name} must name each site once along each side.")
    moves = np.empty((count, count))
    for column in range(count):
        moves[origin, destination[column]] = table.numbers(column + labelled, 0, 1)
    return _checked(sparse.csr_array(moves), table, sites, list(np.argsort(origin)))


def _checked(
    moves: sparse.csr_array, table: Table, sites: Sites, row_of_site: list[int]
) -> sparse.csr_array:
    totals = moves.sum(axis=1)
    for site in np.flatnonzero(np.abs(totals - 1) > _ROUNDING)[:1]:
        raise table.error(
            row_of_site[site],
            f"the chances of moving from site {sites.names[site]!r}, with that of staying, "
            f"add up to {totals[site]:.4g}. They must add up to 1.",
        )
    return sparse.csr_array(sparse.diags_array(1 / totals) @ moves)
