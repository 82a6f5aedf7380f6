"""Fresh installs, used outside the checkout. PYTHON chooses their interpreter."""

import os
import shlex
import subprocess
import sys

import pytest
import typer
from playwright.sync_api import expect

from abm.cli.app import app
from tests.helpers import FORMAT_1, ROOT, STUDIES, arguments_of, command, serving

pytestmark = pytest.mark.slow

FROM_EXTRAS = {"app": "app", "sensitivity": "fit", "abc": "fit", "scheduler": "cluster"}
USES = {study: [*arguments_of(study), "--out", study, "--force"] for study in STUDIES} | {
    "presets": ["presets"],
    "init": ["init", "town-sit"],
    "check": ["check", "town-sit.toml"],
    "report": ["report", "run"],
    "fried": shlex.split("fried --wild 45 50 --sterile 1 50 --mixed 19 50 --ratio 5"),
    "recapture": ["recapture", "recaptures.csv", "--released", 100],
    "app": ["app"],
    "abc": [*arguments_of("fit"), "--method", "abc"],
    "scheduler": [*arguments_of("extinction"), "--scheduler", "tcp://127.0.0.1:1"],
}


def install(source, folder):
    """The command, from the wheel or the last commit, with no extra."""
    python = folder / "venv" / "bin" / "python"
    subprocess.run([os.environ.get("PYTHON", sys.executable), "-m", "venv", "venv"], check=True)
    what = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([python, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT], check=True)
        (what,) = folder.glob("*.whl")
    subprocess.run([python, "-m", "pip", "install", "--quiet", what], check=True)
    return [str(python.with_name("mosquito-abm"))]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_every_command_runs_or_names_its_extra(source, tmp_path, monkeypatch, write, page):
    assert set(typer.main.get_command(app).commands) <= set(USES)
    monkeypatch.chdir(tmp_path)
    write("recaptures.csv", "day,marked\n1,30\n2,20\n3,15\n")
    program, mends = install(source, tmp_path), set()
    for name, arguments in USES.items():
        done = command(*arguments, program=program)
        assert done.returncode == 2 * (name in FROM_EXTRAS), done.stderr
        if name in FROM_EXTRAS:
            assert f"mosquito-abm[{FROM_EXTRAS[name]}]" in done.stderr
            mends.add(done.stderr.partition("Run: ")[2])
    for mend in mends:
        subprocess.run([*shlex.split(mend), "--quiet"], check=True)
    assert command(*USES["sensitivity"], program=program).returncode == 0
    with serving("app", str(FORMAT_1 / "run"), program=program) as (_, port):
        page.goto(f"http://127.0.0.1:{port}")
        for button, day in (("Step", 1), ("Reset", 0), ("▶", 40)):
            page.get_by_role("button", name=button, exact=True).click()
            expect(page.get_by_text(f"Day {day} of 40")).to_be_visible()
