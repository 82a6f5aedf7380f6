import pytest

import abm
import calibration
from abm.meanfield.simulation import simulate
from abm.studies.frames import FREQUENCIES, daily_frame
from abm.studies.prepare import prepare
from calibration.comparison.papers import predict

T = "strains.translocation"


@pytest.mark.parametrize(
    ("preset", "overrides", "tolerance"),
    [
        ("esteva-yang-2005", {"releases.main": {"rate": 150, "start": 10, "stop": 40}}, 0.02),
        (
            "esteva-yang-2005",
            {"landscape.adults_per_site": 90, "life.female_share": 0.4, "mating.rate": 0.5},
            0.02,
        ),
        (
            "esteva-yang-2005",
            {"start": {"larvae": 50, "males": 20, "mated_females": 30}, "scale": 2},
            0.02,
        ),
        (
            "esteva-yang-2005",
            {"strains.sterile": {"competitiveness": 0.2, "relative_survival": {"adult": 0.9}}},
            0.02,
        ),
        (
            "esteva-yang-logistic",
            {"releases.main": {"count": 9, "recruitment": {"rate": 0.3}}, "scale": 3},
            0.02,
        ),
        (
            "white-2010-sit",
            {"density.exponent": 1, "oviposition.eggs_per_day": 3, "releases.main.ratio": 2},
            0.02,
        ),
        (
            "white-2010-ridl",
            {"landscape.capacity": 5, "releases.main": {"count": 1e6, "on": [3, 20]}, "dt": 0.1},
            0.02,
        ),
        ("white-2010-sit", {"releases": "none", "scale": 0.01}, 1e-6),
        (
            "cuellar",
            {"releases.main": {"count": 3e5, "start": 5, "stop": 40}, "life.adult.survival": 0.85},
            1e-6,
        ),
        ("cuellar", {"life.larva.days": 8, "oviposition.cycle_days": 3, "scale": 0.1}, 1e-6),
        (
            "von-ende",
            {"releases.main": {"stage": "mated_female", "every": 7}, "immigration.males": 9},
            1e-6,
        ),
        ("von-ende", {"releases.main": {"stage": "pupa", "female_share": 0.5}, "scale": 4}, 1e-6),
        ("von-ende", {f"{T}.competitiveness": 0.4, f"{T}.heterozygote_cost": 0.5}, 1e-6),
        (
            "von-ende",
            {"mating.matrix": {"TM/Tm": {"+m/+m": 0.3}}, "releases.main.female_share": 0.2},
            1e-6,
        ),
        (
            "von-ende-published",
            {f"{T}.relative_survival.adult": 0.9, "immigration.mated_females": 5},
            1e-6,
        ),
    ],
)
def test_the_published_model_follows_overrides(preset, overrides, tolerance):
    setup = prepare(abm.load_scenario(preset, {"days": 80, **overrides}))
    published, twin = predict(setup), daily_frame(setup, [simulate(setup)])
    assert published.departures == []
    for name, curve in published.daily.items():
        unit = 1 if name in FREQUENCIES else curve.max()
        assert (twin[name] - curve).abs().max() <= tolerance * unit


@pytest.mark.parametrize(
    ("preset", "overrides", "named"),
    [
        (
            "esteva-yang-2005",
            {"landscape.houses": 4},
            "landscape.houses is 4, where the published model has 1",
        ),
        (
            "esteva-yang-2005",
            {"strains.sterile.residual_fertility": 0.01},
            "residual_fertility is 0.01",
        ),
        ("esteva-yang-2005", {"releases.main.every": 7}, "releases.main.every is 7"),
        ("esteva-yang-2005", {"mating.rule": "weighted"}, "mating.rule is weighted"),
        ("esteva-yang-2005", {"mating.rate": "none"}, "it needs mating.rate"),
        ("esteva-yang-2005", {"start": {"larvae": 50, "eggs": 5}}, "start.eggs is 5"),
        ("white-2010-sit", {"mating.remating": 0}, "mating.remating is 0"),
        ("white-2010-ridl", {"strains.ridl.acts": "early"}, "acts is early"),
        (
            "white-2010-sit",
            {"life.adult.mortality": {"male": 0.2, "female": 0.12}},
            "differs between the sexes",
        ),
        ("white-2010-sit", {"releases.main.follow": True}, "follow is true"),
        ("cuellar", {"mating.male_max_age": "none"}, "mating.male_max_age is none"),
        ("cuellar", {"releases.main.every": "none"}, "releases.main.every is none"),
        ("cuellar", {"treatments.t": {"method": "larvicide", "share": 0.1}}, "treatments is set"),
        ("von-ende", {"dt": 0.5}, "dt is 0.5"),
        ("von-ende", {"immigration.virgin_females": 1}, "immigration.virgin_females is 1"),
    ],
)
def test_each_departure_from_the_paper_is_named(preset, overrides, named):
    (departure,) = predict(prepare(abm.load_scenario(preset, {"days": 5, **overrides}))).departures
    assert named in departure


def test_the_verdict_and_the_gap_by_size(tmp_path):
    keys = {"scale": 0.1, "releases.main.rate": 126, "dt": 0.25}
    result = calibration.compare(
        "esteva-yang-2005", overrides=keys, scales=[0.1, 3], replicates=60, seed=1
    )
    daily = abm.run("esteva-yang-2005", overrides=keys, replicates=60, seed=1).daily
    share = daily.query("day == 365").extinct.mean()
    assert str(result).startswith(f"The ODE persists; {share:.0%} of runs die out")
    row = result.bias.query("quantity == 'larvae' and reference == 'published'").iloc[0]
    means = daily.groupby("replicate").larvae.mean() / row.reference_mean
    assert (row.bias, row.standard_error) == pytest.approx((means.mean() - 1, means.sem()))
    small, large = result.scales.query("quantity == 'larvae' and reference == 'published'").bias
    assert small < -0.1 < -0.03 < large
    result.save(tmp_path / "out")
    assert (tmp_path / "out/scales.png").exists()
    assert len(abm.load_result(tmp_path / "out").plot("larvae").lines) == 4
