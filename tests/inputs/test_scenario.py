import pytest
from scipy.integrate import solve_ivp

import abm
from abm.scenario.layers import parse_assignment
from abm.scenario.writer import to_toml
from abm.studies.prepare import prepare
from tests.helpers import expected, scenario


@pytest.mark.parametrize("preset", abm.presets())
def test_a_written_preset_reads_back_the_same(preset, write):
    original = abm.load_scenario(preset)
    copy = abm.load_scenario(write("copy.toml", to_toml(original)))
    assert copy.model_dump() == original.model_dump()
    assert to_toml(copy) == to_toml(original)
    assert not original.releases or "main" in original.releases


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_extends_a_preset_and_finds_its_own_inputs(write, encoding):
    write("houses.csv", "x,y\n0,0\n30,0\n")
    text = (
        'extends = "town-sit"\r\ndescription = "Belém"\r\n[landscape]\r\nsites = "houses.csv"\r\n'
    )
    loaded = abm.load_scenario(write("mine.toml", text, encoding), {"days": 9})
    assert (loaded.name, loaded.description, loaded.days) == ("mine", "Belém", 9)
    assert len(prepare(loaded).habitat.sites) == 2
    assert loaded.releases["main"].where.grid == 50


def test_a_key_replaces_its_inherited_alternatives():
    main = abm.load_scenario(
        "town-sit", {"releases.main.count": 5, "releases.main.on": [3]}
    ).releases["main"]
    assert (main.count, main.ratio, main.every, main.stop) == ((5,), None, None, None)
    assert abm.load_scenario("town-sit", {"releases.main": "none"}).releases == {}


@pytest.mark.parametrize(
    ("text", "value"),
    [("a=3", 3), ("a = 0.5", 0.5), ("a=../x y.csv", "../x y.csv"), ("a={grid=50}", {"grid": 50})],
)
def test_set_takes_toml_or_text(text, value):
    assert parse_assignment(text) == ("a", value)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"dayz": 3}, "dayz: .*Did you mean 'days'"),
        ({"releases.main.evry": 3}, "releases.main.evry: .*Did you mean 'every'"),
        ({"days": 0}, "days: .*1"),
        ({"days": 10**9}, "days: .*36,?500"),
        ({"days": "many"}, "days: "),
        ({"dt": 0.3}, "dt: must divide a day"),
        ({"scale": float("nan")}, "scale: "),
        ({"strains.sterile.competitiveness": float("inf")}, "competitiveness: .*finite"),
        ({"strains.sterile.residual_fertility": 1.5}, "residual_fertility: .*1"),
        ({"strains.sterile.system": "ridle"}, "system: .*Did you mean 'ridl'"),
        ({"releases.main.strain": "steril"}, "releases.main.strain: .*Did you mean 'sterile'"),
        ({"releases.main.stop": 3}, "releases.main.stop: .*before start"),
        ({"releases.main.start": "2027-01-05"}, "set start_date"),
        ({"releases.main.where.sites": [101]}, "releases.main.where: there is no site '101'"),
        ({"landscape.sites": "nowhere.csv"}, "landscape.sites: there is no file nowhere.csv"),
        ({"mating.matrix.steril.wild": 1}, "mating.matrix: .*Did you mean 'sterile'"),
        ({"oviposition.eggs_per_batch": 1}, "cannot sustain itself"),
        ({"mating.rate": 0}, "can emerge, mate and lay"),
        (
            {
                "landscape": {"poisson": True, "containers_per_site": 0.2},
                "oviposition.eggs_per_batch": 5,
            },
            "cannot sustain itself on this map",
        ),
        ({"life.adult.survival": 1}, "life.adult: .*500 days"),
        ({"releases.mian.count": 5}, "releases.mian.strain: .*Did you mean 'main'"),
        ({"landscape.sites": "a\0b"}, "landscape.sites: .*cannot be read"),
        ({"format": 2}, "format 2 is newer"),
    ],
)
def test_bad_settings_name_the_key_and_the_mend(overrides, message):
    with pytest.raises(abm.InputError, match=message):
        prepare(abm.load_scenario("village-sit", overrides))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("days = 1,5", "is not valid TOML.*line 1"),
        ('extends = "bad.toml"', "leads back to itself"),
        ('extends = "vilage-sit"', "Did you mean 'village-sit'"),
        ('extends = "village-sit"\n[life.egg]\nday = 3', "life.egg.day: .*Did you mean 'days'"),
    ],
)
def test_a_bad_file_is_named(write, text, message):
    with pytest.raises(abm.InputError, match=f"bad.toml.*{message}"):
        abm.load_scenario(write("bad.toml", text))


