"""Whatever the scenario, nobody appears or vanishes, and no index leaves its array."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import abm
from abm.engine.listing import list_individuals
from abm.engine.simulation import Engine, Simulation
from abm.engine.threads import Team
from abm.studies.prepare import prepare
from tests.helpers import DRIVE, scenario

ALIVE = [
    "eggs",
    "larvae",
    "pupae",
    "wild_males",
    "released_males",
    "virgin_females",
    "mated_females",
]


def table(optional=None, **required):
    return st.fixed_dictionaries(required, optional=optional)


def one_of(*values):
    return st.sampled_from(values)


def stage(*days):
    return table(days=one_of(*days), distribution=one_of("fixed", "exponential", "gamma"))


SCENARIOS = table(
    days=st.integers(1, 15),
    dt=one_of(1, 1, 0.5),
    landscape=table(
        houses=one_of(1, 2, 32, 33, 70),
        layout=one_of("grid", "random", "clustered"),
        containers_per_site=one_of(1, 3),
        poisson=st.booleans(),
        size_cv=one_of(0, 2),
        adults_per_site=one_of(0.2, 8),
    ),
    life=table(
        egg=stage(0, 1, 2.5),
        larva=stage(1, 3.2),
        pupa=stage(0, 1.5),
        adult=table({"max_age": one_of(8, 20)}),
    ),
    density=one_of(
        *({"form": form} for form in ("hyperbolic", "logistic", "ceiling", "power")),
        {"form": "exponential", "k": [0.3, 0.1]},
    ),
    mating=table(
        {"rate": one_of(0.7), "male_max_age": one_of(3)},
        rule=one_of("weighted", "meeting"),
        delay_days=one_of(0, 1.5),
        remating=one_of(0, 0.5),
        reach_m=one_of(0, 30),
    ),
    oviposition=one_of(
        {"eggs_per_day": 6}, {"eggs_per_batch": 20, "cycle_days": 2.5, "first_after_days": 1.5}
    ),
    dispersal=table(mean_flight_m=one_of(0, 15, {"male": 30, "female": 0})),
    strains=table(
        {"other": one_of({"system": "neutral", "initial_frequency": 0.4})},
        main=one_of(
            {"system": "sit", "residual_fertility": 0.2, "dispersal": {"mean_flight_m": 5}},
            {"system": "hybrid"},
            {"system": "ridl", "sex": "female"},
            {"system": "ridl", "acts": "early", "lethality": 0.8},
            {"system": "sex-linked-translocation", "initial_frequency": 0.3},
            {"system": "autosomal-translocation"},
            {"system": "wolbachia", "transmission": 0.9},
            DRIVE,
        ),
    ),
    releases=table(
        main=table(
            {"every": one_of(1, 3.5)},
            strain=one_of("main", "wild"),
            stage=one_of("male", "virgin_female", "mated_female", "pupa", "egg"),
            count=one_of(0, 0.5, 300),
            start=one_of(0, 2),
            where=one_of("everywhere", "edge", {"grid": 50}),
        )
    ),
    treatments=table(
        {
            "spray": table(
                method=one_of("adulticide", "larvicide"), share=one_of(0.5), every=one_of(2)
            ),
            "tidy": table(
                method=one_of("removal"),
                share=one_of(0.5, 1),
                start=one_of(0, 3),
                where=one_of("edge"),
            ),
        }
    ),
    immigration=table(males=one_of(0, 2), virgin_females=one_of(0, 2), mated_females=one_of(0, 2)),
)


def valid_setup(keys):
    try:
        return prepare(scenario(keys))
    except abm.InputError:
        assume(False)


@settings(max_examples=120)
@given(SCENARIOS, st.integers(0, 1000))
def test_individuals_are_conserved(keys, seed):
    result = abm.run(valid_setup(keys).scenario, replicates=1, seed=seed)
    for daily in (result.daily, result.mean_field):
        alive = daily[ALIVE].sum(axis=1)
        change = (
            daily.eggs_laid + daily.released + daily.immigrants - daily.emigrants - daily.deaths
        )
        assert np.diff(alive) == pytest.approx(change[1:].to_numpy(), abs=1e-6)
        assert (daily[ALIVE] >= -1e-9).all(axis=None)
    stages = ["eggs", "larvae", "pupae"]
    by_site = (
        result.sites.drop(columns=["replicate", "site", "carrier_females"]).groupby("day").sum()
    )
    assert (by_site == result.daily.set_index("day").loc[by_site.index, by_site.columns]).all(
        axis=None
    )
    by_karyotype = result.karyotypes.groupby("day")[[*stages, "adults"]].sum()
    assert list(by_karyotype.sum(axis=1)) == list(result.daily[ALIVE].sum(axis=1))


@settings(max_examples=40)
@given(SCENARIOS)
def test_every_row_makes_sense(keys):
    setup = valid_setup(keys)
    simulation = Simulation(Engine(setup), seed=1, replicate=0)
    simulation.advance(setup.scenario.days)
    rows = list_individuals(simulation)
    assert len(rows) == simulation.alive
    assert (rows.mate.notna() == (rows.state == "mated_female")).all()
    assert (rows.container.notna() == rows.state.isin(["egg", "larva", "pupa"])).all()
    assert (rows.sex[rows.state == "male"] == "male").all()
    assert (rows.sex[rows.state.isin(["virgin_female", "mated_female"])] == "female").all()
    adults = rows[rows.container.isna()]
    assert (adults.age_days < (setup.scenario.life.adult.max_age or np.inf) + 1).all()


def test_bounds_checks_are_on():
    engine = Engine(prepare(scenario()))
    simulation = Simulation(engine, seed=1, replicate=0)
    engine.rules = engine.rules._replace(survival=engine.rules.survival[:, :2].copy())
    with pytest.raises(IndexError):
        simulation.advance(5)


def test_stepping_day_by_day_changes_nothing():
    engine = Engine(prepare(abm.load_scenario("village-sit", {"days": 20})))
    at_once, by_day = Simulation(engine, 3, 0), Simulation(engine, 3, 0)
    at_once.advance(20)
    for day in range(1, 21):
        by_day.advance(day)
    assert all(
        np.array_equal(*tables) for tables in zip(at_once.record, by_day.record, strict=True)
    )


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"dt": 0.5, "density.form": "logistic", "dispersal.edge": "open"},
        {"releases.main.stage": "egg", "releases.main.ratio": 1},
        {"treatments.spray": {"method": "larvicide", "share": 0.5, "every": 3}},
        {"life.egg.days": 0, "life.pupa.days": 0, "start": {"larvae": 9000, "males": 100}},
    ],
)
def test_threads_within_a_run_change_nothing(keys, monkeypatch):
    monkeypatch.setattr("abm.engine.simulation.WORTH_THREADS", 0)
    days = []
    live_a_day = Team.live_a_day
    monkeypatch.setattr(Team, "live_a_day", lambda *each: days.append(live_a_day(*each)))
    options = {
        "overrides": {"days": 30, "releases.main.follow": True, **keys},
        "replicates": 1,
        "seed": 1,
    }
    alone, shared = (abm.run("town-sit", workers=workers, **options) for workers in (1, 3))
    assert len(days) == 30
    assert all(table.equals(shared.tables[name]) for name, table in alone.tables.items())
