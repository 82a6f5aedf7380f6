"""The manual's examples work, and its links lead somewhere."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

import abm
from abm.studies.prepare import prepare
from tests.helpers import ROOT, command, serving

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [
        pytest.param(block, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, block in enumerate(pattern.findall(page.read_text(encoding="utf-8")))
    ]


@pytest.fixture(autouse=True)
def users_folder(tmp_path, write, monkeypatch):
    houses = (f"{145.7 + house % 5 / 5000},{-16.8 + house // 5 / 5000}\n" for house in range(20))
    write("houses.csv", "".join(houses))
    write(
        "town.toml",
        re.findall(r"```toml\n(.*?)```", (ROOT / "docs/placement.md").read_text(), re.DOTALL)[0],
    )
    days = "".join(
        f"2027-{1 + day // 28:02}-{1 + day % 28:02},26,{day % 5}\n" for day in range(336)
    )
    write("weather.csv", "date,temperature,rain\n" + days)
    write("traps.csv", "day,females,males\n" + "".join(f"{day},,\n" for day in range(7, 85, 7)))
    write(
        "recaptures.csv", "day,distance,marked,unmarked\n1,10,30,9\n1,40,9,7\n3,10,15,8\n3,40,6,9\n"
    )
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("block", blocks("console"))
def test_commands(block):
    for line in block.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line)
        assert program == "mosquito-abm"
        if arguments[0] == "app":
            with serving(*arguments) as (_, port):
                assert urllib.request.urlopen(f"http://127.0.0.1:{port}").status == 200
        else:
            done = command(*arguments)
            assert done.returncode == 0, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("block", blocks("sh"))
def test_commands_for_a_checkout(block, tmp_path, request):
    """In a copy. Pytest runs one file, since the whole suite would include this test."""
    checkout = shutil.copytree(ROOT, tmp_path / "checkout", ignore=shutil.ignore_patterns(".*"))
    if " DATA " in block:
        (checkout / "DATA").symlink_to(request.getfixturevalue("field_data") / "cairns")
    settings = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(checkout),
        "PYTEST_ADDOPTS": "tests/promises/test_surface.py",
        "NUMBA_BOUNDSCHECK": "0",
    }
    done = subprocess.run(
        ["sh", "-ec", block], cwd=checkout, env=settings, capture_output=True, text=True
    )
    # The benchmarks exit with 1 on a missed target, which is no matter for a test.
    assert done.returncode in (0, int("benchmarks" in block)), done.stdout + done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("block", blocks("python"))
def test_python(block, write):
    assert any(not name.startswith("_") for name in runpy.run_path(str(write("example.py", block))))


@pytest.mark.parametrize("block", blocks("csv"))
def test_cross_tables(block, write):
    strain = {"system": "table", "table": write("cross.csv", block), "wild": "ww", "released": "Dw"}
    scenario = abm.load_scenario(
        "mgdrive-aedes",
        {"strains.ridl": "none"} | {"strains.drive": strain, "releases.main.strain": "drive"},
    )
    assert "Dw" in prepare(scenario).biology.kinds.names


@pytest.mark.parametrize("block", blocks("toml"))
def test_scenarios(block, write):
    assert prepare(abm.load_scenario(write("example.toml", block))).arrivals


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_key_reference_is_current():
    generator = runpy.run_path(str(ROOT / "docs/generate.py"))
    assert generator["PAGE"].read_text(encoding="utf-8") == generator["page"]()
