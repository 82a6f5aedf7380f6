"""Files that a release wrote. Never regenerate them: a new format adds a folder beside them."""

import io
import json
import shutil
import tomllib
import zipfile

import numpy as np
import pandas as pd
import pytest

import abm
from abm.scenario.layers import leaves
from abm.scenario.writer import to_toml
from abm.tables.single_files import zipped
from tests.helpers import FORMAT_1, STUDIES, arguments_of, command

SNAPSHOT = FORMAT_1 / "snapshot.zip"


def test_a_scenario_file_keeps_its_meaning():
    """The stored run holds the same scenario with every key resolved, and its mean field."""
    scenario = abm.load_scenario(FORMAT_1 / "scenario" / "street.toml")
    stored = tomllib.loads((FORMAT_1 / "run" / "scenario.toml").read_text(encoding="utf-8"))
    now = tomllib.loads(to_toml(scenario, lambda file: f"inputs/{file.name}"))
    assert dict(leaves(stored)).items() <= dict(leaves(now)).items()
    then = abm.load_result(FORMAT_1 / "run").mean_field
    twin = abm.run(scenario, engine="mean-field").daily[then.columns]
    np.testing.assert_allclose(twin.to_numpy(float), then.to_numpy(float), rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("study", STUDIES)
def test_a_result_folder_opens_whole(study, tmp_path):
    folder = FORMAT_1 / study
    result, stored = abm.load_result(folder), json.loads((folder / "summary.json").read_bytes())
    assert (result.format, result.study) == (1, study)
    assert result.plot().get_xlabel()
    result.save(tmp_path / "again")
    again = json.loads((tmp_path / "again" / "summary.json").read_bytes())
    assert again == stored
    for name in stored["files"]:
        if name.endswith(".csv"):
            assert (tmp_path / "again" / name).read_bytes() == (folder / name).read_bytes()


def written_now(study, out):
    done = command(*arguments_of(study), "--out", out, "--parquet")
    assert done.returncode == 0, done.stderr
    return abm.load_result(out)


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_still_gives_every_table_column_and_figure(study, tmp_path):
    then, now = abm.load_result(FORMAT_1 / study), written_now(study, tmp_path / "now")
    assert set(then.summary) <= set(now.summary)
    for name, table in then.tables.items():
        assert set(table) <= set(now.tables[name])


def test_a_snapshot_opens_whole_and_lives_on():
    model = abm.MosquitoModel.from_snapshot(SNAPSHOT)
    stored = pd.read_csv(FORMAT_1 / "snapshot-individuals.csv", dtype=str, keep_default_na=False)
    rows = pd.read_csv(
        io.StringIO(model.individuals().to_csv(index=False)), dtype=str, keep_default_na=False
    )
    assert sorted(map(tuple, rows[stored.columns].to_numpy())) == sorted(
        map(tuple, stored.to_numpy())
    )
    run = abm.load_result(FORMAT_1 / "run").daily.query("replicate == 0")
    days = model.datacollector.get_model_vars_dataframe()
    assert list(days.wild_females) == list(run.wild_females[: model.day + 1])
    while model.running:
        model.step()
    assert list(model.datacollector.get_model_vars_dataframe().visits) == list(run.visits)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {
            "dt": 0.5,
            "releases.main.follow": True,
            "releases.main.trigger.when": "peak",
            "releases.main.trigger.margin": 0.01,
        },
    ],
)
def test_a_snapshot_continues_exactly_or_branches(keys, tmp_path):
    def finished(model):
        while model.running:
            model.step()
        return model.datacollector.get_model_vars_dataframe()

    model = abm.MosquitoModel("village-sit", overrides=keys | {"days": 50}, seed=3, replicate=2)
    for _ in range(20):
        model.step()
    model.save_snapshot(tmp_path / "day20.zip")
    with pytest.raises(abm.InputError, match="exists"):
        model.save_snapshot(tmp_path / "day20.zip")
    same, other = (
        abm.MosquitoModel.from_snapshot(tmp_path / "day20.zip", replicate=k) for k in (None, 3)
    )
    assert same.individuals().equals(model.individuals())
    unbroken, branched = finished(model), finished(other)
    assert finished(same).equals(unbroken)
    assert branched[:21].equals(unbroken[:21])
    assert not branched[21:].equals(unbroken[21:])


def altered(tmp_path, name, change):
    with zipfile.ZipFile(SNAPSHOT) as archive:
        files = {each: archive.read(each) for each in archive.namelist()}
    if name.endswith(".npy"):
        np.save(buffer := io.BytesIO(), change(np.load(io.BytesIO(files[name]))))
        files[name] = buffer.getvalue()
    else:
        files[name] = change(files[name])
    (path := tmp_path / "altered.zip").write_bytes(zipped(files))
    return path


def test_newer_formats_are_refused(tmp_path, write):
    def newer(text):
        return text.replace(b'"format": 1', b'"format": 2')

    folder = shutil.copytree(FORMAT_1 / "run", tmp_path / "run")
    (folder / "summary.json").write_bytes(newer((folder / "summary.json").read_bytes()))
    words = "format 2 is newer than this version reads (1). Upgrade mosquito-abm."
    for arguments in (("report", folder), ("run", write("new.toml", "format = 2\n[new]\nkey = 1"))):
        done = command(*arguments)
        assert done.returncode == 2
        assert words in done.stderr
    with pytest.raises(abm.InputError, match="format 2 is newer"):
        abm.MosquitoModel.from_snapshot(altered(tmp_path, "snapshot.json", newer))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *(
            (f"individuals/{column}.npy", lambda array: array + 100)
            for column in ("state", "place", "kind", "mate")
        ),
        ("individuals/wait.npy", lambda array: 0 * array),
        ("individuals/age.npy", lambda array: array[1:]),
        ("individuals/kind.npy", lambda array: array.astype(object)),
        ("programme/next_event.npy", lambda array: array - 50),
        ("history/counts.npy", lambda array: array + 1),
        ("history/flows.npy", lambda array: array[1:]),
        ("snapshot.json", lambda text: text.replace(b'"day": ', b'"day": 9')),
        ("snapshot.json", lambda text: b"[]"),
        ("inputs/houses.csv", lambda text: text + b"extra;5;5\r\n"),
    ],
)
def test_a_damaged_snapshot_never_reaches_the_engine(tmp_path, name, change):
    with pytest.raises(abm.InputError, match=r"altered\.zip"):
        abm.MosquitoModel.from_snapshot(altered(tmp_path, name, change))


def test_other_files_are_no_snapshots(tmp_path, write):
    for path in (
        write("cut.zip", SNAPSHOT.read_bytes()[:2000]),
        tmp_path / "missing.zip",
        tmp_path,
    ):
        with pytest.raises(abm.InputError, match=path.name):
            abm.MosquitoModel.from_snapshot(path)
