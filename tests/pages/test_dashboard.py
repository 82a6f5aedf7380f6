"""The dashboard as a user meets it: the command, and a browser."""

import http.client
import re
import socket
import zipfile
from contextlib import closing

import psutil
import pytest
from playwright.sync_api import expect

import abm
from tests.helpers import command, serving

NASTY = "<img src=x onerror=alert(1)> {{ 7 * 7 }}"


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with serving("app", "town-sit", "--set", "landscape.houses=1000", "--seed", "1") as served:
        yield served


@pytest.fixture
def app(server, page):
    page.goto(f"http://127.0.0.1:{server[1]}")
    expect(status(page)).to_contain_text("Day 0 of 365")
    return page


def status(page):
    return page.get_by_text(re.compile(r"^Day \d+ of"))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def enter(page, label, text):
    page.get_by_label(label).fill(text)
    page.get_by_label(label).press("Enter")


def choose(page, label, option):
    page.locator(".v-select", has_text=label).click()
    page.get_by_role("option", name=option, exact=True).click()


def download(page, folder):
    with page.expect_download() as waiting:
        page.get_by_role("button", name="Download the scenario").click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def test_play_step_and_reset_give_the_numbers_of_a_run(app):
    keys = {"landscape.houses": 1000}
    females = abm.run("town-sit", overrides=keys, replicates=1, seed=1).daily.wild_females
    first = app.locator("img.today").get_attribute("src")
    for _ in range(2):
        press(app, "Step")
        expect(status(app)).to_contain_text(f"Day 1 of 365: {females[1]:,} wild")
        expect(app.locator("img.today")).not_to_have_attribute("src", first)
        press(app, "▶")
        expect(status(app)).to_contain_text(re.compile(r"Day [2-9]\d"))
        press(app, "Reset")
        expect(status(app)).to_contain_text(f"Day 0 of 365: {females[0]:,} wild")
    choose(app, "Days a step", "28")
    press(app, "▶")
    expect(status(app)).to_contain_text(f"Day 365 of 365: {females[365]:,} wild")


def test_changes_bad_values_and_the_download(app, tmp_path):
    press(app, "Step")
    for label, text, words in (
        ("Release size", "-3", "releases.main.ratio"),
        ("Release size", "many", "'many' is not a number"),
        ("Release size", "1,500", "could be 1500 or 1.5"),
    ):
        enter(app, label, text)
        expect(app.get_by_role("alert").first).to_contain_text(words)
        expect(status(app)).to_contain_text("Day 1 of")
    press(app, "Reset")
    expect(status(app)).to_contain_text("Day 0 of")
    for label, text in (
        ("Release size", "2,5"),
        ("Interval", "7"),
        ("Competitiveness", "0.25"),
        ("Immigration", "3"),
    ):
        enter(app, label, text)
    choose(app, "Placement", "Random sites")
    enter(app, "Number of sites", "0")
    expect(app.get_by_role("alert").first).to_contain_text("random")
    enter(app, "Number of sites", "12")
    expect(app.get_by_text("the last scenario that worked")).to_have_count(0)
    scenario = abm.load_scenario(download(app, tmp_path))
    release = scenario.releases["main"]
    assert (release.ratio, release.every, release.where.random) == (2.5, 7, 12)
    assert (scenario.strains["sterile"].competitiveness, scenario.immigration.mated_females) == (
        0.25,
        3,
    )
    daily = abm.run(scenario, replicates=1, seed=1).daily
    choose(app, "Days a step", "28")
    press(app, "Step")
    expect(status(app)).to_contain_text(f"Day 28 of 365: {daily.wild_females[28]:,} wild")


def test_opening_scenarios_and_estimating_extinction(app, tmp_path, write):
    enter(app, "Replicates", "0")
    press(app, "Estimate extinction")
    expect(app.get_by_text("replicates should be a whole number")).to_be_visible()
    enter(app, "Replicates", "5000")
    press(app, "Estimate extinction")
    expect(app.locator(".estimating").get_by_role("progressbar")).to_be_visible()
    press(app, "Step")
    expect(status(app)).to_contain_text("Day 1 of")
    press(app, "Stop")
    expect(app.locator(".estimating")).to_have_count(0)

    choose(app, "Preset", "esteva-yang-2005")
    expect(app.get_by_label("Release size (number a day)")).to_be_visible()
    app.get_by_label("path").fill("missing.toml")
    press(app, "Open")
    expect(app.get_by_text("there is no file missing.toml")).to_be_visible()
    write("houses.csv", "x,y\n0,0\n20,0\n0,20\n")
    text = (
        f'extends = "village-sit"\ndescription = "{NASTY}"\ndays = 90\nlandscape.sites ='
        ' "houses.csv"'
    )
    app.get_by_label("path").fill(str(write("mine.toml", text)))
    press(app, "Open")
    expect(status(app)).to_contain_text("Day 0 of 90")
    expect(app.get_by_text(NASTY)).to_be_visible()
    expect(app.get_by_label("Replicates")).to_have_value("5000")
    enter(app, "Replicates", "100")
    press(app, "Estimate extinction")
    answer = abm.extinction(tmp_path / "mine.toml", replicates=100, seed=1).answer[0]
    expect(app.get_by_text(answer)).to_be_visible()
    with zipfile.ZipFile(download(app, tmp_path)) as archive:
        assert archive.namelist() == ["mine.toml", "inputs/houses.csv"]


def test_only_this_computers_own_pages_are_served(server):
    process, port = server
    listening = [
        each.laddr
        for each in psutil.Process(process.pid).net_connections()
        if each.status == "LISTEN"
    ]
    assert listening == [("127.0.0.1", port)]
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="
    for path, headers, expected in (
        ("/", {}, 200),
        ("/", {"Host": f"elsewhere.invalid:{port}"}, 403),
        ("/jupyter/api/kernels/1/channels", upgrade | {"Origin": "http://elsewhere.invalid"}, 403),
    ):
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request("GET", path, headers=headers)
            assert connection.getresponse().status == expected


def test_a_port_in_use_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("app", "--no-browser", "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "Choose another --port" in done.stderr
