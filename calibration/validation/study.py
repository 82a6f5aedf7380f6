"""The `validate` study."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib import import_module
from typing import Any

import pandas as pd

from abm.errors import require_known
from abm.studies.outcome import Outcome, plain_rows
from abm.studies.progress import Progress
from abm.tables.folder import provenance
from abm.words import counted
from calibration.validation.check import Check
from calibration.validation.engines import Trial

_PAPERS = ("esteva-yang-2005", "esteva-yang-logistic", "white-2010", "cuellar", "von-ende")
GROUPS = (*_PAPERS, "mgdrive", "convergence", "findings", "gillespie")


def checks_in(group: str, trial: Trial) -> Iterator[Check]:
    if group not in _PAPERS:
        yield from _module("engines", group).checks(trial)
        return
    yield from _module("papers", group).checks()
    if not trial.quick:
        yield from _module("papers", group).slow_checks()


def validate_study(trial: Trial, only: Sequence[str], progress: Progress) -> Outcome:
    groups = list(dict.fromkeys([only] if isinstance(only, str) else only)) or GROUPS
    for group in groups:
        require_known("group of checks", group, GROUPS)
    rows = []
    for group in groups:
        progress.begin(f"Checking {group}", None)
        rows += [
            {"group": group, **asdict(each), "status": each.status}
            for each in checks_in(group, trial)
        ]
    table, tally = pd.DataFrame(rows), Counter(row["status"] for row in rows)
    summary = provenance("validate") | {
        "seed": trial.seed,
        "quick": trial.quick,
        "answer": [
            f"{counted(tally['pass'], 'check')} passed and {tally['fail']} failed."
            f" {counted(tally['misprint'], 'known misprint')} differ as they should, and are not"
            " counted."
        ],
        "notes": [],
        "passed": tally["pass"],
        "failed": tally["fail"],
        "misprints": tally["misprint"],
        "failures": plain_rows(table[table["status"] == "fail"]),
    }
    papers = [] if trial.quick else [group for group in groups if group in _PAPERS]
    return Outcome(None, summary, {"checks": table}, pictures=lambda: _pictures(papers))


def _pictures(papers: Sequence[str]) -> dict[str, bytes]:
    from abm.views.style import as_png

    return {
        f"{paper}-{name}": as_png(figure)
        for paper in papers
        for name, figure in _module("figures", paper).figures().items()
    }


def _module(package: str, group: str) -> Any:
    return import_module(f"calibration.validation.{package}.{group.replace('-', '_')}")


def listing(checks: pd.DataFrame) -> Iterator[str]:
    """A line for each check, under its source."""
    yield f"  {'status':<10}{'expected':>13}{'obtained':>13}{'tolerance':>11}  quantity"
    for source, rows in checks.groupby("source", sort=False):
        yield str(source)
        for row in rows.itertuples():
            status = "FAIL" if row.status == "fail" else row.status
            yield (
                f"  {status:<10}{row.expected:>13.6g}{row.obtained:>13.6g}{row.tolerance:>11.3g} "
                f" {row.quantity}"
            )
            if isinstance(row.misprint, str):
                yield f"{'':<12}{row.misprint}"
