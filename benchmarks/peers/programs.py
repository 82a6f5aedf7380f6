"""Running the user's own copies of SLiM and MGDrivE."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from abm.parameters.setup import Setup
from benchmarks.peers.life_cycle import Report, life_cycle_of

_HERE = Path(__file__).parent


def run_slim(program: Path, setup: Setup) -> Report:
    life = life_cycle_of(setup)
    constants = {
        "DAYS": setup.scenario.days,
        "START": f"c{(*life.immatures, life.adults)}",
        "IMMATURE": life.immature_survival,
        "ADULT": life.adult_survival,
        "EGGS": life.eggs_per_day,
        "CAPACITY": life.capacity,
    }
    flags = [word for name, value in constants.items() for word in ("-d", f"{name}={value}")]
    seconds, adults, individuals = _report([program, "-s", 1, *flags, _HERE / "one_site.slim"])
    return Report(seconds, {"adults": adults, "individuals": individuals})


def run_mgdrive(library: Path, setup: Setup) -> Report:
    moves, scenario = setup.habitat.flights[0].tocoo(), setup.scenario
    with tempfile.TemporaryDirectory() as folder:
        links = Path(folder) / "moves.csv"
        np.savetxt(links, np.transpose([moves.row + 1, moves.col + 1, moves.data]), delimiter=",")
        given = scenario.days, scenario.landscape.adults_per_site, links, Path(folder) / "out"
        given[-1].mkdir()
        seconds, adults = _report(["Rscript", _HERE / "cohorts.R", *given], R_LIBS=str(library))
    return Report(seconds, {"adults": adults})


def _report(command: list[object], **settings: str) -> list[float]:
    if not shutil.which(str(command[0])):
        raise SystemExit(f"{command[0]} is not a program that can be run. Check its path.")
    done = subprocess.run(
        list(map(str, command)), env=os.environ | settings, capture_output=True, text=True
    )
    _, found, figures = done.stdout.rpartition("report ")
    if done.returncode or not found:
        raise SystemExit(f"{command[0]} failed:\n{done.stderr[-1000:]}")
    return list(map(float, figures.split()))
