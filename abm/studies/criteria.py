"""The events whose chance a study can ask for, as scores that both engines keep."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.errors import InputError, quoted, require_known
from abm.parameters.biology import Biology
from abm.parameters.pools import MALES, MATED, POOLS, VIRGINS
from abm.parameters.setup import Setup
from abm.parameters.watch import Score, Watch, watching
from abm.scenario.strains import STERILE_SYSTEMS

OUTCOMES = ("extinction", "below", "fixation", "loss", "rebound")
WILD_FEMALES, EVENT, SETTLED = range(3)
"""The scores of a criterion's watch."""


class Question(NamedTuple):
    outcome: str = "extinction"
    threshold: float | None = None
    """A number of wild females; or a share: of those on day 0, or a frequency."""
    is_share: bool = False


class Criterion(NamedTuple):
    watch: Watch
    """It stops a run whose outcome is settled."""
    holds: Callable[[Array], Array]
    """From scores by day to whether the event holds on each."""
    lasting: bool
    """Whether it must hold until the end, or else on any one day."""
    words: str
    """Completes "the chance that ..."."""

    def day_in(self, scores: Array) -> int | None:
        """The day of the event, from the scores up to the end or to a settled outcome."""
        holds = self.holds(scores)
        if not self.lasting:
            return int(holds.argmax()) if holds.any() else None
        if not holds[-1]:
            return None
        return 0 if holds.all() else len(holds) - int(holds[::-1].argmin())


def ask(outcome: str, threshold: float | str | None) -> Question:
    require_known("outcome", outcome, OUTCOMES)
    if threshold is None:
        if outcome == "below":
            raise InputError(
                'The outcome "below" needs a threshold: a number of wild females, or 10%.'
            )
        return Question(outcome, 0.5, True) if outcome == "rebound" else Question(outcome)
    if outcome == "extinction":
        raise InputError('Extinction has no threshold. Did you mean the outcome "below"?')
    text = str(threshold).strip()
    try:
        value = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        value = float("nan")
    if outcome in ("fixation", "loss"):
        if not 0 < value < 1:
            raise InputError(
                f"threshold should be a frequency between 0 and 1, not {quoted(threshold)}."
            )
        return Question(outcome, value, True)
    if not 0 < value < 1e30 or (value < 1 and not text.endswith("%")):
        raise InputError(
            "threshold should be a number of wild females from 1 up, or a share of those on day 0 "
            f"such as 10%, not {quoted(threshold)}."
        )
    return Question(outcome, value, text.endswith("%"))


def criterion_for(setup: Setup, question: Question) -> Criterion:
    kinds = setup.biology.kinds
    females = Score(_in_pools(VIRGINS, MATED) * ~kinds.released)
    build = (
        _extinction
        if question.outcome == "extinction"
        else _level
        if question.outcome in ("below", "rebound")
        else _frequency
    )
    scores, holds, lasting, words = build(setup, question, females)
    return Criterion(watching(kinds, [females, *scores]), holds, lasting, words)


_Parts = tuple[list[Score], Callable[[Array], Array], bool, str]


def _in_pools(*pools: int) -> Array:
    return np.isin(np.arange(len(POOLS)), pools)[:, None].astype(float)


def _alive(biology: Biology) -> Score:
    """Those who keep a population from being extinct."""
    return Score(_in_pools(*range(MATED)) * biology.viable, biology.fertile)


def _extinction(setup: Setup, _: Question, females: Score) -> _Parts:
    biology, alive = setup.biology, _alive(setup.biology)
    # With residual fertility, a female that counts for nothing can still revive the population.
    breeding = biology.laying.eggs * (biology.laying.brood @ biology.emergence) > 0
    may_breed = np.zeros(len(biology.kinds))
    may_breed[: biology.kinds.females] = breeding.any(axis=1)
    weights = alive.weights + females.weights + _in_pools(*range(MATED)) * may_breed
    settled = _none_left(setup, Score(weights, alive.couples + breeding * 1.0))
    return (
        [alive, settled],
        lambda scores: scores[:, EVENT] < 0.5,
        True,
        "the population is extinct",
    )


