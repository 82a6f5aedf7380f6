"""A study as one HTML file that needs nothing else: no script, no font and no network."""

import base64
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import jinja2

from abm.errors import InputError
from abm.scenario.posterior import posterior_draws
from abm.scenario.schema import Scenario
from abm.scenario.stored import true_description
from abm.studies.outcome import Outcome
from abm.studies.prepare import prepare
from abm.tables.folder import REPORT_MARK
from abm.views.assumptions import assumptions
from abm.views.programme import programme
from abm.views.report_tables import table_of

_QUESTIONS = {
    "run": "What happens to the population?",
    "extinction": "How likely is it that {event}?",
    "dose": "What release does it take?",
    "sweep": "How does the outcome depend on the values chosen?",
    "place": "Where should the mosquitoes be released?",
    "compare": "Are the equations a good guide?",
    "validate": "Does the simulator reproduce the published results?",
    "observe": "What would traps and surveys find?",
    "fit": "Which values fit the observations?",
    "sensitivity": "Which values matter most?",
}
_DRAWING = ("extinction", "dose", "sweep", "place", "observe")
"""The studies whose runs take their values from a posterior."""
_MEAN_FIELD = " The mean field is the deterministic prediction, in which nothing is left to chance."
_CAPTIONS = {
    "run plot": "Numbers over time." + _MEAN_FIELD,
    "run map": "Wild females at each site.",
    "extinction plot": "The chance, day by day." + _MEAN_FIELD,
    "dose plot": "The chance at each dose that was tried." + _MEAN_FIELD,
    "sweep plot": "The outcome at each point.",
    "place plot": "The plans compared." + _MEAN_FIELD,
    "place map": "The best plan on the map.",
    "compare plot": "Individuals beside the equations." + _MEAN_FIELD,
    "compare scales": "The gap between them, by population size.",
    "validate plot": "How much of its tolerance each check used.",
    "observe plot": "Predicted collections.",
    "fit plot": "Predicted and observed collections.",
    "fit posterior": "The values that the observations support.",
    "sensitivity plot": "The effect of each key.",
}


def report_page(outcome: Outcome, pictures: Mapping[str, bytes]) -> str:
    """The pictures are PNG files, by name."""
    summary, scenario, study = (outcome.summary, outcome.scenario, outcome.summary["study"])
    draws = posterior_draws(scenario) if scenario and study in _DRAWING else []
    drawn = list(draws[0]) if draws else []
    return _template("report.html").render(
        mark=REPORT_MARK,
        question=_QUESTIONS[study].format(event=summary.get("event")),
        summary=summary,
        scenario=scenario,
        answer=list(_paragraphs(summary["answer"], skip_tables=study == "place")),
        pictures=[
            (_CAPTIONS.get(f"{study} {name}", name), base64.b64encode(png).decode())
            for name, png in pictures.items()
        ],
        table=table_of(outcome),
        covered=_covered(summary, bool(drawn)),
        drawn=drawn,
        description=scenario and true_description(scenario),
        programme=_programme(scenario) if scenario else [],
        assumptions=list(assumptions(scenario, drawn)) if scenario else [],
        method=list(_method(summary)),
    )


def notebook_view(outcome: Outcome) -> str:
    return _template("notebook.html").render(
        answer=list(_paragraphs(outcome.summary["answer"], skip_tables=False)),
        notes=outcome.summary["notes"],
        tables=outcome.tables,
    )


@cache
def _template(name: str) -> jinja2.Template:
    text = (Path(__file__).with_name("templates") / name).read_text(encoding="utf-8")
    return jinja2.Template(text, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def _covered(summary: Mapping[str, Any], drawn: bool) -> str:
    if summary.get("engine") == "mean-field" or summary.get("replicates") == 0:
        return "This is the mean field. It leaves out chance, and"
    if summary["study"] == "fit" and summary["method"] != "abc":
        return (
            "Intervals cover the noise in the observations. They leave out chance in the population"
            " itself, and"
        )
    if drawn or summary["study"] == "fit":
        return "Intervals cover chance and the uncertainty of the fitted values. They leave out"
    return "Intervals cover chance. They leave out"


def _programme(scenario: Scenario) -> list[str]:
    try:
        return list(programme(prepare(scenario)))
    except InputError as error:  # a sweep's own starting point, or a larger machine's result
        return [f"The scenario cannot be put into words here: {error}"]


def _paragraphs(answer: list[str], skip_tables: bool) -> Iterator[tuple[str, str]]:
    """Each with its HTML tag. Indented lines are tables that were laid out with spaces."""
    for indented, lines in groupby(answer, lambda line: line.startswith("  ")):
        if not indented:
            yield from (("p", line) for line in lines)
        elif not skip_tables:
            yield "pre", "\n".join(line[2:] for line in lines)


def _method(summary: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    yield "Program", f"{summary['package']} {summary['version']}"
    yield "Study", summary["study"]
    yield "Seed", ("none: nothing is random" if summary["seed"] is None else summary["seed"])
    known = {
        name: summary.get(name) for name in ("engine", "replicates", "days", "sites", "method")
    }
    asked = summary.get("request", {})
    for name, value in (known | {k: v for k, v in asked.items() if k not in known}).items():
        if value and name not in ("study", "version", "scenario", "seed"):
            yield name.replace("_", " ").capitalize(), _shown(value)


def _shown(value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {_shown(each)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))
    return "yes" if value is True else str(value)
