import json
import os
import signal
import subprocess
import sys

import pandas as pd
import pytest

import abm
from tests.helpers import PROGRAM, contents

SHORT = ["--set", "days=30", "--set", "landscape.houses=40"]


@pytest.fixture
def command(tmp_path):
    def command(*arguments, code=0):
        done = subprocess.run([*PROGRAM, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert "Traceback" not in done.stderr
        assert done.returncode == code, done.stderr
        return done

    return command


def test_from_a_preset_to_a_result(command, tmp_path):
    assert [line.split()[0] for line in command("presets").stdout.splitlines()] == list(
        abm.presets()
    )
    command("init", "village-sit", "mine.toml")
    assert "exists" in command("init", "town-sit", "mine.toml", code=2).stderr
    checked = command("check", "mine.toml", *SHORT).stdout
    assert "houses = 40" in checked
    assert "800 of them adults" in checked
    assert "Memory: about" in checked
    said = command("run", "mine.toml", *SHORT, "--replicates", "2").stdout
    assert "2 replicates, seed" in said
    assert abm.load_result(tmp_path / "results/mine-1").summary["sites"] == 40
    assert (tmp_path / "results/mine-1/plot.png").stat().st_size > 10_000


def test_workers_do_not_change_any_file(command, tmp_path):
    for workers in "12":
        command("run", "town-sit", *SHORT, "--seed", "3", "--workers", workers, "--out", workers)
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
    assert len(contents(tmp_path / "1")) == 9
    assert "--force" in command("run", "town-sit", "--out", "1", code=2).stderr
    command("run", "town-sit", *SHORT, "--engine", "mean-field", "--out", "1", "--force")
    assert abm.load_result(tmp_path / "1").summary["engine"] == "mean-field"


def test_json_is_all_that_stdout_holds(command, tmp_path):
    figures = json.loads(command("run", "village-sit", *SHORT, "--seed", "3", "--json").stdout)
    karyotypes = abm.run(
        "village-sit", overrides={"days": 30, "landscape.houses": 40}, seed=3
    ).karyotypes
    alive = karyotypes.query("day > 0")[["eggs", "larvae", "pupae", "adults"]].to_numpy().sum()
    assert figures["individual_days"] == alive
    assert figures["engine_seconds"] > 0
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "vilage-sit"], "Did you mean 'village-sit'"),
        (["run", "village-sit", "--set", "days"], "should be key=value"),
        (["run", "village-sit", "--set", "scale=nan"], "scale"),
        (["run", "village-sit", "--set", "scale=1e8"], "GB of memory"),
        (["run", "village-sit", "--replicates", "0"], "replicates"),
        (["check", "missing.toml"], "no file missing.toml"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(command, tmp_path, arguments, message):
    assert message in command(*arguments, code=2).stderr
    assert not any(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("during", ["Simulating", "Compiling"])
def test_ctrl_c_stops_and_leaves_nothing(tmp_path, during):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} if during == "Compiling" else {}
    arguments = [*PROGRAM, "run", "village-sit", "--replicates", "5000", "--out", "work/out"]
    with subprocess.Popen(
        arguments, cwd=tmp_path, env=os.environ | cache, stderr=subprocess.PIPE, text=True
    ) as process:
        assert any(line.startswith(during) for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith("Stopped.\n")
    assert process.returncode == 130
    assert not (tmp_path / "work").exists()


def test_a_real_town_is_suppressed(command, tmp_path, field_data):
    sites = f"landscape.sites={field_data / 'yorkeys-knob.csv'}"
    done = command(
        "run", "town-sit", "--set", sites, "--replicates", "2", "--seed", "1", "--out", "out"
    )
    assert "took column 1 for longitude" in done.stderr
    females = pd.read_csv(tmp_path / "out/daily.csv").groupby("day").wild_females.mean()
    assert females[196] < 0.01 * females[0]
    assert (tmp_path / "out/map.png").exists()
