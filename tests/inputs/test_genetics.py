import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import abm
from abm.genetics import mendelian, translocation
from abm.genetics.genome import Genome, Genotype
from abm.genetics.sterile import sterile_strain
from abm.parameters.biology import tabulate_biology
from tests.helpers import DATA, DRIVE, scenario

SHARES = st.floats(0, 1)
HERITABLE = [
    mendelian.neutral_marker(),
    translocation.autosomal_translocation(),
    translocation.sex_linked_translocation(),
]
SYSTEMS = st.one_of(
    st.sampled_from(HERITABLE),
    st.builds(sterile_strain, st.just("sterile"), SHARES, SHARES),
    st.builds(mendelian.dominant_lethal, st.booleans(), st.booleans(), SHARES),
)


def cross(system, mother, father):
    named = {(each.sex, each.name): each for each in system.karyotypes}
    parents = (
        Genotype(sex, (named[sex, name],)) for sex, name in (("female", mother), ("male", father))
    )
    brood = Genome({"strain": system}, 0.5).cross(*parents)
    return {(child.sex, child.parts[0].name): share for child, share in brood.items()}


@given(st.lists(SYSTEMS, min_size=1, max_size=2), st.floats(0.05, 0.95), st.data())
def test_a_brood_is_a_share_of_the_eggs(systems, female_share, data):
    genome = Genome(dict(enumerate(systems)), female_share)
    mother, father = (
        Genotype(
            sex,
            tuple(
                data.draw(st.sampled_from([k for k in s.karyotypes if k.sex == sex]))
                for s in systems
            ),
        )
        for sex in ("female", "male")
    )
    brood = genome.cross(mother, father)
    assert all(share >= 0 for share in brood.values())
    assert sum(brood.values()) <= 1 + 1e-12
    assert all(part.sex == child.sex for child in brood for part in child.parts)
    wild = genome.cross(genome.wild("female"), genome.wild("male"))
    assert wild == pytest.approx(
        {genome.wild("female"): female_share, genome.wild("male"): 1 - female_share}
    )


@pytest.mark.parametrize("system", HERITABLE)
def test_offspring_carry_the_mean_dose_of_their_parents(system):
    for (mother, father), brood in system.crosses.items():
        dose = np.average([child.dose for child in brood], weights=list(brood.values()))
        daughters = sum(share for child, share in brood.items() if child.sex == "female")
        assert dose == pytest.approx((mother.dose + father.dose) / 2)
        assert daughters == pytest.approx(sum(brood.values()) / 2)


@pytest.mark.parametrize("system", HERITABLE[1:])
def test_translocation_heterozygotes_are_semi_sterile(system):
    for (mother, father), brood in system.crosses.items():
        heterozygotes = [mother.dose, father.dose].count(0.5)
        assert sum(brood.values()) == [1, 0.5, 0.375][heterozygotes]


def test_the_sex_linked_translocation_follows_the_male_locus():
    system = translocation.sex_linked_translocation()
    assert len(system.karyotypes) == 7
    assert cross(system, "+m/+m", "TM/+m") == {("male", "TM/+m"): 0.25, ("female", "+m/+m"): 0.25}
    assert cross(system, "+m/+m", "+M/Tm") == {("male", "+M/+m"): 0.25, ("female", "Tm/+m"): 0.25}
    assert cross(system, "+m/+m", "TM/Tm") == {("male", "TM/+m"): 0.5, ("female", "Tm/+m"): 0.5}


def test_two_autosomal_heterozygotes_give_one_to_four_to_one():
    brood = cross(translocation.autosomal_translocation(), "T/+", "T/+")
    assert [32 * brood["male", name] for name in ("wild", "T/+", "T/T")] == [1, 4, 1]


@pytest.mark.parametrize("acts", ["early", "late"])
@pytest.mark.parametrize("sex", ["both", "female"])
def test_ridl_kills_the_right_carriers_at_the_right_time(acts, sex):
    ridl = {"strains.r": {"system": "ridl", "acts": acts, "sex": sex}}
    biology = tabulate_biology(scenario(ridl, {"releases.main": {"strain": "r", "count": 1}}))
    kinds = biology.kinds
    released = len(kinds) - kinds.females - 1
    laid = biology.laying.eggs[0, released] * biology.laying.brood[0, released] / 3
    sons = 0.5 * (sex == "female")
    assert laid.sum() == (1 if acts == "late" else sons)
    assert (laid * biology.emergence)[kinds.male].sum() == (laid * biology.emergence).sum() == sons


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ww,Dw,Dw,0.9", "ww,Dw,Dw,0.8", r"row 3: .*'ww' and father 'Dw' add up to 0.9"),
        ("Dw,ww,Dw,0.5\nDw,ww,ww,0.5\n", "", r"no row for mother 'Dw' and father 'ww'"),
        ("ww,Dw,Dw,0.9", "ww,Dw,DW,0.9", r"row 3: .*'DW' is born but .* Did you mean 'Dw'"),
        ("ww,Dw,ww,0.1", "ww,Dw,ww,-0.1", r"row 4: .*at least 0"),
        ("share", "amount", r"needs a column named 'share'"),
    ],
)
def test_a_faulty_cross_table_is_explained(write, old, new, message):
    table = write("faulty.csv", (DATA / "drive.csv").read_text().replace(old, new))
    with pytest.raises(abm.InputError, match=f"strains.d.table: faulty.csv.*{message}"):
        tabulate_biology(scenario({"strains.d": DRIVE | {"table": table}}))
