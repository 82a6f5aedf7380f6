"""The list of commands."""

from typing import Annotated

import typer

from abm.cli import checking, fitting, placing, questions, run, scenarios, showing

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    *(scenarios.presets, scenarios.init, scenarios.check, run.run),
    *(questions.extinction, questions.dose, questions.sweep, placing.place),
    *(showing.report, showing.app),
    *(checking.compare, checking.validate),
    *(fitting.observe, fitting.fit, fitting.sensitivity, fitting.fried, fitting.recapture),
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        import abm

        print(f"mosquito-abm {abm.__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Simulate mosquito genetic control, individual by individual.

    Start with: mosquito-abm run village-sit
    """
