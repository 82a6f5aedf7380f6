"""A user's table, with its header found and its columns matched to their roles."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from abm.arrays import Array
from abm.errors import InputError, quoted, suggest
from abm.tables.cells import Row, read_cells
from abm.tables.files import InputFile
from abm.tables.numbers import evident_decimal_mark, is_number, parse_number

Roles = Mapping[str, Sequence[str]]
"""For each role that a column can play, its usual names, best first."""

_MAX_TITLE_ROWS = 60
_GAPS = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "missing")


@dataclass
class Table:
    name: str
    header: list[str] | None
    rows: list[Row]
    separator: str
    notes: list[str]
    columns: dict[str, int]

    @property
    def width(self) -> int:
        return len(self.header) if self.header else max(len(row.cells) for row in self.rows)

    def describe(self, column: int) -> str:
        named = self.header and self.header[column]
        return f"column {column + 1}" + (f" ({named!r})" if named else "")

    def error(self, index: int, problem: str) -> InputError:
        return InputError(f"{self.name}, row {self.rows[index].line}: {problem}")

    def require(self, role: str, mend: str = "") -> int:
        if role not in self.columns:
            found = f"its columns are {quoted(self.header)}" if self.header else "it has no header"
            raise InputError(
                f"{self.name} needs a column named {role!r}, but {found}. "
                f"Name the column in a header row{mend}."
            )
        return self.columns[role]

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def texts(self, column: int) -> list[str]:
        cells = self.cells(column)
        if "" in cells:
            raise self.error(
                cells.index(""), f"{self.describe(column)} is empty. Fill it or delete the row."
            )
        return [unicodedata.normalize("NFC", cell) for cell in cells]

    def numbers(self, column: int, low: float = -np.inf, high: float = np.inf) -> Array:
        cells = self.texts(column)
        mark = self._decimal_mark(column, cells)
        values = np.empty(len(cells))
        for index, cell in enumerate(cells):
            value = parse_number(cell, mark)
            if value is None:
                raise self.error(
                    index,
                    f"{quoted(cell)} in {self.describe(column)} is not a number like "
                    f"12{mark}5. Correct it or delete the row.",
                )
            if not low <= value <= high:
                limit = f"at least {low:g}" if value < low else f"at most {high:g}"
                raise self.error(index, f"{self.describe(column)} must be {limit}, not {cell}.")
            values[index] = value
        return values

    def only(self, kept: Array) -> "Table":
        return replace(self, rows=[row for row, keep in zip(self.rows, kept, strict=True) if keep])

    def present(self, column: int) -> Array:
        return np.array([cell.casefold() not in _GAPS for cell in self.cells(column)], bool)

    def numbers_or_gaps(
        self, column: int, low: float = -np.inf, high: float = np.inf, trace: bool = False
    ) -> Array:
        """NaN for an empty cell or a word such as NA. With `trace`, a T is 0, as it is for rain."""
        values, present = np.full(len(self.rows), np.nan), self.present(column)
        traces = np.array(self.cells(column)) == "T" if trace else np.zeros(len(values), bool)
        values[traces] = 0
        values[present & ~traces] = self.only(present & ~traces).numbers(column, low, high)
        return values

    def _decimal_mark(self, column: int, cells: list[str]) -> str:
        unclear = next(
            (i for i, cell in enumerate(cells) if _has_two_readings(cell, self.separator)), None
        )
        mark = evident_decimal_mark(cells)
        if mark or unclear is None:
            return mark or "."
        mark = evident_decimal_mark(chain.from_iterable(row.cells for row in self.rows))
        if mark:
            return mark
        raise self.error(
            unclear,
            f"{cells[unclear]} in {self.describe(column)} could have a decimal mark or a "
            "thousands separator. Drop thousands separators, or add a zero to one decimal.",
        )


def _has_two_readings(cell: str, separator: str) -> bool:
    # Only the countries that group thousands with a point separate cells with a semicolon.
    doubtful = "," in cell or ("." in cell and separator == ";")
    return doubtful and parse_number(cell, ".") != parse_number(cell, ",")


def read_table(
    file: InputFile, roles: Roles, chosen: Mapping[str, str | int] | None = None
) -> Table:
    """Read a CSV, text or Excel table. `chosen` gives roles a column by name or by number."""
    chosen = chosen or {}
    rows, separator, notes = read_cells(file)
    known = {*chain(*roles.values()), *(_fold(n) for n in chosen.values() if isinstance(n, str))}
    header_index, first = _find_header(rows, known)
    header = None if header_index is None else rows[header_index].cells
    title_rows = first - (header is not None)
    if title_rows:
        notes.append(f"{file.name}: took everything above row {rows[title_rows].line} for a title.")
    body = [row for row in rows[first:] if row.cells != header]
    if not body:
        raise InputError(f"{file.name} has a header but no rows below it.")
    table = Table(file.name, header, body, separator, notes, {})
    _refuse_wide_rows(table)
    table.columns = _match_columns(table, roles, chosen)
    return table


def _fold(name: str) -> str:
    """A column name without case, accents, punctuation or a unit in brackets."""
    name = unicodedata.normalize("NFKD", re.sub(r"\s*[(\[].*[)\]]$", "", name)).casefold()
    return "".join(letter for letter in name if letter.isalnum())


def _find_header(rows: list[Row], known: set[str]) -> tuple[int | None, int]:
    """The index of the header row, if there is one, and of the first row of data."""
    head = rows[:_MAX_TITLE_ROWS]
    scores = [
        sum(_fold(cell) in known for cell in row.cells) if len(row.cells) > 1 else 0 for row in head
    ]
    best = scores.index(max(scores))
    if scores[best] and not any(all(map(is_number, row.cells)) for row in head[:best]):
        return best, best + 1
    for index, row in enumerate(head):
        if is_number(row.cells[0]) or (len(row.cells) > 1 and any(map(is_number, row.cells))):
            has_header = index > 0 and len(rows[index - 1].cells) >= len(row.cells)
            return (index - 1 if has_header else None), index
    return 0, 1


def _refuse_wide_rows(table: Table) -> None:
    width = len(table.header or table.rows[0].cells)
    for index, row in enumerate(table.rows):
        if len(row.cells) > width:
            raise table.error(
                index,
                f"it has {len(row.cells)} cells where the top row has {width}. If numbers have "
                "decimal commas, separate the cells with semicolons.",
            )


def _match_columns(table: Table, roles: Roles, chosen: Mapping[str, str | int]) -> dict[str, int]:
    names = [_fold(name) for name in table.header or []]
    columns = {role: _chosen_column(table, names, role, name) for role, name in chosen.items()}
    if len(set(columns.values())) < len(columns):
        raise InputError(f"{table.name}: two roles are given the same column in {dict(chosen)}.")
    for role, usual in roles.items():
        for name in usual:
            free = [i for i, n in enumerate(names) if n == name and i not in columns.values()]
            if free and role not in columns:
                if len(free) > 1:
                    raise InputError(
                        f"{table.name}: {table.describe(free[0])} and {table.describe(free[1])} "
                        f"could both be the {role}. Rename or delete one."
                    )
                columns[role] = free[0]
    return columns


def _chosen_column(table: Table, names: list[str], role: str, choice: str | int) -> int:
    if isinstance(choice, int):
        if 1 <= choice <= table.width:
            return choice - 1
        hint = f"Its columns are numbered 1 to {table.width}."
    elif choice in (table.header or []):
        return (table.header or []).index(choice)
    elif _fold(choice) in names:
        return names.index(_fold(choice))
    else:
        hint = suggest(choice, table.header) if table.header else "Give its number, from 1."
    raise InputError(f"{table.name} has no column {choice!r} for the {role}. {hint}")