def _none_left(setup: Setup, score: Score) -> Score:
    """Stop when the score is nil, once no arrival can raise it again."""
    couples = np.broadcast_to(score.couples, setup.biology.fertile.shape)
    last = 0
    for arrival in setup.arrivals:
        raises = any(
            score.weights[pool, kind] + (pool == MATED and couples[kind, mate]) > 0
            for pool, kind, mate, _ in arrival.newcomers
        )
        if raises and arrival.amounts.any():
            final = -(-arrival.steps[arrival.amounts > 0].max() // setup.biology.steps_per_day)
            last = max(last, setup.scenario.days if arrival.trigger.when else final)
    return score._replace(low=0.25, first_day=last)


def _level(setup: Setup, question: Question, females: Score) -> _Parts:
    assert question.threshold is not None
    level = question.threshold * (_wild_females_at_start(setup) if question.is_share else 1)
    if question.outcome == "below":
        words = f"wild females fall below {math.ceil(round(level, 6)):,}"
        return (
            [females._replace(low=level)],
            lambda scores: scores[:, EVENT] < level,
            False,
            words,
        )
    if not len(setup.release_days) or setup.release_days[-1] >= setup.scenario.days:
        raise InputError(
            "A rebound needs releases, with no trigger, that stop before the last day. Set their"
            " stop."
        )
    after = int(setup.release_days[-1]) + 1

    def rebounded(scores: Array) -> Array:
        low = scores[:, WILD_FEMALES] < level
        return ~low & np.logical_or.accumulate(low) & (np.arange(len(scores)) >= after)

    words = (
        f"wild females fall below {math.ceil(round(level, 6)):,}, and are back there for good after"
        " the releases"
    )
    return _extinction(setup, question, females)[0], rebounded, True, words


def _wild_females_at_start(setup: Setup) -> float:
    if setup.equilibrium:
        return float(sum(setup.equilibrium.numbers[pool].sum() for pool in (VIRGINS, MATED)))
    start = setup.scenario.start
    return setup.scenario.scale * (start.virgin_females + start.mated_females) if start else 0.0


def _frequency(setup: Setup, question: Question, _: Score) -> _Parts:
    kinds, alive = setup.biology.kinds, _alive(setup.biology)
    heritable = [
        name for name, each in setup.scenario.strains.items() if each.system not in STERILE_SYSTEMS
    ]
    if not heritable:
        raise InputError(
            f"{question.outcome} needs a heritable strain, such as a translocation or Wolbachia."
        )
    name, fixing = heritable[0], question.outcome == "fixation"
    dose = kinds.dose(name)
    if question.threshold is not None:
        adults = _in_pools(MALES, VIRGINS, MATED) * ~kinds.released
        excess = Score(adults * (dose - question.threshold), high=1e-9 if fixing else np.inf)
        change = "passes" if fixing else "falls for good to"
        words = f"the frequency of {name} in field-born adults {change} {question.threshold:g}"
        return ([excess], lambda scores: (scores[:, EVENT] > 1e-9) == fixing, not fixing, words)
    # A mated female also holds her mate's chromosomes, but not his infection.
    others = (dose < 1 if fixing else dose > 0) * 1.0
    stored = others[kinds.females :] * (setup.scenario.strains[name].system != "wolbachia")
    left = Score(_in_pools(*range(MATED + 1)) * others, np.tile(stored, (kinds.females, 1)))
    return (
        [alive, _none_left(setup, left)],
        lambda scores: (scores[:, SETTLED] < 0.5) & ((scores[:, EVENT] >= 0.5) | (not fixing)),
        True,
        f"{name} is {'fixed' if fixing else 'lost'}",
    )
