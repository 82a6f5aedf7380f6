import pytest

import abm
from abm.dashboard import form
from abm.dashboard.picture import Picture
from abm.dashboard.session import Playing, make_plan


@pytest.mark.parametrize(
    "preset", [name for name in abm.presets() if name not in ("bench-city", "cuellar")]
)
def test_every_preset_can_be_shown_and_edited(preset):
    scenario = abm.load_scenario(preset, {"days": 3, "scale": 0.01})
    fields, placement = form.fields_of(scenario), form.placement_of(scenario)
    assert form.edited(scenario, {each.label: each.given for each in fields}, placement) is scenario
    changed = form.edited(scenario, {each.label: "2" for each in fields}, ("A grid", "30"))
    assert [each.given for each in form.fields_of(changed)] == ["2"] * len(fields)
    plan = make_plan(changed, 1)
    model, picture = Playing(plan), Picture(plan)
    first = picture.frame(*model.so_far())
    for _ in range(3):
        model.step()
    assert picture.frame(*model.so_far()) != first


@pytest.mark.parametrize(
    ("text", "number"),
    [("0,5", 0.5), ("20 000", 20_000), ("1,000,000", 1e6), ("2.500", 2.5), ("30%", 0.3)],
)
def test_numbers_as_people_type_them(text, number):
    assert form.read_number("Size", text) == number
