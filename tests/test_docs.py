"""The manual's examples work, and its links lead somewhere."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import abm
from abm.studies.prepare import prepare

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [
        pytest.param(
            block,
            id=f"{page.stem}-{number}",
            marks=[pytest.mark.slow] * ("mosquito-abm place" in block),
        )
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
        done = subprocess.run(
            [sys.executable, "-m", "abm", *arguments], capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("block", blocks("python"))
def test_python(block, write):
    assert "abm" in runpy.run_path(str(write("example.py", block)))


@pytest.mark.parametrize("block", blocks("toml"))
def test_scenarios(block, write):
    assert prepare(abm.load_scenario(write("example.toml", block))).arrivals


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_key_reference_is_current():
    generator = runpy.run_path(str(ROOT / "docs/generate.py"))
    assert generator["PAGE"].read_text(encoding="utf-8") == generator["page"]()
