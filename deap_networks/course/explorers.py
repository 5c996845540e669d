"""Pictures with controls. Each also shows as a still picture where no kernel is running."""

from __future__ import annotations

import inspect
import io
import os
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from deap import tools

from .. import algorithms, plots
from ..errors import InputError, check_count
from ..pareto import Front
from ..pareto.dominance import violation_of
from ..plots.style import figure_of, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Explorer:
    """A picture that is drawn again whenever one of its `controls` moves."""

    def __init__(self, draw: Callable[..., Figure], controls: dict[str, Any]) -> None:
        import ipywidgets

        self._draw, self.controls = draw, controls
        self.image = ipywidgets.Image(format="png", layout={"max_width": "100%"})
        row = ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
        self.widget = ipywidgets.VBox([row, self.image])
        for control in controls.values():
            control.observe(self._redraw, "value")
        self._redraw()

    def _redraw(self, _: Any = None) -> None:
        import matplotlib.pyplot as plt

        figure = self._draw(**{name: control.value for name, control in self.controls.items()})
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=90)
        plt.close(figure)
        self.image.value = picture.getvalue()

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """A stored notebook keeps no widget, which would show as an error without its kernel."""
        live = {} if os.environ.get("DEAP_NETWORKS_STILL") else self.widget._repr_mimebundle_()
        return live | {"image/png": bytes(self.image.value), "text/plain": "<Explorer>"}


def _slider(name: str, value: float, low: float, high: float, step: float = 1) -> Any:
    try:
        import ipywidgets
    except ImportError:
        raise InputError(
            'the explorers need ipywidgets: pip install "deap-networks[lab]"'
        ) from None
    kind = ipywidgets.IntSlider if isinstance(step, int) else ipywidgets.FloatSlider
    return kind(value, min=low, max=high, step=step, description=name, continuous_update=False)


def _point(front: Front, row: int) -> str:
    return ", ".join(
        f"{name} {value:.7g}" for name, value in zip(front.objectives, front.points[row])
    )


def _flat(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first two objectives, as `plot_front` places them."""
    return points[:, 0], points[:, 1] if points.shape[1] > 1 else 0 * points[:, 0]


def explore_front(problem: Any, front: Any) -> Explorer:
    """Pick a point of a front, or of a result's front, and see that solution on the network."""
    front = getattr(front, "front", front)

    def draw(point: int) -> Figure:
        left, right = plots.panels(2, (5, 4))
        plots.plot_front(front, ax=left, objectives=front.objectives[:3])
        left.scatter(
            *_flat(front.points[[point]]), s=260, facecolors="none", edgecolors="black", lw=2
        )
        left.set_title(plain(_point(front, point)), fontsize="medium")
        return figure_of(plots.plot_solution(problem, front.solutions[point], ax=right))

    return Explorer(draw, {"point": _slider("point", front.knee_index(), 0, len(front) - 1)})


def explore_run(
    problem: Any,
    toolbox: Any,
    loop: Callable[..., algorithms.Result] = algorithms.nsga2,
    *,
    reference: Front | None = None,
    ngen: int = 40,
    seed: int = 1,
) -> Explorer:
    """Step through a run's generations, and run it again with another size or other rates.

    The picture shows the first two objectives, and the knee of the population on the network.
    """
    ngen, defaults = check_count("ngen", ngen), inspect.signature(loop).parameters

    @lru_cache(maxsize=8)
    def run(**settings: Any) -> algorithms.Result:
        stats = tools.Statistics()
        stats.register("members", lambda members: [m for m in members if violation_of(m) <= 0])
        return loop(toolbox, ngen=ngen, seed=seed, stats=stats, **settings)

    def draw(generation: int, **settings: Any) -> Figure:
        result, (left, right) = run(**settings), plots.panels(2, (5, 4))
        log = result.logbook[min(generation, len(result.logbook) - 1)]
        met, members = result.front_at(log["evals"]), log["members"]
        plots.plot_front({"best met": met}, reference, ax=left, objectives=met.objectives[:2])
        held = problem.front(
            np.reshape([m.fitness.values for m in members], (-1, len(met.objectives))), members
        )
        if members:
            left.scatter(
                *_flat(np.array([m.fitness.values for m in members])),
                marker="x",
                color="0.4",
                s=18,
                label="population",
            )
        left.set_title(f"generation {log['gen']}, {log['evals']:,} evaluations", fontsize="medium")
        left.legend(fontsize="small")
        knee = toolbox.decode(held.knee()) if members else None
        title = _point(held, held.knee_index()) if members else "nothing feasible yet"
        return figure_of(plots.plot_solution(problem, knee, ax=right, title=title))

    controls = {"generation": _slider("generation", ngen // 4, 0, ngen)}
    controls["mu"] = _slider(
        "mu", min(defaults["mu"].default, 50) if "mu" in defaults else 50, 1, 200
    )
    for rate in ("cxpb", "mutpb"):
        if rate in defaults:
            controls[rate] = _slider(rate, defaults[rate].default, 0, 1, 0.05)
    return Explorer(draw, controls)
