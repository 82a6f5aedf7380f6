from typing import get_args

import abm
from abm.scenario.section import is_section, type_of, unit_of
from tests.promises import surface


def test_nothing_promised_has_gone_or_changed():
    assert sorted(surface.promised() - surface.offered()) == []


def test_nothing_is_public_by_accident():
    """To promise it for good, run `python -m tests.promises.surface`."""
    assert sorted(surface.offered() - surface.promised()) == []


def test_a_renamed_argument_would_be_caught(monkeypatch):
    monkeypatch.setattr("abm.api.run", lambda scenario, *, runs=10: None)
    assert (
        "argument abm.run replicates: keyword, default 10" in surface.promised() - surface.offered()
    )


def test_every_key_that_holds_a_quantity_has_a_unit():
    def numeric(kind):
        by_sex = is_section(kind) and numeric(type_of(kind, "male"))
        return kind in (int, float) or by_sex or any(map(numeric, get_args(kind)))

    def lacking(section):
        for name in section.model_fields:
            kind = type_of(section, name)
            if numeric(kind):
                yield from [name] * (not unit_of(section, name))
            elif is_section(below := kind if is_section(kind) else type_of(kind, "NAME")):
                yield from () if "Columns" in below.__name__ else lacking(below)

    assert set(lacking(abm.Scenario)) == {"format", "seed"}
