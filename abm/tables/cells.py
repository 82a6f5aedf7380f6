"""Splitting a text file or a workbook into rows of cells."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from abm.errors import InputError
from abm.tables.files import MAX_BYTES, InputFile

MAX_ROWS = 2_000_000
MAX_COLUMNS = 5_000
# The comma comes late because it may be a decimal mark beside another separator.
_SEPARATORS = "\t;|, "


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_cells(file: InputFile) -> tuple[list[Row], str, list[str]]:
    """The rows that hold anything, the separator (none in a workbook) and notes for the user."""
    note = None
    if file.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{file.name} is an old-style Excel file. Save it as .xlsx or .csv.")
    if file.data.startswith(b"PK\x03\x04"):
        separator, raw = "", _workbook_rows(file)
    else:
        text, note = file.decode()
        if text.count("\n") > MAX_ROWS:
            raise InputError(f"{file.name} has more than the limit of {MAX_ROWS:,} rows.")
        declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
        if declared:
            text = text[declared.end() - 1 :]
        separator = declared[1] if declared else _find_separator(text, file.name)
        raw = _text_rows(text, separator, file.name)
    rows = list(_filled(raw))
    if not rows:
        raise InputError(f"{file.name} is empty.")
    if max(len(row.cells) for row in rows) > MAX_COLUMNS:
        raise InputError(f"{file.name} has more than the limit of {MAX_COLUMNS:,} columns.")
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    if margin:
        rows = [Row(row.line, row.cells[margin:]) for row in rows]
    return rows, separator, [note] if note else []


def _filled(rows: Iterator[Row]) -> Iterator[Row]:
    for line, raw in rows:
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)


def _find_separator(text: str, name: str) -> str:
    sample = "\n".join(text[:1_000_000].split("\n")[:300])
    for separator in _SEPARATORS:
        widths = Counter(len(row.cells) > 1 for row in _filled(_text_rows(sample, separator, name)))
        if widths[True] >= max(widths[False], 1):
            return separator
    return ","


def _text_rows(text: str, separator: str, name: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if not (cells and cells[0].startswith("# ")):
                yield Row(reader.line_num, cells)
    except csv.Error:
        raise InputError(
            f"{name}, row {reader.line_num}: a cell runs on without end. "
            "Look for an unclosed quotation mark on or above this row."
        ) from None


def _workbook_rows(file: InputFile) -> Iterator[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > 2 * MAX_BYTES:
            raise InputError(f"{file.name} unpacks to more than {2 * MAX_BYTES / 1e6:g} MB.")
        workbook = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
        sheet = workbook.worksheets[0]
        sheet.reset_dimensions()  # other programs often write a wrong extent
        for line, values in enumerate(islice(sheet.iter_rows(values_only=True), MAX_ROWS), 1):
            yield Row(line, ["" if value is None else str(value) for value in values])
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail in any of openpyxl's parsers
        raise InputError(
            f"{file.name} is not a readable Excel workbook. Save it again as .xlsx or .csv."
        ) from None
