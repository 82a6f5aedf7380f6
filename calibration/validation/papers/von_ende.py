"""Von Ende: the village, Tables 1 to 4, critical days, and the cost of the error in Table 1."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from calibration.published import von_ende as model
from calibration.validation.check import Check
from calibration.validation.papers import _von_ende_tables as printed
from calibration.validation.papers._expect import holds, or_nan, recomputed, rows_by, to_digits
from calibration.validation.papers._von_ende_tables import BOTH

PAPER = "von Ende"
RECOMPUTED = recomputed(PAPER)
TEXT = f"{PAPER}, text"
RIGHT = model.Parameters()
PUBLISHED = model.Parameters(as_published=True)
GENETICS = {"as published": PUBLISHED, "right genetics": RIGHT}
FREQUENCIES = ("trm", "trf", "trt")
LAST_DAY = 651
DOUBLED = (
    "Table 1's rows for heterozygous mothers add up to 2, and the paper's results use them so: "
    "those mothers pay no cost of semi-sterility."
)


def checks() -> list[Check]:
    return [
        *_village(),
        *_table_1(),
        *_table_2(),
        *_table_3(),
        *_table_4(),
        *_critical_days(),
        *_survivorship(),
        *_fixation_under_both_genetics(),
        *_immigration_under_both_genetics(),
    ]


def slow_checks() -> list[Check]:
    return [*_rarer_releases(), *_either_side_of_the_critical_day(), *_release_on_the_day_stopped()]


def _with_immigrants(parameters: model.Parameters, each_sex: int) -> model.Parameters:
    return replace(parameters, immigrant_males=each_sex, immigrant_females=each_sex)


def _last(parameters: model.Parameters, releases: list[model.Release]) -> pd.Series:
    return model.simulate(parameters, LAST_DAY, releases).iloc[-1]


def _week(day: float) -> float:
    return float(np.ceil(day / 7))


def _village() -> Iterator[Check]:
    # Late in a run, so that the daily update is checked and not only the starting state.
    day = _last(RIGHT, [])
    eggs = RIGHT.eggs_per_day * RIGHT.adult_survival * day["mated_females"]
    cases = [
        ("adult males", day["males"], "609.5", 610, 1),
        ("mated females", day["mated_females"], "609.5", 610, 1),
        ("new males a day", day["emerged_males"], "152.4", 152, 1),
        ("new females a day", day["emerged_females"], "152.4", 152, 1),
        ("larvae per pot", (day["larvae"] + day["pupae"]) / RIGHT.pots, "208.8", 208, 1),
        ("larval survival, %", 100 * day["pupae"] / eggs, "24.7", 24.6, 0.1),
    ]
    for quantity, obtained, value, in_paper, last_digit in cases:
        yield to_digits(RECOMPUTED, quantity, value, obtained)
        # The paper rounds some of these and truncates others.
        yield Check(TEXT, quantity, in_paper, float(obtained), last_digit)


def _table_1() -> Iterator[Check]:
    source, karyotypes = f"{PAPER}, Table 1", [*model.MALES, *model.FEMALES]
    published, right = (rows_by(model.table_1(m), "father", "mother") for m in (PUBLISHED, RIGHT))
    for cross, shares in printed.TABLE_1.items():
        label = " × ".join(cross)
        row = np.array([shares.get(karyotype, 0.0) for karyotype in karyotypes])
        for genetics, table, expected in (
            ("as published", published, row),
            ("scaled to add up to 1", right, row / row.sum()),
        ):
            gap = float(np.abs([table[cross][name] for name in karyotypes] - expected).max())
            yield Check(source, f"greatest error in the row {label}, {genetics}", 0.0, gap, 1e-12)
        if cross[1] == "Tm/+m":
            total = sum(right[cross][name] for name in karyotypes)
            yield Check(source, f"sum of the row {label}", 2, total, 1e-12, DOUBLED)
        viability = (1.0, 0.5, 0.375)[sum(parent.count("T") == 1 for parent in cross)]
        obtained = right[cross]["viability"]
        yield Check(TEXT, f"viability of {label}", viability, obtained, 1e-12)


def _table_2() -> Iterator[Check]:
    source = f"{PAPER}, Table 2"
    table = rows_by(model.table_2(PUBLISHED), "strategy", "every", "count")
    for column, (every, count) in enumerate(printed.SCHEDULES):
        schedule = f"{count} every {every} days" if every > 1 else f"{count} a day"
        for name, weeks in printed.TABLE_2.items():
            if (week := weeks[column]) is not None:
                obtained = table[name, every, count]["week"]
                yield Check(source, f"week of fixation, {name}, {schedule}", week, obtained, 1)
        ends = ("trt_low", "trt_high") if every > 1 else ("trt_low",)
        for end, trt in zip(ends, printed.TABLE_2_VIRGINS[column], strict=False):
            obtained = table["virgin females", every, count][end]
            yield Check(source, f"{end}, virgin females, {schedule}", trt, obtained, 0.006)
    pupae = table["pupae", 1, 610]["week"]
    yield Check(TEXT, "week of fixation, pupae, 610 a day", 18, pupae, 1)


def _table_3() -> Iterator[Check]:
    source = f"{PAPER}, Table 3"
    table = rows_by(model.table_3(PUBLISHED), "strategy", "immigrant_males", "immigrant_females")
    for (name, males, females), values in printed.TABLE_3.items():
        for column, value in zip(FREQUENCIES, values, strict=True):
            quantity = f"{column.upper()}, {name}, {males} + {females} immigrants"
            obtained = table[name, males, females][column]
            yield Check(source, quantity, value, obtained, 0.002)

    village, trf = replace(PUBLISHED, immigrant_females=20), printed.TABLE_3[BOTH, 0, 20][1]
    fitted = minimize_scalar(
        lambda each: (_last(village, model.strategy(BOTH, 2 * each))["trf"] - trf) ** 2,
        bounds=(200, 450),
        options={"xatol": 0.5},
    ).x
    quantity = "number released of each sex that gives the printed TRF"
    reason = "The three rows follow from 305 of each sex, the 610 a day that the text states."
    # The table's tolerance of 0.002 in TRF is worth about ten mosquitoes.
    yield Check(source, quantity, 350, float(fitted), 10, reason)
    yield Check(TEXT, quantity, 305, float(fitted), 10)


def _table_4() -> Iterator[Check]:
    source = f"{PAPER}, Table 4"
    table = rows_by(model.table_4(PUBLISHED), "strategy", "immigrants", "stopped")
    for key, (equilibrium, trt, homozygotes) in printed.TABLE_4.items():
        name, immigrants, stopped = key
        label = f"{name}, {immigrants} + {immigrants} immigrants, stopped on day {stopped}"
        row = table[key]
        yield Check(source, f"equilibrium TRT, {label}", equilibrium, row["equilibrium_trt"], 0.002)
        yield Check(source, f"TRT on day 651, {label}", trt, row["trt"], 0.002)
        quantity, reason = f"homozygotes, {label}", None
        if key == ("mated females", 10, 75):
            reason = (
                "The other eleven counts match to one mosquito, and in the other five pairs "
                "the later stop adds 2 to 5, not 13."
            )
            earlier = printed.TABLE_4[name, immigrants, 60][2]
            yield Check(f"{source}, corrected", quantity, earlier + 3.5, row["homozygotes"], 1.5)
        yield Check(source, quantity, homozygotes, row["homozygotes"], 1, reason)

    reached = {key[:2]: row["equilibrium_day"] for key, row in table.items()}
    for (name, immigrants), day in printed.TABLE_4_EQUILIBRIUM_DAYS.items():
        quantity = f"day of equilibrium, {name}, {immigrants} + {immigrants} immigrants"
        yield Check(source, quantity, day, reached[name, immigrants], 0)


def _critical_days() -> Iterator[Check]:
    days = {"mated females": 7, BOTH: 8, "males and virgin females": 11, "males": 20}
    for name, day in days.items():
        # The paper counts the first day without a release.
        obtained = or_nan(model.critical_day(PUBLISHED, model.strategy(name))) + 1
        yield Check(TEXT, f"critical day, {name}", day, obtained, 2)


def _survivorship() -> Iterator[Check]:
    outcomes = {0.6: (32, 13), 0.5: (45, 14), 0.4: (58, 14)}
    sweep = model.survival_sweep(PUBLISHED, model.strategy(BOTH), outcomes).to_dict("records")
    for (survival, (day, week)), row in zip(outcomes.items(), sweep, strict=True):
        label = f"{BOTH}, adult survival {survival}"
        yield Check(TEXT, f"critical day, {label}", day, row["critical_day"] + 1, 2)
        yield Check(TEXT, f"week of fixation, {label}", week, _week(row["fixation_day"]), 1)
    usual, lowered = (
        or_nan(
            model.fixation_day(replace(PUBLISHED, translocated_survival=p), model.strategy("pupae"))
        )
        for p in (0.75, 0.4)
    )
    yield Check(TEXT, "extra weeks for pupae at adult survival 0.4", 10, (lowered - usual) / 7, 1)


def _fixation_under_both_genetics() -> Iterator[Check]:
    for name, in_paper, values in (("males", 37, ("36.6", "24.1")), (BOTH, 13, ("12.1", "11.1"))):
        quantity, releases = f"weeks to fixation, {name}", model.strategy(name)
        weeks = {key: or_nan(model.fixation_day(m, releases)) / 7 for key, m in GENETICS.items()}
        for genetics, value in zip(GENETICS, values, strict=True):
            yield to_digits(RECOMPUTED, f"{quantity}, {genetics}", value, weeks[genetics])
        right = weeks["right genetics"]
        yield Check(f"{PAPER}, Table 2", f"{quantity}, right genetics", in_paper, right, 1, DOUBLED)


def _immigration_under_both_genetics() -> Iterator[Check]:
    settled = {
        "as published": ("0.951", "0.766", "0.919"),
        "right genetics": ("0.954", "0.779", "0.924"),
    }
    for genetics, frequencies in settled.items():
        last = _last(_with_immigrants(GENETICS[genetics], 10), model.strategy("males"))
        for column, value in zip(FREQUENCIES, frequencies, strict=True):
            quantity = f"{column.upper()}, males, 10 + 10 immigrants, {genetics}"
            yield to_digits(RECOMPUTED, quantity, value, last[column])

    releases = model.strategy("mated females", stop=68)
    for each, in_paper, values in ((3, 0.423, ("0.424", "0.805")), (5, 0.053, ("0.054", "0.004"))):
        quantity = f"TRT on day 651, mated females to day 68, {each} + {each} immigrants"
        trt = {
            key: _last(_with_immigrants(m, each), releases)["trt"] for key, m in GENETICS.items()
        }
        for genetics, value in zip(GENETICS, values, strict=True):
            yield to_digits(RECOMPUTED, f"{quantity}, {genetics}", value, trt[genetics])
        quantity, right = f"{quantity}, right genetics", float(trt["right genetics"])
        yield Check(f"{PAPER}, Table 4", quantity, in_paper, right, 0.002, DOUBLED)


def _rarer_releases() -> Iterator[Check]:
    for every in (3, 4):
        day = model.fixation_day(PUBLISHED, model.strategy(BOTH, 610 * every, every=every))
        quantity = f"week of fixation, {BOTH}, {610 * every} every {every} days"
        yield Check(TEXT, quantity, 13, _week(or_nan(day)), 1)


def _either_side_of_the_critical_day() -> Iterator[Check]:
    for name in ("mated females", BOTH, "males and virgin females", "males"):
        critical = model.critical_day(PUBLISHED, model.strategy(name))
        ends = [
            model.simulate(PUBLISHED, 5000, model.strategy(name, stop=stop))["trt"].iloc[-1]
            for stop in ((critical - 1, critical) if critical and critical > 1 else ())
        ]
        statement = f"{name}: one release short of the critical day loses the translocation"
        yield holds(TEXT, statement, [round(trt, 3) for trt in ends] == [0.0, 1.0])


def _release_on_the_day_stopped() -> Iterator[Check]:
    """Releasing on the day stopped as well makes Table 4's homozygotes 4 to 5% too many."""
    for (name, immigrants, stopped), (*_, homozygotes) in printed.TABLE_4.items():
        village = _with_immigrants(PUBLISHED, immigrants)
        last = model.simulate(village, stopped + 7, model.strategy(name, stop=stopped)).iloc[-1]
        excess = 100 * float((last["TM/Tm"] + last["Tm/Tm"]) / homozygotes - 1)
        label = f"{name} to day {stopped}, {immigrants} + {immigrants} immigrants"
        yield Check(RECOMPUTED, f"homozygotes above Table 4, %, {label}", 4.5, excess, 0.5)
