from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calibration.published import von_ende
from calibration.published.von_ende import FEMALES, MALES, Release

VILLAGE = von_ende.Parameters()
VILLAGES = st.builds(
    von_ende.Parameters,
    as_published=st.booleans(),
    pots=st.floats(1, 1e4),
    eggs_per_day=st.floats(0, 6),
    adult_survival=st.floats(0.3, 0.85),
    emergence=st.floats(0, 1),
    k=st.lists(st.floats(1e-5, 1e-2), min_size=1, max_size=20),
)


def with_weight(male, female, weight):
    weights = np.ones((len(MALES), len(FEMALES)))
    weights[MALES.index(male), FEMALES.index(female)] = weight
    return replace(VILLAGE, competitiveness=weights)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(VILLAGES)
def test_any_village_starts_at_equilibrium(m):
    counts = von_ende.simulate(m, 40)[["larvae", "pupae", "males", "mated_females"]].to_numpy()
    assert counts[-1] == pytest.approx(counts[0])


def test_every_cross_gives_as_many_sons_as_daughters():
    sons, daughters = np.split(VILLAGE.crosses, [len(MALES)], axis=2)
    assert sons.sum(axis=2) == pytest.approx(daughters.sum(axis=2))


def test_offspring_carry_their_parents_mean_share_of_the_translocation():
    karyotypes = [*MALES, *FEMALES]
    for row in von_ende.table_1(VILLAGE).to_dict("records"):
        copies = sum(row[child] * child.count("T") for child in karyotypes)
        assert copies == pytest.approx((row["father"] + row["mother"]).count("T") / 2)


def test_as_published_doubles_only_the_broods_of_heterozygous_mothers():
    factor = np.array([1, 2, 1]).reshape(-1, 1, 1)
    assert replace(VILLAGE, as_published=True).crosses == pytest.approx(factor * VILLAGE.crosses)


@pytest.mark.parametrize("start", [0, 3])
def test_released_males_show_on_their_day_and_then_die_at_their_own_rate(start):
    m = replace(VILLAGE, translocated_survival=0.5)
    run = von_ende.simulate(m, start + 5, [Release(count=80, start=start, every=2, stop=start + 2)])
    assert run["TM/Tm"].tolist() == [0] * start + [80, 40, 100, 50, 25, 12.5]


def test_released_pupae_emerge_and_reach_the_mating_pool_a_day_later():
    run = von_ende.simulate(VILLAGE, 2, [Release(stage="pupae", count=100, stop=1)])
    assert run["TM/Tm"].tolist() == run["Tm/Tm"].tolist() == pytest.approx([0, 0, 45])


def test_releases_add_up():
    halves = von_ende.simulate(VILLAGE, 30, [Release(count=305)] * 2)
    assert halves.equals(von_ende.simulate(VILLAGE, 30, [Release(count=610)]))


def test_halving_competitiveness_is_like_halving_the_release():
    # Until their daughters emerge, released males meet only wild females.
    weak = von_ende.simulate(with_weight("TM/Tm", "+m/+m", 0.5), 19, [Release(count=600)])
    few = von_ende.simulate(VILLAGE, 19, [Release(count=300)])
    assert few["trf"].iloc[-1] > 0
    assert weak["trf"].to_numpy() == pytest.approx(few["trf"].to_numpy())


def test_the_competitiveness_sweep_varies_the_pair_it_is_given():
    releases, pair = von_ende.strategy("pupae"), ("+M/+m", "Tm/Tm")
    sweep = von_ende.competitiveness_sweep(VILLAGE, releases, [0.01, 1], pairs=[pair])
    days = [von_ende.fixation_day(m, releases) for m in (with_weight(*pair, 0.01), VILLAGE)]
    assert sweep["fixation_day"].tolist() == days
    assert days[0] < days[1]


def test_males_that_wild_females_refuse_never_fix_the_translocation():
    sweep = von_ende.competitiveness_sweep(VILLAGE, von_ende.strategy("males"), [0])
    assert sweep["fixation_day"].isna().all()


def test_virgins_wait_when_there_are_no_males():
    empty = replace(VILLAGE, eggs_per_day=0)
    virgins = Release(stage="virgin_females", count=64, stop=1)
    run = von_ende.simulate(empty, 3, [virgins, Release(start=3)])
    assert run["mated_females"].tolist() == [0, 0, 0, 36]
    assert run["trt"].isna().tolist() == [True, True, True, False]


def test_the_critical_day_separates_loss_from_fixation():
    day = von_ende.critical_day(VILLAGE, von_ende.strategy("males"), latest=40)
    runs = (von_ende.strategy("males", stop=stop) for stop in (day - 1, day))
    ends = [von_ende.simulate(VILLAGE, 2000, releases)["trt"].iloc[-1] for releases in runs]
    assert ends == pytest.approx([0, 1], abs=1e-4)


def test_immigrants_prevent_fixation():
    m, releases = replace(VILLAGE, immigrant_females=10), von_ende.strategy("mated females")
    assert von_ende.fixation_day(m, releases, within=500) is None
    assert von_ende.critical_day(m, releases, latest=100) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: von_ende.Parameters(k=()), "k must list"),
        (lambda: von_ende.Parameters(k=(0.1, -0.1)), "k must"),
        (lambda: von_ende.Parameters(competitiveness=np.ones((3, 4))), "4 rows"),
        (lambda: von_ende.Parameters(adult_survival=1), "adult_survival must"),
        (lambda: Release(stage="eggs"), "stage must be one of males"),
        (lambda: Release(every=0), "every must"),
        (lambda: Release(start=5, stop=4), "stop must"),
        (lambda: von_ende.strategy("larvae"), "name must be one of"),
        (lambda: von_ende.competitiveness_sweep(VILLAGE, [], [1], pairs=[("T", "T")]), "male must"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
