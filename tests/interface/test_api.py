import json

import pandas as pd
import pytest
from scipy import stats

import abm
from abm.studies import memory
from abm.studies.intervals import exact_interval
from tests.helpers import IMMORTAL, PLAIN, STERILE, simulated

SHORT = {"days": 30, "landscape.houses": 40}
TABLES = ["daily", "karyotypes", "sites", "landscape", "mean_field"]


@pytest.fixture(scope="module")
def result():
    return abm.run("town-sit", overrides=SHORT, replicates=4, seed=7)


def test_daily_has_the_promised_columns(result):
    promised = "replicate day eggs larvae pupae virgin_females mated_females fertile_females"
    assert {*promised.split(), "wild_males", "released_males", "emerged_females"} <= set(
        result.daily
    )
    assert len(result.daily) == 4 * 31


def test_a_replicate_depends_only_on_the_seed_and_its_number(result):
    fewer = abm.run("town-sit", overrides=SHORT, replicates=2, seed=7, workers=1)
    pd.testing.assert_frame_equal(fewer.daily, result.daily.query("replicate < 2"))
    other = abm.run("town-sit", overrides=SHORT, replicates=2, seed=8)
    eggs = [
        *result.daily.groupby("replicate").eggs.sum(),
        *other.daily.groupby("replicate").eggs.sum(),
    ]
    assert len(set(eggs)) == 6


def test_a_fresh_seed_is_kept_for_repeating():
    first = abm.run(PLAIN, replicates=1)
    assert abm.run(PLAIN, replicates=1, seed=first.summary["seed"]).daily.equals(first.daily)


def test_translocation_frequencies():
    strain = {
        "strains.t.system": "sex-linked-translocation",
        "start": {"males": 30, "virgin_females": 60},
    }
    day = simulated(strain, {"releases.main": {"strain": "t", "count": 10}}).daily.iloc[0]
    assert (day.trm, day.trf, day.trt) == (0.25, 0, 0.1)


@pytest.mark.parametrize(
    ("strain", "stage", "extinct"),
    [
        ({"system": "sit"}, "male", True),
        ({"system": "sit"}, "mated_female", True),
        ({"system": "hybrid"}, "egg", True),
        ({"system": "ridl"}, "egg", True),
        ({"system": "autosomal-translocation"}, "male", False),
        ({"system": "wolbachia"}, "male", True),
        ({"system": "wolbachia"}, "mated_female", False),
        ({"system": "neutral"}, "egg", False),
    ],
)
def test_who_keeps_a_population_from_being_extinct(strain, stage, extinct):
    release = {
        "strains.sterile": strain,
        "releases.main": {"strain": "sterile", "stage": stage, "count": 9},
    }
    assert simulated(IMMORTAL, release, {"start": {}, "days": 1}).daily.extinct[0] == extinct


def test_females_mated_to_sterile_males_are_not_fertile():
    daily = simulated(
        IMMORTAL, STERILE, {"releases.main.count": 1, "start.virgin_females": 9}
    ).daily
    assert list(daily.extinct[:2]) == [False, True]
    assert (daily.mated_females[1], daily.fertile_females[1], daily.eggs.sum()) == (9, 0, 0)


@pytest.mark.parametrize("successes", [0, 3, 20])
def test_the_interval_is_exact(successes):
    assert exact_interval(successes, 20) == pytest.approx(
        stats.binomtest(successes, 20).proportion_ci()
    )


@pytest.mark.parametrize(
    "options",
    [{"replicates": 0}, {"replicates": 2.5}, {"seed": -1}, {"workers": 0}, {"engine": "ode"}],
)
def test_bad_options_are_named(options):
    with pytest.raises(abm.InputError, match=next(iter(options))):
        abm.run(PLAIN, **options)


@pytest.mark.parametrize(
    "overrides",
    [{"scale": 1e9}, {"density.form": "off", "start.mated_females": 10, "days": 300}],
)
def test_too_big_a_population_is_refused_with_an_estimate(overrides):
    with pytest.raises(
        abm.InputError, match=r"too big: at least [\d,]+ individuals need [\d,.]+ GB"
    ):
        abm.run(PLAIN, overrides=overrides)


def test_workers_give_way_to_memory(monkeypatch):
    monkeypatch.setattr(memory, "free_bytes", lambda: 2.5e6 * memory.BYTES_PER_INDIVIDUAL)
    assert memory.workers_that_fit(memory.Footprint(1e6, 0), replicates=9, workers=8) == 2
    with pytest.raises(abm.InputError, match="fewer replicates"):
        memory.workers_that_fit(memory.Footprint(1e6, 1e6), replicates=99, workers=1)


def test_the_plot_has_a_median_a_band_the_mean_field_and_releases(result):
    ax = result.plot()
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == ["Median of 4 replicates", "Middle 90%", "Mean field", "Release"]
    assert list(ax.lines[0].get_ydata()) == list(result.daily.groupby("day").wild_females.median())
    assert list(ax.lines[2].get_xdata()) == [14, 18, 21, 25, 28]
    mean = result.daily.query("day == 30").wild_females.mean()
    assert result.map().collections[0].get_array().sum() == pytest.approx(mean)
    with pytest.raises(abm.InputError, match="Did you mean 'larvae'"):
        result.plot("larva")


def test_a_saved_result_opens_whole_without_its_inputs(tmp_path, write):
    houses = write("houses.csv", "name,x,y\n=1+1,0,0\n007,20,0\nNA,40,0\n$\\bad{$,60,0\n")
    result = abm.run("village-sit", overrides={"landscape.sites": houses, "days": 20}, replicates=2)
    result.save(tmp_path / "out")
    houses.unlink()
    loaded = abm.load_result(tmp_path / "out")
    for name in TABLES:
        pd.testing.assert_frame_equal(
            getattr(loaded, name), getattr(result, name), check_dtype=False, check_categorical=False
        )
    assert loaded.summary == result.summary
    assert "\n'=1+1," in (tmp_path / "out/landscape.csv").read_text()
    again = abm.run(tmp_path / "out", replicates=2, seed=result.summary["seed"])
    assert again.daily.equals(result.daily)


def test_saving_never_loses_a_file(result, tmp_path):
    out = tmp_path / "out"
    result.save(out)
    (out / "notes.txt").write_text("mine")
    (out / "empty").mkdir()
    inode = out.stat().st_ino
    with pytest.raises(abm.InputError, match="already holds a result"):
        result.save(out)
    abm.run(PLAIN, replicates=1).save(out, force=True)
    assert (out / "notes.txt").read_text() == "mine"
    assert (out / "empty").is_dir()
    assert out.stat().st_ino == inode
    assert not (out / "map.png").exists()
    with pytest.raises(abm.InputError, match="not a result"):
        result.save(tmp_path, force=True)


def test_a_failed_save_leaves_the_old_result(result, tmp_path, monkeypatch):
    result.save(tmp_path / "out")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("abm.views.style.as_png", full_disk)
    with pytest.raises(abm.InputError, match="No space left"):
        abm.run(PLAIN, replicates=1).save(tmp_path / "out", force=True)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


def test_a_newer_format_is_refused(result, tmp_path):
    result.save(tmp_path / "out")
    summary = tmp_path / "out/summary.json"
    summary.write_text(json.dumps(json.loads(summary.read_text()) | {"format": 99}))
    with pytest.raises(abm.InputError, match="format 99 is newer"):
        abm.load_result(tmp_path / "out")
