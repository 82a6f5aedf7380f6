import json
import re
import shutil

import pytest

import abm
from tests.helpers import FORMAT_1, STUDIES, command

NASTY = "<img src=x onerror=alert(1)></title>{{7*7}}$\\frac{$"


@pytest.mark.parametrize("study", STUDIES)
def test_the_answer_comes_first_and_everything_is_inside(study, page, tmp_path):
    result = abm.load_result(FORMAT_1 / study)
    page.goto(result.report(tmp_path / "report.html").as_uri())
    first = page.locator("#answer > :first-child")
    assert first.inner_text() == result.answer[0]
    assert study == "validate" or re.search(r"(95% interval|90%)", result.answer[0])
    assert first.bounding_box()["y"] < 200
    sections = page.eval_on_selector_all("section", "all => all.map(each => each.id)")
    assert sections == ["answer", "results", *["assumptions"] * (study != "validate"), "method"]
    widths = page.eval_on_selector_all("img", "all => all.map(each => each.naturalWidth)")
    assert len(widths) == len(list((FORMAT_1 / study).glob("*.png")))
    assert min(widths) > 400
    method = page.inner_text("#method")
    assert f"Seed\t{result.seed}" in method
    assert f"mosquito-abm {result.version}" in method
    assert page.locator("script, link, [href], [src]:not([src^='data:'])").count() == 0


def test_it_fits_paper_and_a_phone(page, tmp_path):
    page.goto(abm.load_result(FORMAT_1 / "place").report(tmp_path / "report.html").as_uri())
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 6
    for media, width in (("print", 660), ("screen", 360)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_no_number_breaks_across_lines(page, tmp_path):
    page.goto(abm.load_result(FORMAT_1 / "dose").report(tmp_path / "report.html").as_uri())
    numbers = page.locator("td").filter(has_text=re.compile(r"^[\d.,e-]+$"))
    assert max(map(len, numbers.all_inner_texts())) >= 10
    count_lines = """cells => cells.map(cell => {
        const text = document.createRange();
        text.selectNodeContents(cell);
        return text.getClientRects().length;
    })"""
    for media, width in (("screen", 1400), ("print", 660), ("screen", 360)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        assert set(numbers.evaluate_all(count_lines)) == {1}


@pytest.mark.parametrize("study", ["run", "dose", "sweep"])
def test_users_text_stays_text(study, page, tmp_path, write):
    keys = {"days": 30, "scale": 0.05, "description": NASTY, "strains.ridl": "none"}
    keys |= {"strains": {NASTY: {"system": "sit"}}, "releases.main": "none"}
    keys |= {"releases": {NASTY: {"strain": NASTY, "count": 500, "every": 7}}}
    keys["landscape.sites"] = write("<b>&.csv", f"name,x,y\n{NASTY},0,0\nb,10,0\n")
    scenario = abm.load_scenario("mgdrive-aedes", keys)
    scenario._name = NASTY
    result = {
        "run": lambda: abm.run(scenario, replicates=2),
        "dose": lambda: abm.dose(scenario, release=NASTY, probability=0.5, replicates=20),
        "sweep": lambda: abm.sweep(scenario, {"description": [NASTY, "b"]}, replicates=2),
    }[study]()
    page.goto(result.report(tmp_path / "report.html").as_uri())
    assert page.title().startswith(NASTY)
    assert page.inner_text("#assumptions").count(NASTY) >= 4
    assert page.locator("b, img:not([src^='data:'])").count() == 0
    assert "<img" not in result._repr_html_()


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FORMAT_1 / "extinction", tmp_path / "result")


def test_the_command_replaces_only_its_own_reports(folder, write):
    for _ in range(2):
        assert json.loads(command("report", folder, "--json").stdout) == {
            "out": str(folder / "report.html")
        }
    mine = write("mine.html", "notes")
    refused = command("report", folder, "--out", mine)
    assert (refused.returncode, mine.read_text()) == (2, "notes")
    assert "--force" in refused.stderr


def test_a_new_result_takes_the_old_report_away(folder):
    result = abm.load_result(folder)
    result.report(folder / "report.html")
    result.save(folder, force=True)
    assert not (folder / "report.html").exists()


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("curve.csv", ",", ";", "have been changed"),
        ("summary.json", '"event"', '"what"', "have been changed"),
        ("summary.json", '"answer": [', '"answer": [1,', "answer should be a list of text"),
        ("summary.json", "{", "", "no readable summary.json"),
    ],
)
def test_an_edited_folder_is_named(folder, file, old, new, words):
    (folder / file).write_text((folder / file).read_text().replace(old, new))
    with pytest.raises(abm.InputError, match=words):
        abm.load_result(folder).report(folder / "report.html")
