import copy
import inspect
import pickle

import mesa
import pandas as pd
import pytest

import abm

SHORT = {"days": 20, "landscape.houses": 9}


def batch(parameters, **options):
    parameters = {"scenario": "village-sit", **SHORT, **parameters}
    rows = mesa.batch_run(abm.MosquitoModel, parameters, display_progress=False, **options)
    return pd.DataFrame(rows)


def test_the_model_gives_the_numbers_of_run():
    model = abm.MosquitoModel("village-sit", overrides=SHORT, seed=5, replicate=1)
    model.run_model()
    model.step()
    result = abm.run("village-sit", overrides=SHORT, seed=5, replicates=2)
    daily = result.daily.query("replicate == 1").drop(columns="replicate").reset_index(drop=True)
    pd.testing.assert_frame_equal(
        model.datacollector.get_model_vars_dataframe(), daily.assign(seed=5)
    )
    last = result.sites.query("replicate == 1 and day == 20")
    assert model.agents.get("site") == list(last.site)
    assert model.agents.get("larvae") == list(last.larvae)
    rows = model.individuals()
    assert (rows.state == "larva").sum() == model.larvae
    assert list(rows[rows.released].groupby("site", observed=False).size()) == list(
        last.released_males
    )


def test_a_users_own_collector_sees_model_and_sites():
    model = abm.MosquitoModel("village-sit", overrides=SHORT, seed=5)
    collector = mesa.DataCollector({"eggs": "eggs"}, {"eggs": "eggs"})
    for _ in range(3):
        model.step()
        collector.collect(model)
    by_site = collector.get_agent_vars_dataframe().eggs.groupby("Step").sum()
    assert list(by_site) == list(collector.get_model_vars_dataframe().eggs)
    assert by_site.nunique() == 3


@pytest.mark.parametrize("processes", [1, 2])
def test_batch_run_sweeps_keys_and_replicates(processes):
    sweep = {"seed": 5, "replicate": range(3), "releases.main.ratio": [0, 10]}
    rows = batch(sweep, number_processes=processes, data_collection_period=1)
    daily = abm.run("village-sit", overrides=SHORT, seed=5, replicates=3).daily
    treated = rows[rows["releases.main.ratio"] == 10].merge(daily, on=["replicate", "day"])
    assert len(treated) >= 3 * 20
    assert list(treated.eggs_x) == list(treated.eggs_y)
    assert rows[rows["releases.main.ratio"] == 0].released_males.sum() == 0


def test_batch_runs_own_repeats_are_distinct():
    takes_rng = "rng" in inspect.signature(mesa.batch_run).parameters
    for repeats in [{"rng": [1, 2, 3]}, {"rng": [None] * 3}] if takes_rng else [{"iterations": 3}]:
        rows = batch({}, **repeats)
        assert len(rows.drop_duplicates(["eggs", "larvae", "pupae"])) == len(rows) == 3


def test_a_loaded_scenario_reaches_other_processes():
    scenario = abm.load_scenario("village-sit", SHORT)
    rows = mesa.batch_run(
        abm.MosquitoModel,
        {"scenario": scenario, "seed": [1, 2]},
        number_processes=2,
        display_progress=False,
    )
    assert len({row["eggs"] for row in rows}) == 2
    assert pickle.loads(pickle.dumps(scenario)).name == "village-sit"


def test_a_copy_of_a_model_lives_its_own_life():
    model = abm.MosquitoModel("village-sit", overrides=SHORT, seed=5)
    model.step()
    twin = copy.deepcopy(model)
    model.run_model()
    days = model.datacollector.get_model_vars_dataframe()
    del model
    twin.run_model()
    assert twin.datacollector.get_model_vars_dataframe().equals(days)


def test_mesa_finds_no_scenario_of_its_own_to_pass_on_reset():
    assert abm.MosquitoModel("village-sit", overrides=SHORT).scenario is None


def test_a_snapshot_keeps_its_count_of_steps(tmp_path):
    model = abm.MosquitoModel("village-sit", overrides=SHORT, seed=5)
    model.step()
    model.save_snapshot(tmp_path / "saved.zip")
    later = abm.MosquitoModel.from_snapshot(tmp_path / "saved.zip")
    later.step()
    assert (later.steps, later.day) == (2, 2)
