"""Dates as people write them. A column that could be day-first or month-first is refused."""

import re
from datetime import date, timedelta
from typing import Literal

from abm.errors import quoted
from abm.tables.reader import Table

Order = Literal["day-first", "month-first"]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(r"[T\s]\s*\d{1,2}:\d{2}.*$")
_EXCEL_DAY_0, _EXCEL_DAYS = date(1899, 12, 30), range(10_000, 80_000)


def read_dates(table: Table, column: int, order: Order | None, key: str) -> list[date]:
    """`key` is where the user can give the order."""
    cells = table.texts(column)
    readings = {
        each: [_parse(cell, each) for cell in cells]
        for each in ((order,) if order else ("day-first", "month-first"))
    }
    complete = [dates for dates in readings.values() if None not in dates]
    if not complete:
        # The reading that lasts longest is the one that was meant.
        row = max(dates.index(None) for dates in readings.values())
        raise table.error(
            row,
            f"{quoted(cells[row])} in {table.describe(column)} is not a date like the others. Write"
            " it as 2027-03-31.",
        )
    if complete[0] != complete[-1]:
        row = next(
            row for row, pair in enumerate(zip(*complete, strict=True)) if pair[0] != pair[1]
        )
        raise table.error(
            row,
            f"{quoted(cells[row])} could be day-first or month-first. Write dates as 2027-03-31, "
            f'or set {key} = "day-first" or "month-first".',
        )
    return [each for each in complete[0] if each]


def _parse(cell: str, order: str) -> date | None:
    text = _TIME.sub("", cell.strip()).casefold()
    if re.fullmatch(r"\d{5}(\.\d+)?", text) and int(float(text)) in _EXCEL_DAYS:
        return _EXCEL_DAY_0 + timedelta(int(float(text)))
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(\.0)?", text):
        text = "-".join(packed.groups()[:3])
    numbers = re.findall(r"\d{1,8}", text)
    named = [
        _MONTHS.index(word[:3]) + 1
        for word in re.findall(r"[a-z]{3,}", text)
        if word[:3] in _MONTHS
    ]
    if len(numbers) + len(named) != 3 or len(named) > 1:
        return None
    if named:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        month = str(named[0])
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    else:
        day, month, year = numbers if order == "day-first" else (numbers[1], numbers[0], numbers[2])
    century = {2: 2000 if int(year) < 69 else 1900, 4: 0}.get(len(year))
    try:
        return None if century is None else date(century + int(year), int(month), int(day))
    except ValueError:
        return None
