"""Cuellar: Tables 1 and 2, clearance, and the two annexes."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from calibration.published import cuellar as model
from calibration.validation.check import Check
from calibration.validation.papers import _cuellar_tables as printed
from calibration.validation.papers._expect import holds, or_nan, recomputed, rows_by, to_digits

PAPER = "Cuellar"
RECOMPUTED = recomputed(PAPER)
TABLE_1, TABLE_2 = f"{PAPER}, Table 1", f"{PAPER}, Table 2"
DEFAULTS = model.Parameters()
COLUMNS = ["emerged_females", "mated_with_fertile_male", "emerged_sterile_males"]
NEVER_CLEARS = 100_000

ROUNDED_POWERS = "The last digit comes from rounding the powers of p to four decimals."
# The right value and the reason, by column, p and rhythm.
TABLE_1_MISPRINTS = {
    ("ovipositions", 0.80, (5, 3)): ("0.671", ROUNDED_POWERS),
    ("ovipositions", 0.85, (3, 3)): ("1.592", ROUNDED_POWERS),
    ("ovipositions", 0.85, (5, 5)): ("0.798", "The 120 eggs printed beside it are 150 × 0.798."),
    ("ovipositions", 0.90, (4, 2)): ("3.453", "0.6561/0.19 is 3.453."),
    ("ovipositions", 0.95, (3, 3)): ("6.011", ROUNDED_POWERS),
    ("ovipositions", 0.95, (4, 3)): ("5.711", ROUNDED_POWERS),
    ("ovipositions", 0.95, (5, 3)): ("5.425", ROUNDED_POWERS),
    ("ovipositions", 0.95, (5, 5)): ("3.420", ROUNDED_POWERS),
    ("eggs", 0.85, (5, 3)): ("172", "It is rounded twice: 172.48 by way of 150 × 1.150."),
    ("eggs", 0.90, (3, 2)): ("576", "150 times the 3.837 printed beside it is 576."),
}


def checks() -> list[Check]:
    return [*_table_1(), *_annexes(), *_untreated(), *_table_2(), *_clearance(), *_threshold()]


def slow_checks() -> list[Check]:
    """The least clearing treatment, by search and not by formula."""
    # Clearance takes ever longer towards the threshold, so the deadline must be distant.
    searched = model.least_clearing_treatment(DEFAULTS, within=100_000)
    quantity = "least factory eggs a day that clear, by simulation"
    return [Check(f"{PAPER}, equilibrium condition", quantity, 146_126, searched, 0.5)]


def _table_1() -> Iterator[Check]:
    keys = ("adult_survival", "first_oviposition", "oviposition_interval")
    table = rows_by(model.table_1(replace(DEFAULTS, max_age=None)), *keys)
    for column, entries in (("ovipositions", printed.OVIPOSITIONS), ("eggs", printed.EGGS)):
        for p, values in entries.items():
            for rhythm, value in zip(printed.RHYTHMS, values.split(), strict=True):
                if value == printed.ILLEGIBLE:
                    continue
                quantity = f"{column} per female, p = {p}, rhythm {rhythm[0]}*{rhythm[1]}"
                obtained = table[p, *rhythm][column]
                right, reason = TABLE_1_MISPRINTS.get((column, p, rhythm), (None, None))
                yield to_digits(TABLE_1, quantity, value, obtained, reason)
                if right:
                    yield to_digits(f"{TABLE_1}, corrected", quantity, right, obtained)


def _annexes() -> Iterator[Check]:
    unlimited = model.ovipositions_per_female(replace(DEFAULTS, max_age=None))
    limited = model.ovipositions_per_female(DEFAULTS)
    yield to_digits(f"{PAPER}, Annex 1", "ovipositions with no maximum age", "1.138", unlimited)
    yield to_digits(f"{PAPER}, Annex 1", "ovipositions within 30 days", "1.136", limited)
    # The annex reads the eggs per female from Table 1, where they are rounded.
    eggs = model.eggs_from_pupal_count(50, round(unlimited * DEFAULTS.eggs_per_batch))
    yield to_digits(f"{PAPER}, Annex 2", "eggs a day where 50 pupae are found", "4275", eggs)


def _untreated() -> Iterator[Check]:
    last = model.simulate(replace(DEFAULTS, factory_eggs=0.0), 100).iloc[-1]
    yield to_digits(RECOMPUTED, "eggs a day before treatment", "851683", last["natural_eggs"])
    yield to_digits(TABLE_2, "M before treatment", "0.01174", last["aquatic_survival"])
    yield to_digits(TABLE_2, "females a day before treatment", "5000", last["emerged_females"])


def _table_2() -> Iterator[Check]:
    for eggs, rows in printed.TABLE_2.items():
        parameters = replace(DEFAULTS, factory_eggs=eggs)
        weekly = model.table_2(parameters, 3)
        daily = model.simulate(parameters, 7 * len(rows) + 6)
        for week, row in enumerate(rows, start=1):
            source, label = TABLE_2, f"{eggs:,} eggs a day, week {week}"
            if week <= len(weekly):
                obtained = weekly[COLUMNS].iloc[week - 1].tolist()
            elif (eggs, week) == (250_000, 11):
                reason = "With 777 of each fertile sex, 8,446 makes up the day's 10,000 adults."
                misprinted, row = row[2], (*row[:2], 8446)
                obtained = _nearest_on_curve(daily, week, row)
                yield Check(TABLE_2, f"{COLUMNS[2]}, {label}", misprinted, obtained[2], 1, reason)
                source = f"{TABLE_2}, corrected"
            else:
                obtained = _nearest_on_curve(daily, week, row)
            for column, expected, value in zip(COLUMNS, row, obtained, strict=True):
                yield Check(source, f"{column}, {label}", expected, float(value), 1.0)


def _nearest_on_curve(daily: pd.DataFrame, week: int, row: tuple[int, ...]) -> list[float]:
    """The counts at the one time from day 7w − 2 to 7w + 6 that best fits all of a printed row.

    The later rows were sampled irregularly. Like them, the result is in whole mosquitoes.
    """
    times = np.linspace(7 * week - 2, 7 * week + 6, 8001)
    curve = np.column_stack([np.interp(times, daily["day"], daily[name]) for name in COLUMNS])
    return curve[np.abs(curve - row).max(axis=1).argmin()].round().tolist()


def _clearance() -> Iterator[Check]:
    for eggs, rows in printed.TABLE_2.items():
        day = model.clearance_day(replace(DEFAULTS, factory_eggs=eggs))
        if eggs == NEVER_CLEARS:
            yield holds(TABLE_2, f"{eggs:,} eggs a day never clear the place", day is None)
        else:
            yield Check(TABLE_2, f"weeks to clear, {eggs:,} a day", len(rows), or_nan(day) / 7, 1)


def _threshold() -> Iterator[Check]:
    least = model.least_clearing_treatment(DEFAULTS)
    quantity = "least factory eggs a day that clear"
    exact = 851_683 * (3 - 2 * math.sqrt(2))
    yield Check(f"{PAPER}, equilibrium condition", quantity, exact, least, 0.5)
    reason = (
        "It is the least that clears within about seven years. The last equilibrium vanishes at "
        "3 − 2√2 times the untreated eggs, or 146,126, and 146,200 clears on day 4,095."
    )
    yield Check(RECOMPUTED, quantity, 146_300, least, 50, reason)
    for eggs, clears in ((146_100, False), (146_200, True), (146_300, True)):
        day = model.clearance_day(replace(DEFAULTS, factory_eggs=eggs), within=10_000)
        statement = f"{eggs:,} eggs a day {'clear' if clears else 'do not clear'} the place"
        yield holds(f"{PAPER}, equilibrium condition", statement, (day is not None) == clears)

    quantity = "greatest ratio of natural to factory eggs that clears"
    ratio = DEFAULTS.natural_eggs / least
    yield to_digits(RECOMPUTED, quantity, "5.8", ratio)
    reason = "A rough figure: the runs of Table 2 only place it between 3.4 and 8.5."
    yield to_digits(f"{PAPER}, text", quantity, "5", ratio, reason)
