"""Numbers as people write them: decimal commas, grouped thousands, fractions and percentages."""

import math
import re
import unicodedata
from collections.abc import Iterable

_TIDY = str.maketrans({"−": "-", "–": "-", "’": "'", "°": None})
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?"),
}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def parse_number(text: str, decimal_mark: str) -> float | None:
    """The finite number that a cell spells, or None."""
    if decimal_mark == "." and _PLAIN.fullmatch(text):
        value = float(text)
        return value if math.isfinite(value) else None
    text = unicodedata.normalize("NFKC", text).translate(_TIDY).strip().removeprefix("'")
    if text.endswith("%") and text.count("%") == 1:
        share = parse_number(text[:-1], decimal_mark)
        return None if share is None else share / 100
    if fraction := re.fullmatch(r"(\d{1,9})/([1-9]\d{0,8})", text):
        return int(fraction[1]) / int(fraction[2])
    if _GROUPED[decimal_mark].fullmatch(text):
        text = re.sub("[, ']" if decimal_mark == "." else "[. ']", "", text)
    elif decimal_mark == "," and "." in text:
        return None
    text = text.replace(decimal_mark, ".")
    return parse_number(text, ".") if _PLAIN.fullmatch(text) else None


def is_number(text: str) -> bool:
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def evident_decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only."""
    for cell in cells:
        if "," in cell or "." in cell:
            with_point, with_comma = parse_number(cell, "."), parse_number(cell, ",")
            if (with_point is None) != (with_comma is None):
                return "." if with_comma is None else ","
    return None
