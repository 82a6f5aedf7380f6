"""Answers, notes and pictures that would mislead if they were left out."""

import pytest
from matplotlib.figure import Figure

import abm
from tests.helpers import FORMAT_1, command

SMALL = {"days": 30, "landscape.houses": 9, "landscape.layout": "grid"}


def run(keys=None):
    return abm.run("village-sit", overrides=SMALL | (keys or {}), replicates=2, seed=1)


def test_a_result_folder_keeps_its_scenarios_name(tmp_path):
    run().save(tmp_path / "out")
    assert abm.load_scenario(tmp_path / "out").name == "village-sit"
    with pytest.raises(abm.InputError, match=r"^\S+ already holds a result.*Python\)\.$"):
        run().save(tmp_path / "out")


def test_a_zone_is_noted_and_outlined(write):
    result = run({"landscape.zone": write("zone.csv", "x,y\n-5,-5\n25,-5\n25,25\n-5,25\n")})
    assert "holds 4 of the 9 sites" in " ".join(result.notes)
    assert result.map(ax=Figure().subplots()).collections[0].get_edgecolor()[:, 3].sum() == 4


@pytest.mark.parametrize(("females", "said"), [(1, True), (1000, False)])
def test_a_trigger_that_is_never_met_is_reported(females, said):
    keys = {"releases.main": {"start": 0, "trigger": {"when": "below", "females": females}}}
    assert ("no trigger was met" in str(run(keys))) == said


def test_all_keys_that_go_with_a_layout_are_named_at_once(write):
    write("houses.csv", "x,y\n0,0\n20,0\n")
    keys = 'sites = "houses.csv"\nlayout = "grid"\nhouses = 9\nspacing_m = 20'
    with pytest.raises(abm.InputError, match=r"layout.*also remove houses and spacing_m"):
        abm.load_scenario(write("mine.toml", f'extends = "village-sit"\n[landscape]\n{keys}'))


def test_a_sweep_of_ties_counts_only_the_points_that_ran():
    axes = {"life.adult.survival": [0.2, 0.87], "releases.main.ratio": [0, 1]}
    answer = abm.sweep("village-sit", axes, overrides=SMALL, replicates=2, seed=1).answer[0]
    assert answer.startswith("Over 2 points (30 days,")
    assert answer.endswith("at each.")


def test_a_replacement_is_mapped_as_one(tmp_path):
    keys = SMALL | {"strains.sterile.system": "wolbachia"}
    keys["releases.main"] = {"stage": "mated_female", "count": 900, "start": 0, "stop": 20}
    result = abm.place(
        "village-sit",
        overrides=keys,
        objective="replacement",
        strategies=["everywhere", "productive=2"],
        replicates=2,
        seed=1,
    )
    assert result.tables["map"].final_carrier_share.between(0.8, 1).all()
    assert result.ranking.high.max() <= 1
    assert "effective p" not in str(result)
    assert "the productive plan is a random one" in str(result)
    result.save(tmp_path / "out")


@pytest.mark.parametrize("study", ["run", "extinction", "dose", "sweep"])
def test_results_on_the_same_axes_differ_in_colour(study):
    result, ax = abm.load_result(FORMAT_1 / study), Figure().subplots()
    drawn = len(result.plot(ax=ax).lines)
    result.plot(ax=ax)
    assert ax.lines[0].get_color() != ax.lines[drawn].get_color()
    labels = [each.get_text() for each in ax.get_legend().get_texts()]
    assert labels.count("Result 2") == 1
    assert len(labels) == len(set(labels))


def test_a_report_does_not_pass_for_a_pdf(tmp_path):
    done = command("report", FORMAT_1 / "run", "--out", tmp_path / "report.pdf")
    assert (done.returncode, "is HTML" in done.stderr) == (2, True)
