"""A wrong model makes its paper's checks fail, without raising."""

from dataclasses import replace

import numpy as np
import pytest

from calibration.published import _esteva_yang, cuellar, esteva_yang_logistic
from calibration.published.von_ende import _model as von_ende_model
from calibration.published.von_ende import _parameters as von_ende_parameters
from calibration.published.white_2010 import _model as white_model
from calibration.published.white_2010 import _sweeps, _timing
from calibration.validation.papers import cuellar as cuellar_checks
from calibration.validation.papers import esteva_yang_2005 as constant_checks
from calibration.validation.papers import esteva_yang_logistic as logistic_checks
from calibration.validation.papers import von_ende as von_ende_checks
from calibration.validation.papers import white_2010 as white_checks

slow = pytest.mark.slow


def assert_caught(paper, quantity):
    failed = [check.quantity for check in paper.checks() if check.status == "fail"]
    assert any(quantity in name for name in failed), failed


def misread(function, change):
    """`function`, but seeing its parameters with `change(parameters)` applied."""
    return lambda m, *args, **options: function(replace(m, **change(m)), *args, **options)


@pytest.mark.parametrize(
    ("paper", "change"),
    [
        pytest.param(logistic_checks, lambda m: {"q": 1.0}, id="competitiveness ignored"),
        pytest.param(constant_checks, lambda m: {"mu_F": m.mu_M}, id="wrong death rate"),
        pytest.param(constant_checks, lambda m: {"C": 1e6}, id="density ignored", marks=slow),
    ],
)
def test_esteva_yang_integrated_wrongly(monkeypatch, paper, change):
    monkeypatch.setattr(_esteva_yang, "integrate", misread(_esteva_yang.integrate, change))
    assert_caught(paper, "by integration")


def test_the_logistic_papers_misprinted_S_is_caught(monkeypatch):
    right = esteva_yang_logistic.Parameters.S.fget
    misprinted = property(lambda m: right(m) * m.alpha / m.mu_T)
    monkeypatch.setattr(esteva_yang_logistic.Parameters, "S", misprinted)
    assert_caught(logistic_checks, "S with 750 sterile males")


@pytest.mark.parametrize(
    ("change", "quantity"),
    [
        pytest.param(lambda m: {"T": m.T + 1}, "period", id="a day too long"),
        pytest.param(lambda m: {"c": 1 / m.c}, "mean N/N*", id="swapped c", marks=slow),
        pytest.param(lambda m: {"strain": "sit"}, "RIDL", id="RIDL acts early", marks=slow),
    ],
)
def test_white_solved_wrongly(monkeypatch, change, quantity):
    faulty = misread(white_model.solve, change)
    for module in (white_model, _sweeps, _timing):
        monkeypatch.setattr(module, "solve", faulty)
    assert_caught(white_checks, quantity)


@pytest.mark.parametrize(
    ("change", "quantity"),
    [
        pytest.param(lambda m: {"aquatic_days": 8}, "week 3", id="a day too long"),
        pytest.param(lambda m: {"max_age": 28}, "before treatment", id="last batch lost"),
        pytest.param(lambda m: {"max_aquatic_survival": 0.0118}, "week 5", id="density ignored"),
    ],
)
def test_cuellar_simulated_wrongly(monkeypatch, change, quantity):
    monkeypatch.setattr(cuellar, "simulate", misread(cuellar.simulate, change))
    assert_caught(cuellar_checks, quantity)


def test_von_ende_with_a_wrong_viability(monkeypatch):
    right = von_ende_parameters.viable_offspring

    def faulty(*, as_published):
        table = right(as_published=as_published)
        table[1, 1:3] *= 0.25 / 0.375  # as if unbalanced gametes never completed each other
        return table

    monkeypatch.setattr(von_ende_parameters, "viable_offspring", faulty)
    assert_caught(von_ende_checks, "TRT on day 651")


@slow
@pytest.mark.parametrize(
    ("change", "quantity"),
    [
        pytest.param(lambda m: {"as_published": True}, "right genetics", id="Table 1 as printed"),
        pytest.param(lambda m: {"k": (*m.k, m.k[-1])}, "larvae per pot", id="a day too long"),
        pytest.param(
            lambda m: {"competitiveness": np.outer([0.5, 1, 1, 1], [1, 1, 1])},
            "TRF",
            id="weak released males",
        ),
    ],
)
def test_von_ende_simulated_wrongly(monkeypatch, change, quantity):
    right = von_ende_model.Village.__init__
    monkeypatch.setattr(
        von_ende_model.Village, "__init__", lambda self, m: right(self, replace(m, **change(m)))
    )
    assert_caught(von_ende_checks, quantity)
