from concurrent.futures import ThreadPoolExecutor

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
    entered = form.Form.of(scenario, "1")
    assert form.edited(entered) is scenario
    ones = dict.fromkeys(entered.typed, "1")
    changed = form.edited(form.Form(scenario, ones, ("A grid", "30"), "1"))
    assert form.Form.of(changed, "1").typed == ones
    plan = make_plan(changed, 1)
    model, picture = Playing(plan, []), Picture(plan)
    first = picture.frame(*model.so_far())
    for _ in range(3):
        model.step()
    assert picture.frame(*model.so_far()) != first


def test_listed_days_are_not_offered_an_interval():
    def labels(keys):
        return [each.label for each in form.fields_of(abm.load_scenario("village-sit", keys))]

    assert set(labels({})) - set(labels({"releases.main.on": [3, 9]})) == {"Interval (days)"}


@pytest.mark.parametrize(
    ("text", "number"),
    [("0,5", 0.5), ("20 000", 20_000), ("1,000,000", 1e6), ("2.500", 2.5), ("30%", 0.3)],
)
def test_numbers_as_people_type_them(text, number):
    assert form.read_number("Size", text) == number


def test_the_thread_that_was_playing_cannot_step_the_model_of_a_reset():
    plan, last_to_step = make_plan(abm.load_scenario("mgdrive-aedes"), 1), []
    with ThreadPoolExecutor(1) as playing:
        playing.submit(Playing(plan, last_to_step).step).result()
        fresh = Playing(plan, last_to_step)
        playing.submit(fresh.step).result()
    assert fresh.so_far()[0]["day"] == [0]
    fresh.step()
    assert fresh.so_far()[0]["day"] == [0, 1]
