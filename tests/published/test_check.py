import json
import math
from dataclasses import asdict

import numpy as np
import pytest

from calibration.validation.check import Check
from calibration.validation.papers._expect import holds, or_nan, to_digits


@pytest.mark.parametrize(
    ("obtained", "misprint", "status"),
    [
        (1.0, None, "pass"),
        (0.9, None, "pass"),
        (1.1, None, "pass"),  # 1.1 − 1.0 exceeds 0.1 in binary
        (1.101, None, "fail"),
        (0.899, None, "fail"),
        (math.nan, None, "fail"),
        (math.inf, None, "fail"),
        (2.0, "a reason", "misprint"),
        (1.0, "a reason", "fail"),
        (math.nan, "a reason", "fail"),
    ],
)
def test_status(obtained, misprint, status):
    assert Check("source", "quantity", 1.0, obtained, 0.1, misprint).status == status


@pytest.mark.parametrize(
    "change",
    [
        {"expected": math.nan},
        {"tolerance": -1},
        {"tolerance": math.inf},
        {"tolerance": math.nan},
        {"misprint": " "},
    ],
)
def test_a_check_that_could_mislead_is_refused(change):
    fields = {"source": "s", "quantity": "q", "expected": 1, "obtained": 1, "tolerance": 0}
    with pytest.raises(ValueError, match=next(iter(change))):
        Check(**fields | change)


def test_numpy_numbers_can_be_written_as_json():
    check = Check("s", "q", np.int64(3), np.float32(2.5), np.int64(1))
    assert json.loads(json.dumps(asdict(check)))["obtained"] == 2.5


@pytest.mark.parametrize(
    ("written", "tolerance"), [("145", 0.5), ("3.0", 0.05), ("0.540", 0.0005), ("0.000", 0.0005)]
)
def test_tolerance_is_half_of_the_last_written_digit(written, tolerance):
    assert to_digits("s", "q", written, 0.0).tolerance == pytest.approx(tolerance)


def test_a_false_statement_fails():
    assert [holds("s", "q", true).status for true in (True, False)] == ["pass", "fail"]


def test_a_day_that_never_comes_fails():
    assert Check("s", "q", 0, or_nan(None), 1e9).status == "fail"
