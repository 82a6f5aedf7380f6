"""A user's own genetic system, from a table of crosses."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from abm.errors import InputError, quoted, suggest
from abm.genetics.system import SEXES, Brood, Karyotype, Sex, System
from abm.tables.files import InputFile
from abm.tables.reader import Table, read_table

MAX_KARYOTYPES = 60
_ROLES = {
    "mother": ("mother", "female", "dam"),
    "father": ("father", "male", "sire"),
    "offspring": ("offspring", "child", "progeny"),
    "share": ("share", "probability", "proportion", "fraction", "frequency", "prob", "p"),
    "sex": ("sex", "offspringsex"),
}
_INVIABLE = ("inviable", "dead")
_SEX_WORDS: dict[str, tuple[Sex, ...]] = {
    **dict.fromkeys(("female", "f"), ("female",)),
    **dict.fromkeys(("male", "m"), ("male",)),
    **dict.fromkeys(("both", ""), SEXES),
}
_ROUNDING = 0.002


class _Outcome(NamedTuple):
    row: int
    offspring: str
    sexes: tuple[Sex, ...]
    share: float


def read_crosses(
    file: InputFile, wild: Mapping[Sex, str], released: Mapping[Sex, str]
) -> tuple[System, list[str]]:
    table = read_table(file, _ROLES)
    outcomes = _read_outcomes(table)
    names = {sex: list(dict.fromkeys(pair[i] for pair in outcomes)) for i, sex in enumerate(SEXES)}
    _check_complete(table, outcomes, names)
    for key, chosen in (("wild", wild), ("released", released)):
        for sex in SEXES:
            if chosen[sex] not in names[sex]:
                raise InputError(
                    f"{key} = {chosen[sex]!r} is not a {sex} parent in {file.name}. "
                    + suggest(chosen[sex], names[sex])
                )
    with_daughters = {
        parent
        for pair, rows in outcomes.items()
        for parent in zip(SEXES, pair, strict=True)
        if any("female" in row.sexes and row.share > 0 for row in rows)
    }
    karyotypes = {
        (sex, name): Karyotype(
            name, sex, float(name != wild[sex]), (sex, name) not in with_daughters
        )
        for sex in SEXES
        for name in names[sex]
    }
    crosses = {
        (karyotypes["female", mother], karyotypes["male", father]): _brood(rows, karyotypes)
        for (mother, father), rows in outcomes.items()
    }
    system = System(
        tuple(karyotypes.values()),
        {sex: karyotypes[sex, wild[sex]] for sex in SEXES},
        {sex: karyotypes[sex, released[sex]] for sex in SEXES},
        crosses,
    )
    if not set(crosses[system.wild["female"], system.wild["male"]]) <= set(system.wild.values()):
        raise table.error(
            outcomes[wild["female"], wild["male"]][0].row,
            "two wild parents must have wild offspring only, or there is no wild equilibrium.",
        )
    return system, table.notes


def _read_outcomes(table: Table) -> dict[tuple[str, str], list[_Outcome]]:
    mothers, fathers, children = (
        table.texts(table.require(role)) for role in ("mother", "father", "offspring")
    )
    shares = table.numbers(table.require("share"), 0, 1)
    words = table.cells(table.columns["sex"]) if "sex" in table.columns else [""] * len(shares)
    outcomes = defaultdict(list)
    for row, word in enumerate(words):
        if word.casefold() not in _SEX_WORDS:
            raise table.error(row, f"the sex must be female, male or both, not {quoted(word)}.")
        sexes = () if children[row].casefold() in _INVIABLE else _SEX_WORDS[word.casefold()]
        outcomes[mothers[row], fathers[row]].append(
            _Outcome(row, children[row], sexes, float(shares[row]))
        )
    return outcomes


def _check_complete(
    table: Table, outcomes: dict[tuple[str, str], list[_Outcome]], names: dict[Sex, list[str]]
) -> None:
    if max(map(len, names.values())) > MAX_KARYOTYPES:
        raise InputError(f"{table.name} has more than {MAX_KARYOTYPES} karyotypes of one sex.")
    for (mother, father), rows in outcomes.items():
        total = sum(row.share for row in rows)
        if abs(total - 1) > _ROUNDING:
            raise table.error(
                rows[0].row,
                f"the shares for mother {mother!r} and father {father!r} add up to {total:.4g}. "
                "They must add up to 1; list eggs that fail as offspring 'inviable'.",
            )
        for row in rows:
            for sex in row.sexes:
                if row.offspring not in names[sex]:
                    raise table.error(
                        row.row,
                        f"a {sex} {row.offspring!r} is born but is never a parent. Add its "
                        f"crosses, or correct it. {suggest(row.offspring, names[sex])}",
                    )
    for mother, father in product(*names.values()):
        if (mother, father) not in outcomes:
            raise InputError(
                f"{table.name} has no row for mother {mother!r} and father {father!r}. Add the "
                "cross; if it is sterile, give it offspring 'inviable' and share 1."
            )


def _brood(rows: list[_Outcome], karyotypes: dict[tuple[Sex, str], Karyotype]) -> Brood:
    total = sum(row.share for row in rows)
    brood: Brood = defaultdict(float)
    for row in rows:
        for sex in row.sexes if row.share > 0 else ():
            brood[karyotypes[sex, row.offspring]] += row.share / total / len(row.sexes)
    return dict(brood)
