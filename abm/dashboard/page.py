"""The page: a scenario and its changes on the left, and the run on the right."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import solara
import solara.lab

from abm.dashboard import form
from abm.dashboard.panels import Extinction, Simulator, attempt
from abm.dashboard.session import OPENING, Plan, make_plan
from abm.scenario.loader import load_scenario, presets
from abm.scenario.stored import portable_scenario, true_description
from abm.studies.options import choose_seed


@solara.component
def Page() -> None:
    opening = OPENING[0]
    entered, set_entered = solara.use_state(form.Form.of(opening.setup.scenario, str(opening.seed)))
    plan, set_plan = solara.use_state(opening)
    problem, set_problem = solara.use_state("")
    replicates = solara.use_reactive("100")

    def open_scenario(source: str) -> None:
        scenario, trouble = attempt(lambda: load_scenario(source.strip().strip("\"'")))
        set_problem(trouble)
        if scenario is not None:
            set_entered(form.Form.of(scenario, entered.seed))

    def apply() -> None:
        made, trouble = attempt(lambda: plan_for(entered, plan))
        # A slow plan must not replace the one for a later entry.
        if planning.is_current():
            set_problem(trouble)
            if made:
                set_plan(made)

    planning = solara.lab.use_task(apply, dependencies=[entered], prefer_threaded=True)
    solara.Title("mosquito-abm")
    with solara.Row(gap="24px", style="padding: 16px; flex-wrap: wrap; align-items: flex-start"):
        with solara.Column(gap="6px", style="width: 290px"):
            Chooser(entered.scenario.name, open_scenario)
            Editor(entered, set_entered).key(f"editor {id(entered.scenario)}")
            name, content = solara.use_memo(lambda: portable_scenario(plan.setup.scenario), [plan])
            solara.FileDownload(content, name, label="Download the scenario")
        with solara.Column(gap="8px", style="flex: 1 1 600px; min-width: 0; max-width: 1250px"):
            scenario = plan.setup.scenario
            solara.Text(scenario.name, style="font-size: 1.4rem; font-weight: 600")
            solara.Text(solara.use_memo(lambda: true_description(scenario), [plan]))
            with solara.Div(style="height: 4px"):
                solara.ProgressLinear(planning.pending)
            if planning.error:
                solara.Error(f"That change met a fault in mosquito-abm: {planning.exception!r}")
            elif problem:
                solara.Error(f"{problem} What you see is the last scenario that worked.")
            Simulator(plan).key(f"simulator {id(plan)}")
            Extinction(plan, replicates).key(f"extinction {id(plan)}")
            for note in plan.setup.notes:
                solara.Warning(note, dense=True)


def plan_for(entered: form.Form, shown: Plan) -> Plan:
    scenario = form.edited(entered)
    seed: Any = form.read_whole("Seed", entered.seed)
    if scenario is shown.setup.scenario and seed == shown.seed:
        return shown
    return make_plan(scenario, choose_seed(seed))


@solara.component
def Chooser(name: str, on_choice: Callable[[str], None]) -> None:
    known = solara.use_memo(lambda: list(presets()), [])
    nearby = sorted(path.name for path in Path().glob("*.toml") if path.name != "pyproject.toml")
    path, set_path = solara.use_state("")
    chosen = next((each for each in (f"{name}.toml", name) if each in (*nearby, *known)), None)
    solara.Select("Preset, or file in this folder", [*nearby, *known], chosen, on_choice)
    with solara.Row(style="align-items: center"):
        solara.InputText("Or a scenario's path", path, set_path, continuous_update=True)
        solara.Button("Open", lambda: on_choice(path), disabled=not path.strip(), outlined=True)


@solara.component
def Editor(entered: form.Form, update: Callable[[Callable[[form.Form], form.Form]], None]) -> None:
    """A change takes effect on Enter, or on leaving the field."""
    placement, measure = entered.placement

    def change(**parts: Any) -> None:
        update(lambda old: replace(old, **parts))

    def text_field(label: str) -> None:
        def enter(text: str) -> None:
            update(lambda old: replace(old, typed={**old.typed, label: text}))

        solara.InputText(label, entered.typed[label], enter)

    def choose_placement(label: str) -> None:
        _, first = form.MEASURES.get(form.PLACEMENTS.get(label, ""), ("", ""))
        change(placement=(label, first))

    for label in entered.typed:
        text_field(label)
    if form.release_of(entered.scenario) is not None:
        own = form.placement_of(entered.scenario)[0]
        choices = [*[own] * (own == form.AS_GIVEN), *form.PLACEMENTS]
        solara.Select("Placement", choices, placement, choose_placement)
        if needed := form.MEASURES.get(form.PLACEMENTS.get(placement, "")):
            solara.InputText(needed[0], measure, lambda text: change(placement=(placement, text)))
    solara.InputText("Seed", entered.seed, lambda text: change(seed=text)).key("seed")
