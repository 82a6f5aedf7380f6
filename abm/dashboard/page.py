"""The page: a scenario and its changes on the left, and the run on the right."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import solara
import solara.lab

from abm.dashboard import form
from abm.dashboard.panels import Extinction, Simulator, attempt
from abm.dashboard.session import OPENING, Plan, make_plan
from abm.scenario.loader import load_scenario, presets
from abm.scenario.schema import Scenario
from abm.scenario.stored import portable_scenario
from abm.studies.options import choose_seed


@solara.component
def Page() -> None:
    opening = OPENING[0]
    opened, set_opened = solara.use_state((0, opening.setup.scenario))
    plan, set_plan = solara.use_state(opening)
    problem, set_problem = solara.use_state("")
    busy, set_busy = solara.use_state(False)

    def open_scenario(source: str) -> None:
        scenario, trouble = attempt(lambda: load_scenario(source.strip().strip("\"'")))
        set_problem(trouble)
        if scenario is not None:
            set_opened(lambda last: (last[0] + 1, scenario))

    solara.Title("mosquito-abm")
    with solara.Row(gap="24px", style="padding: 16px; flex-wrap: wrap; align-items: flex-start"):
        with solara.Column(gap="6px", style="width: 290px"):
            Chooser(opened[1].name, open_scenario)
            Editor(opened[1], plan, set_plan, set_problem, set_busy).key(f"editor {opened[0]}")
            name, content = solara.use_memo(lambda: portable_scenario(plan.setup.scenario), [plan])
            solara.FileDownload(content, name, label="Download the scenario")
        with solara.Column(gap="8px", style="flex: 1 1 600px; min-width: 0; max-width: 1250px"):
            scenario = plan.setup.scenario
            solara.Text(scenario.name, style="font-size: 1.4rem; font-weight: 600")
            solara.Text(scenario.description)
            with solara.Div(style="height: 4px"):
                solara.ProgressLinear(busy)
            if problem:
                solara.Error(f"{problem} What you see is the last scenario that worked.")
            Simulator(plan).key(f"simulator {id(plan)}")
            Extinction(plan).key(f"extinction {id(plan)}")
            for note in plan.setup.notes:
                solara.Warning(note, dense=True)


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
def Editor(
    base: Scenario,
    shown: Plan,
    on_plan: Callable[[Plan], None],
    on_problem: Callable[[str], None],
    on_busy: Callable[[bool], None],
) -> None:
    """A change takes effect on Enter, or on leaving the field."""
    fields = form.fields_of(base)
    typed, set_typed = solara.use_state(
        {each.label: each.given for each in fields} | {"Seed": str(shown.seed)}
    )
    placement, set_placement = solara.use_state(form.placement_of(base))

    def plan_of_fields() -> Plan:
        scenario = form.edited(base, typed, placement)
        seed: Any = form.read_whole("Seed", typed["Seed"])
        if scenario is shown.setup.scenario and seed == shown.seed:
            return shown
        return make_plan(scenario, choose_seed(seed))

    def apply() -> None:
        on_busy(True)
        plan, problem = attempt(plan_of_fields)
        if task.is_current():
            on_problem(problem)
            on_plan(plan or shown)
            on_busy(False)

    def choose_placement(label: str) -> None:
        _, first = form.MEASURES.get(form.PLACEMENTS.get(label, ""), ("", ""))
        set_placement((label, first))

    def text_field(label: str) -> None:
        solara.InputText(
            label, typed[label], lambda text: set_typed(lambda old: old | {label: text})
        )

    task = solara.lab.use_task(apply, dependencies=[typed, placement], prefer_threaded=True)
    for field in fields:
        text_field(field.label)
    if form.release_of(base) is not None:
        own = form.placement_of(base)[0]
        choices = list(dict.fromkeys([*[own] * (own == form.AS_GIVEN), *form.PLACEMENTS]))
        solara.Select("Placement", choices, placement[0], choose_placement)
        if measure := form.MEASURES.get(form.PLACEMENTS.get(placement[0], "")):
            solara.InputText(
                measure[0], placement[1], lambda text: set_placement((placement[0], text))
            )
    text_field("Seed")
