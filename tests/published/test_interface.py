"""What every published model promises."""

import ast
import dataclasses
import importlib
import math
from pathlib import Path

import pytest

from calibration import published

# A name may be added here, but never removed.
PUBLIC = {
    "cuellar": "clearance_day eggs_from_pupal_count least_clearing_treatment "
    "ovipositions_per_female table_1 table_2",
    "esteva_yang_2005": "Equilibrium State basin_boundary bifurcation equilibria",
    "esteva_yang_logistic": "Equilibrium State bifurcation equilibria table_1",
    "von_ende": "FEMALES MALES STRATEGIES Release competitiveness_sweep critical_day fixation_day "
    "strategy survival_sweep table_1 table_2 table_3 table_4",
    "white_2010": "Cycle best_releases cycle eradication_interval frequency_sweep release_effect "
    "timing_sweep",
}


@pytest.fixture(params=PUBLIC)
def model(request):
    return importlib.import_module(f"calibration.published.{request.param}")


def test_public_names(model):
    names = {"Parameters", "simulate", *PUBLIC[model.__name__.rpartition(".")[2]].split()}
    assert set(model.__all__) == names <= set(dir(model))


def test_no_code_is_shared_with_the_simulator():
    imported = set()
    for path in Path(published.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module or "")
    own = {name for name in imported if name.split(".")[0] in ("abm", "calibration")}
    assert own
    assert [name for name in own if not name.startswith("calibration.published")] == []


def test_parameters_are_frozen_and_keyword_only(model):
    parameters = model.Parameters()
    fields = dataclasses.fields(parameters)
    assert all(field.kw_only for field in fields)
    assert hash(parameters) == hash(model.Parameters())
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(parameters, fields[0].name, 1)


@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "many"])
def test_every_parameter_refuses_nonsense_by_name(model, value):
    for field in dataclasses.fields(model.Parameters):
        with pytest.raises(ValueError, match=rf"^{field.name} must"):
            model.Parameters(**{field.name: value})


def test_day_0_is_the_start_and_a_longer_run_only_adds_rows(model):
    start, short, long = (model.simulate(model.Parameters(), days) for days in (0, 30, 60))
    assert long["day"].tolist() == list(range(61))
    assert start.to_numpy() == pytest.approx(long.to_numpy()[:1])
    assert short.to_numpy() == pytest.approx(long.to_numpy()[:31], rel=1e-6)


@pytest.mark.parametrize("days", [-1, 2.5, None, True])
def test_days_must_be_a_whole_number(model, days):
    with pytest.raises(ValueError, match="days must be a whole number"):
        model.simulate(model.Parameters(), days)
