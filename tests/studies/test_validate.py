"""`validate` passes, and fails when a fault is planted in either engine."""

import json
import subprocess

import numpy as np
import pytest
from typer.testing import CliRunner

import calibration
from abm.cli.app import app
from abm.engine import simulation
from abm.genetics import translocation
from abm.parameters import biology, fitness
from abm.parameters.crowding import OFF
from abm.studies import prepare
from abm.studies.batches import jobs
from calibration.validation.engines import Trial, convergence
from calibration.validation.study import checks_in
from tests.helpers import PROGRAM


def test_the_quick_tier_passes():
    done = subprocess.run([*PROGRAM, "validate", "--quick", "--json"], capture_output=True)
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["failures"]) == (0, [])
    statuses = [check["status"] for check in summary["checks"]]
    assert (statuses.count("pass"), statuses.count("misprint")) == (
        summary["passed"],
        summary["misprints"],
    )
    assert all(check["misprint"] for check in summary["checks"] if check["status"] == "misprint")


@pytest.mark.slow
def test_every_check_passes(tmp_path):
    result = calibration.validate()
    assert result.failures == []
    result.save(tmp_path / "out")
    assert len(list(tmp_path.glob("out/*.png"))) > 20


def wrap(monkeypatch, module, name, change):
    real = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: change(real(*arguments)))


def in_individuals_only(change):
    return lambda patch: wrap(patch, simulation, "tabulate_rules", change)


def longer_waits(rules):
    a_day_more = rules.steps_per_day * (1 + 2**18)
    return rules._replace(
        waits=rules.waits._replace(slots=rules.waits.slots + np.uint64(a_day_more))
    )


FAULTS = {
    "viability": (lambda patch: patch.setattr(translocation, "_COMPLEMENTARY", 1 / 8), "mgdrive"),
    "competitiveness": (
        lambda patch: wrap(patch, fitness, "attraction", lambda each: each[:, ::-1].copy()),
        "convergence",
    ),
    "stage": (
        lambda patch: wrap(patch, biology, "stage_duration", lambda each: np.append(0, each)),
        "mgdrive",
    ),
    "viability of individuals": (
        in_individuals_only(lambda rules: rules._replace(broods=rules.broods * 0.9)),
        "convergence",
    ),
    "competitiveness of individuals": (
        in_individuals_only(
            lambda rules: rules._replace(
                mating=rules.mating._replace(attraction=rules.mating.attraction[:, ::-1].copy())
            )
        ),
        "convergence",
    ),
    "stage of individuals": (in_individuals_only(longer_waits), "convergence"),
    "density of individuals": (
        in_individuals_only(
            lambda rules: rules._replace(crowding=rules.crowding._replace(form=OFF))
        ),
        "convergence",
    ),
}


@pytest.fixture
def planted(monkeypatch):
    """Nothing that was made with a fault, or without it, may be used again."""

    def forget():
        jobs._tables.cache_clear()
        prepare._WILD_TYPES._last = None

    forget()
    yield monkeypatch
    forget()


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_fails_a_check(fault, planted):
    plant, group = FAULTS[fault]
    plant(planted)
    if fault.startswith("density"):  # unchecked growth would fill the memory
        planted.setattr(
            convergence, "LADDERS", [convergence.LADDERS[0]._replace(overrides={"days": 8})]
        )
    assert any(check.status == "fail" for check in checks_in(group, Trial(True, 1, 2)))


def test_a_failure_is_printed_and_sets_the_exit_code(planted, tmp_path):
    FAULTS["viability"][0](planted)
    done = CliRunner().invoke(
        app, ["validate", "--quick", "--only", "mgdrive", "--out", str(tmp_path / "out")]
    )
    assert done.exit_code == 1
    assert "FAIL" in done.stdout
