"""What a programme costs."""

from abm.scenario.schema import Scenario
from abm.studies.outcome import plain


def price(scenario: Scenario, released: float, visits: float) -> dict[str, float | None]:
    costs = scenario.costs
    cost = costs.per_mosquito * released + costs.per_visit * visits
    priced = costs.per_mosquito or costs.per_visit
    return {
        "released": plain(released),
        "visits": plain(visits),
        "cost": plain(cost) if priced else None,
    }


def is_adaptive(scenario: Scenario) -> bool:
    """Whether replicates differ in what they release, so that the mean field cannot price it."""
    return any(each.follow or each.trigger for each in scenario.releases.values())


def describe_price(figures: dict[str, float | None]) -> list[str]:
    if figures["cost"] is None:
        return []
    return [
        f"The programme costs {figures['cost']:,.2f}: {figures['released']:,.0f} mosquitoes and "
        f"{figures['visits']:,.0f} visits."
    ]
