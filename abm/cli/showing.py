"""The `report` and `app` commands."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from abm.cli import shared


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="The result folder of any study.")],
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Where to write it. Default: DIR/report.html.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace a file that is not a report.")] = False,
    as_json: shared.Json = False,
) -> None:
    """Write a result as one HTML file, to send or to print."""
    from abm.result import load_result
    from abm.tables.folder import REPORT

    path = load_result(folder).report(out or folder / REPORT, force=force)
    print(json.dumps({"out": str(path)}, indent=2) if as_json else f"Wrote {path}.")


def app(
    scenario: shared.ScenarioName = "village-sit",
    settings: shared.Settings = None,
    seed: shared.Seed = None,
    port: Annotated[
        int | None, Option(min=0, max=65535, help="Default: 8765, or another if that is in use.")
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the dashboard, which only this computer can reach."""
    from abm.cli.console import Notes
    from abm.dashboard.server import serve
    from abm.studies.options import choose_seed

    loaded = shared.read_scenario(scenario, settings)
    serve(loaded, choose_seed(seed), port, not no_browser, Notes())
