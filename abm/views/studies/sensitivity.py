"""Keys by their effect."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from abm.studies.outcome import Outcome
from abm.views import style


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    indices, measured = outcome.tables["indices"], outcome.summary["quantity"].replace("_", " ")
    if "mu_star" in indices:
        ax.barh(
            indices.index,
            indices["mu_star"],
            0.6,
            xerr=indices["mu_star_error"],
            color=style.BLUE,
            label="μ*",
        )
        ax.axvline(
            indices["noise_floor"][0], color="black", linestyle="--", lw=1, label="Chance alone"
        )
        ax.set_xlabel(f"Mean absolute change across the key's range ({measured})")
    else:
        for shift, name, colour in (
            (-0.2, "total", style.BLUE),
            (0.2, "first_order", style.ORANGE),
        ):
            label = name.replace("_", " ").capitalize()
            ax.barh(
                indices.index + shift,
                indices[name],
                0.4,
                xerr=indices[f"{name}_error"],
                color=colour,
                label=label,
            )
        ax.set_xlabel(f"Share of the variance in {measured}, chance aside")
    ax.set_yticks(indices.index, indices["key"], parse_math=False)
    ax.yaxis.set_inverted(True)
    ax.legend(frameon=False, fontsize="small")
    style.tidy(ax)


def figures(outcome: Outcome) -> dict[str, Figure]:
    return {"plot": style.single(outcome.summary["scenario"], lambda ax: draw(ax, outcome, None))}
