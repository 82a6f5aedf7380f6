"""The report's sentences must say what was run, which is not always what the keys suggest."""

import shutil

import pytest

import abm
from abm.scenario.stored import true_description
from abm.studies.prepare import prepare
from abm.views.programme import programme
from tests.helpers import FORMAT_1

WEEKLY = {"releases.main": {"count": 100, "start": 0, "every": 7, "stop": 900}, "days": 30}
SQUARE = "x,y\n-5,-5\n25,-5\n25,25\n-5,25\n"
FILES = {"landscape.zone": SQUARE, "landscape.no_release": SQUARE}
FILES["releases.main.where.points"] = "day,x,y,count\n3,0,0,40\n3,20,0,60\n10,0,0,250\n99,0,0,1\n"


def described(keys):
    street = {"landscape": {"layout": "grid", "houses": 9}}
    scenario = abm.load_scenario(abm.load_scenario("village-sit", street | WEEKLY), keys)
    return "\n".join(programme(prepare(scenario)))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "100 males, of the strain “sterile”, at every site, 5 times, every 7 days"),
        ({}, "from day 0 to day 28."),
        ({"scale": 0.5}, "starts with 90 wild adults at 9 sites, and lasts 30 days"),
        ({"scale": 0.5}, ": 50 males,"),
        ({"start": {"mated_females": 7}}, "starts with 7 mated females at"),
        ({"start_date": "2024-02-20"}, "to day 28 (2024-03-19)"),
        ({"releases.main.start": 40}, "“main”: nothing within the run."),
        ({"releases.main.female_share": 0.05}, "100 adults (5% female)"),
        ({"releases.main.stage": "egg"}, "100 eggs (50% female)"),
        ({"releases.main": {"ratio": 10, "max_count": 20}}, ": 20 males, of"),
        ({"releases.main": {"ratio": 2, "follow": True}}, "2 to 1 with the wild males of the day"),
        ({"releases.main": {"rate": 3}}, ": 21 males,"),
        ({"releases.main": {"on": [2, 5, 77], "count": [10, 30, 999]}}, "10 to 30 males"),
        ({"releases.main.where": {"front": 10}}, "under a front 10 m wide"),
        ({"releases.main.trigger": {"when": "below", "females": 50}}, "fall below 50, if they do"),
        (
            {"immigration": {"males": 2, "start": 5, "stop": 9}},
            "2 males a day, at every site, from day 5",
        ),
        ({"immigration": {"males": 2, "start": 50}}, "from outside: none"),
        ({}, "have 50% of a wild male's mating success; 1% of the eggs that they father"),
        ({"weather.mean_c": 22}, "stays at 22 °C"),
        (
            {"treatments.spray": {"method": "adulticide", "share": 0.3, "where": "centre"}},
            "kills 30% of the adults, at 1 of the 9 sites, in the centre, once, on day 0",
        ),
    ],
)
def test_keys(keys, words):
    assert words in described(keys)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("landscape.zone", "at 4 of the 9 sites"),
        ("landscape.no_release", "at 5 of the 9 sites"),
        ("releases.main.where.points", ": 100 to 250 males"),
        (
            "releases.main.where.points",
            "2 points, as listed in a.csv, 2 times, from day 3 to day 10",
        ),
    ],
)
def test_files(key, words, write):
    assert words in described({key: write("a.csv", FILES[key])})


@pytest.mark.parametrize(("study", "drawing"), [("run", False), ("extinction", True)])
def test_only_studies_that_use_a_posterior_claim_its_uncertainty(study, drawing, tmp_path):
    folder = shutil.copytree(FORMAT_1 / study, tmp_path / study)
    (folder / "draws.csv").write_text("life.adult.survival\n0.8\n0.9\n")
    scenario = folder / "scenario.toml"
    scenario.write_text('posterior = "draws.csv"\n' + scenario.read_text("utf-8"), "utf-8")
    page = abm.load_result(folder).report(tmp_path / "report.html").read_text("utf-8")
    assert ("uncertainty of the fitted values" in page) == drawing
    assert ("drawn from the posterior" in page) == drawing


def test_a_presets_description_goes_with_the_first_change():
    assert true_description(abm.load_scenario("town-sit")) == abm.presets()["town-sit"]
    changed = abm.load_scenario("town-sit", {"releases.main.every": 7})
    assert true_description(changed) == "The preset town-sit, with changes."
    assert true_description(abm.load_scenario(changed, {"description": "Mine"})) == "Mine"
