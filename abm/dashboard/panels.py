"""The run under Mesa's controls, and the estimate of extinction."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import solara
from mesa.visualization.solara_viz import ModelController
from mesa.visualization.utils import update_counter

from abm.dashboard.form import read_whole
from abm.dashboard.picture import Picture
from abm.dashboard.session import Plan, Playing, Watching, estimate_extinction
from abm.errors import InputError

T = TypeVar("T")

_DAYS_A_STEP = [1, 7, 28]


def attempt(work: Callable[[], T]) -> tuple[T | None, str]:
    """Its result, or else what the user has to mend."""
    try:
        return work(), ""
    except InputError as error:
        return None, str(error)
    except MemoryError:
        return None, "The machine ran out of memory. Lower the release, or the population."


@solara.component
def Simulator(plan: Plan) -> None:
    arguments: dict[str, Any] = solara.use_memo(lambda: {"plan": plan, "last_to_step": []}, [])
    model = solara.use_reactive(solara.use_memo(lambda: Playing(**arguments), []))
    picture = solara.use_memo(lambda: Picture(plan), [])
    pause_ms, stride = solara.use_reactive(30), solara.use_reactive(1)
    threaded = solara.use_reactive(False)
    solara.use_effect(lambda: lambda: model.value.retire(), [])
    with solara.Row(gap="24px", style="align-items: center; flex-wrap: wrap"):
        ModelController(
            model,
            model_parameters=arguments,
            play_interval=pause_ms,
            render_interval=stride,
            use_threads=threaded,
        )
        with solara.Div(style="width: 110px"):
            solara.Select("Days a step", _DAYS_A_STEP, stride)
    Today(model.value, picture, plan)


@solara.component
def Today(model: Playing, picture: Picture, plan: Plan) -> None:
    update_counter.get()
    days, by_site = model.so_far()
    day = int(days["day"][-1])
    solara.Text(
        f"Day {day} of {plan.setup.scenario.days}: {days['wild_females'][-1]:,} wild females "
        f"(mean field: {plan.twin['wild_females'][day]:,.0f}), {days['released_males'][-1]:,} "
        f"released males.{' The population is extinct.' if days['extinct'][-1] else ''}",
        style="font-size: 1.1rem",
    )
    solara.Image(picture.frame(days, by_site), width="100%", classes=["today"])


@solara.component
def Extinction(plan: Plan) -> None:
    replicates, set_replicates = solara.use_state("100")
    share, set_share = solara.use_state(0.0)
    (answer, problem), set_outcome = solara.use_state((None, ""))
    current = solara.use_reactive(None)

    def estimate(watching: Watching) -> None:
        def work() -> list[str]:
            count: Any = read_whole("Replicates", replicates)
            return estimate_extinction(plan, count, watching)

        try:
            set_outcome(attempt(work))
        except InterruptedError:
            return
        finally:
            if current.value is watching:
                current.set(None)

    def start() -> None:
        watching = Watching(lambda done: set_share(round(done, 2)))
        set_outcome((None, ""))
        set_share(0.0)
        current.set(watching)
        threading.Thread(target=estimate, args=[watching], daemon=True).start()

    def stop() -> None:
        if current.value:
            current.value.stopped = True
            current.set(None)

    solara.use_effect(lambda: stop, [])
    with solara.Row(gap="24px", style="align-items: center"):
        with solara.Div(style="width: 110px"):
            solara.InputText("Replicates", replicates, set_replicates, continuous_update=True)
        if current.value:
            solara.Button("Stop", stop, outlined=True)
        else:
            solara.Button("Estimate extinction", start, color="primary")
    if current.value:
        with solara.Div(classes=["estimating"]):
            solara.v.ProgressLinear(value=100 * share, height=10)
            solara.Text(f"{share:.0%} of the replicates are done.")
    if problem:
        solara.Error(problem)
    if answer:
        solara.Text(" ".join(answer), style="padding: 12px 16px; background: #eef6fb")
