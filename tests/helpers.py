"""Small scenarios, and statistical assertions that must also reject a wrong model."""

import json
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy import stats

import abm
from abm.engine.listing import list_individuals
from abm.engine.simulation import Engine, Simulation
from abm.studies.prepare import prepare

ROOT = Path(__file__).parents[1]
PROGRAM = [sys.executable, "-m", "abm"]
DATA = Path(__file__).with_name("data")
PLAIN = DATA / "plain.toml"
FORMAT_1 = DATA / "format-1"
STUDIES = [
    "run",
    "extinction",
    "dose",
    "sweep",
    "place",
    "compare",
    "validate",
    "observe",
    "fit",
    "sensitivity",
]
ALPHA = 1e-4
"""The chance that one assertion fails on a right model."""

IMMORTAL = {f"life.{stage}.survival": 1 for stage in ("egg", "larva", "pupa")} | {
    "life.adult": {"survival": 1, "max_age": 100},
    "density.form": "off",
}
STERILE = {"strains.sterile.system": "sit", "releases.main.strain": "sterile"}
DRIVE = {"system": "table", "table": DATA / "drive.csv", "wild": "ww", "released": "Dw"}


def scenario(*layers):
    return abm.load_scenario(PLAIN, {key: value for each in layers for key, value in each.items()})


def expected(*layers):
    """The mean-field engine's days."""
    return abm.run(scenario(*layers), engine="mean-field").daily


def simulated(*layers, replicates=1):
    return abm.run(scenario(*layers), replicates=replicates, seed=1)


def individuals_on(day, *layers):
    simulation = Simulation(Engine(prepare(scenario(*layers))), seed=1, replicate=0)
    while simulation.day < day:
        simulation.advance(day)
    return list_individuals(simulation)


def command(*arguments, program=PROGRAM):
    return subprocess.run([*program, *map(str, arguments)], capture_output=True, text=True)


def arguments_of(study):
    """Those that wrote its folder in format 1."""
    words = json.loads((FORMAT_1 / "commands.json").read_text())[study].split()
    return [study, *(word.replace("./", f"{FORMAT_1}/") for word in words), "--seed", 1]


@contextmanager
def serving(*arguments, program=PROGRAM):
    """The dashboard's process and port. It must stop on Ctrl-C, having printed no traceback."""
    words = [*program, *arguments, "--port", "0", "--no-browser"]
    with (
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(words, stdout=subprocess.PIPE, stderr=errors, text=True) as process,
    ):
        try:
            address = re.search(r"http://127\.0\.0\.1:(\d+)", process.stdout.readline())
            if address:
                yield process, int(address[1])
                process.send_signal(signal.SIGINT)
            process.wait(30)
        finally:
            process.kill()
        errors.seek(0)
        said = errors.read()
    assert process.returncode == 130, said
    assert "Traceback" not in said, said


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


def _fit(observed, chances):
    observed, chances = np.asarray(observed, float), np.asarray(chances, float)
    means = observed.sum() * chances / chances.sum()
    if observed[means == 0].any():
        return 0.0
    rare = means < 5
    observed = np.append(observed[~rare], observed[rare].sum())
    means = np.append(means[~rare], means[rare].sum())
    return stats.chisquare(observed[means > 0], means[means > 0]).pvalue


def assert_counts_follow(observed, right, *, wrong):
    assert _fit(observed, right) > ALPHA
    assert _fit(observed, wrong) < ALPHA


def assert_binomial(successes, trials, right, *, wrong):
    counts = [successes, trials - successes]
    assert_counts_follow(counts, [right, 1 - right], wrong=[wrong, 1 - wrong])


def assert_sample_follows(sample, right, *, wrong):
    """Whole numbers against two of scipy's distributions."""
    values = np.arange(np.max(sample) + 2)
    right, wrong = (np.append(law.pmf(values[:-1]), law.sf(values[-2])) for law in (right, wrong))
    assert_counts_follow(np.bincount(sample, minlength=len(values)), right, wrong=wrong)
