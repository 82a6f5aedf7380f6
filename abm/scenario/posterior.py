"""Draws of scenario keys, which let a study carry the uncertainty of a fit."""

from functools import lru_cache

from abm.errors import InputError
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.tables.files import InputFile
from abm.tables.reader import read_table

MAX_DRAWS = 10_000


def posterior_draws(scenario: Scenario) -> list[dict[str, float]]:
    return [] if scenario.posterior is None else _read(scenario.posterior)


@lru_cache(maxsize=2)
def _read(file: InputFile) -> list[dict[str, float]]:
    table = read_table(file, {})
    if table.header is None or len(table.rows) > MAX_DRAWS:
        raise InputError(
            f"posterior: {file.name} needs a header of scenario keys, and at most {MAX_DRAWS:,}"
            " rows."
        )
    columns = [table.numbers(column).tolist() for column in range(table.width)]
    return [dict(zip(table.header, row, strict=True)) for row in zip(*columns, strict=True)]


def drawn(scenario: Scenario, number: int) -> Scenario:
    """The draw for a replicate. They are used in turn."""
    draws = posterior_draws(scenario)
    if not draws:
        return scenario
    try:
        return load_scenario(scenario, {**draws[number % len(draws)], "posterior": None})
    except InputError as error:
        raise InputError(f"posterior: draw {number % len(draws) + 1}: {error}") from None


def refuse_drawn(scenario: Scenario, keys: list[str]) -> None:
    for key in (key for draw in posterior_draws(scenario)[:1] for key in keys if key in draw):
        raise InputError(
            f"{key} cannot be varied, since the posterior sets it. Leave out one or the other."
        )
