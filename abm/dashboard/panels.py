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
from abm.studies.headline import SHARES

T = TypeVar("T")

_DAYS_A_STEP = [1, 7, 28]


def attempt(work: Callable[[], T]) -> tuple[T | None, str]:
    """Its result, or else what the user has to mend."""
    try:
        return work(), ""
    except InputError as error:
        return None, str(error)
    except MemoryError:
        return (None, "The machine ran out of memory. Lower the release, or the population.")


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
    today = {name: values[-1] for name, values in days.items()}
    solara.Text(_status(today, plan), style="font-size: 1.1rem")
    solara.Image(picture.frame(days, by_site), width="100%", classes=["today"])


def _status(today: dict[str, float], plan: Plan) -> str:
    day = int(today["day"])
    words = (
        f"Day {day} of {plan.setup.scenario.days}: {today['wild_females']:,} wild females "
        f"(mean field: {plan.twin['wild_females'][day]:,.0f})"
    )
    for sex in ("males", "females"):
        if plan.twin[f"released_{sex}"].any():
            words += f", {today[f'released_{sex}']:,} released {sex}"
    for share, name in SHARES.items():
        if today.get(share, -1) >= 0:
            words += f". {name} is {today[share]:.2f}"
    return words + (". The population is extinct." if today["extinct"] else ".")


@solara.component
def Extinction(plan: Plan, replicates: solara.Reactive[str]) -> None:
    share, set_share = solara.use_state(0.0)
    (answer, problem), set_outcome = solara.use_state((None, ""))
    current = solara.use_reactive(None)

    def estimate(watching: Watching, typed: str) -> None:
        def work() -> list[str]:
            count: Any = read_whole("Replicates", typed)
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
        threading.Thread(target=estimate, args=[watching, replicates.value], daemon=True).start()

    def stop() -> None:
        if current.value:
            current.value.stopped = True
            current.set(None)

    solara.use_effect(lambda: stop, [])
    with solara.Row(gap="24px", style="align-items: center"):
        with solara.Div(style="width: 110px"):
            solara.InputText("Replicates", replicates, continuous_update=True)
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