def released(**release):
    keys = {"releases.main": {"strain": "wild", **release}, "days": 10, "start_date": "2027-01-01"}
    return list(abm.run(scenario(keys, {"scale": 2}), engine="mean-field").daily.released)


def test_release_timetables():
    assert released(count=5, start=1, every=4) == [0, 10, 0, 0, 0, 10, 0, 0, 0, 10, 0]
    assert released(count=[1, 2], on=["2027-01-03", 4]) == [0, 0, 2, 0, 4, 0, 0, 0, 0, 0, 0]
    assert released(rate=3, start=2, stop=4) == [0, 0, 6, 6, 6, 0, 0, 0, 0, 0, 0]
    assert released(rate=3, every=5, stop=5) == [30, 0, 0, 0, 0, 30, 0, 0, 0, 0, 0]
    assert released(ratio=2)[:2] == pytest.approx([400, 0])


@pytest.mark.parametrize("rate", [0.1, 0.2, 0.7])
def test_logistic_recruitment_follows_its_equation(rate):
    release = {"strain": "wild", "count": 5, "recruitment": {"rate": rate, "capacity": 300}}
    males = expected({"releases.main": release, "life.adult.mortality": 0.2}).released_males
    solution = solve_ivp(
        lambda _, alive: rate * alive * (1 - alive / 300) - 0.2 * alive,
        (0, 40),
        [5],
        t_eval=range(41),
        rtol=1e-9,
        atol=1e-12,
    )
    assert list(males) == pytest.approx(solution.y[0], rel=1e-6)


def test_a_declining_population_runs_with_a_note():
    keys = {"oviposition.eggs_per_day": 0.1, "landscape.capacity": 100, "start.mated_females": 50}
    result = abm.run(scenario(keys, {"days": 150}), replicates=3, seed=1)
    assert "cannot sustain itself" in str(result)
    assert result.summary["headline"]["extinct"]["replicates"] == 3


def test_a_strain_flies_like_the_wild_type_where_it_does_not_differ():
    def flights(overrides):
        habitat = prepare(abm.load_scenario("village-sit", overrides)).habitat
        return habitat.flights[list(habitat.flight_of.values())[-1]].toarray().tolist()

    assert flights({"strains.sterile.dispersal.kernel": "gaussian"}) == flights(
        {"dispersal.kernel": "gaussian"}
    )
    fat = {"dispersal.kernel": "fat-tailed"}
    assert flights(fat | {"strains.sterile.dispersal.mean_flight_m": 9}) == flights(
        fat | {"dispersal.mean_flight_m": 9}
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"life.adult.virgin_mortality": 0},
        {"density": {"form": "power", "exponent": 0.01}},
        {"density": {"form": "power", "exponent": 20}, "days": 5},
    ],
)
def test_extreme_values_still_start_at_equilibrium(keys):
    females = expected(keys).wild_females
    assert list(females) == pytest.approx([females[0]] * len(females), rel=1e-3)


@pytest.mark.parametrize(
    ("overrides", "note"),
    [
        ({"days": 5}, "releases.main brings nothing within the 5 days"),
        (
            {"strains.sterile": {"system": "ridl", "acts": "early"}, "releases.main.stage": "egg"},
            "embryos",
        ),
        ({"density.form": "ceiling"}, "even without control"),
        ({"landscape.adults_per_site": 1}, "even without control"),
    ],
)
def test_doubtful_scenarios_get_a_note(overrides, note):
    assert note in " ".join(prepare(abm.load_scenario("village-sit", overrides)).notes)
    assert prepare(abm.load_scenario("village-sit")).notes == ()
