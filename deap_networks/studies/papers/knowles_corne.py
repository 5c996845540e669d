"""Knowles and Corne's routing runs, test functions and remarks, and their claims.

The paper shows PAES's archive and the niched GA's last population, so the rules read the
``final_`` columns. Routing runs are graded against the pooled front of all of them. Its network is
not printed, and it prints no table of results.
"""

from __future__ import annotations

from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ... import algorithms, plots
from ...plots.style import figure_of, looks
from ...problems import functions, routing
from ...problems.routing.ledger import Ledger
from ..declaration import Claim, Paper, Parts, Trial, leads
from ..study import Study

PARETO: dict[str, Any] = {
    "paes": algorithms.paes,
    "npga": algorithms.npga,
    "paes 1+10": partial(algorithms.paes, lambda_=10),
    "paes 10+10": partial(algorithms.paes, mu=10),
    "archive of 50": partial(algorithms.paes, archive_size=50),
    "archive of 20": partial(algorithms.paes, archive_size=20),
    "accept undominated": partial(algorithms.paes, acceptance="undominated"),
    "accept dominating": partial(algorithms.paes, acceptance="dominating"),
}
LOCAL = ["hill_climbing", "annealing", "tabu", "es"]
_EA = partial(algorithms.ga, mu=50, mutpb=1.0, immigration=0, selection="tournament")
EAS: dict[str, Any] = {"mutation EA": partial(_EA, cxpb=0), "crossover EA": partial(_EA, cxpb=0.9)}
ON_FUNCTIONS: dict[str, Any] = {
    "paes": algorithms.paes,
    "npga": partial(algorithms.npga, mu=100),
    "strict paes": partial(algorithms.paes, acceptance="strict"),
}
RANGES = {"F2": (-0.5, 2.5), "F3": (0, 6), "F4": (-1.5, 1.5), "F5": (-15, 15)}
BINS = 30


@cache
def instance() -> routing.RoutingProblem:
    """30 nodes and 150 calls."""
    return routing.random_instance(seed=0)


def blend(problem: routing.RoutingProblem) -> list[float]:
    """Our weights: a third each, over the objective's value in the cheapest routing."""
    return [1 / (3 * value) for value in Ledger(problem).cheapest]


def run(problem: routing.RoutingProblem, seed: int, loop: str, max_evals: int) -> Any:
    """One run on the routing problem."""
    toolbox = routing.paper_toolbox(problem)
    if loop in PARETO:
        return PARETO[loop](toolbox, max_evals=max_evals, seed=seed)
    search = EAS.get(loop) or getattr(algorithms, loop)
    return search(toolbox, weights=blend(problem), max_evals=max_evals, seed=seed)


def run_function(name: str, seed: int, loop: str, max_evals: int) -> Any:
    """One run on a test function, where the niched GA has 100 individuals."""
    return ON_FUNCTIONS[loop](functions.toolbox(name), max_evals=max_evals, seed=seed)


def _blend_columns(study: Study, gap: float) -> dict[str, Any]:
    weights = blend(instance())
    curves = [(run.history[:, 0], run.history[:, 1:] @ weights) for _, run in study.outcomes()]
    finals = [values.min() for _, values in curves]
    return {
        "blend": finals,
        "bound": routing.weighted_bound(instance(), weights, gap=gap, max_seconds=60).lower,
        "pooled_reach": [when[values <= max(finals)].min() for when, values in curves],
    }


def _places(name: str, points: np.ndarray) -> np.ndarray:
    """Where along the optimal range the solutions with these points lie."""
    a, b = points.T
    if name == "F3":
        return np.where(np.isclose(1 + np.sqrt(b), a), 5 + np.sqrt(b), 5 - np.sqrt(b))
    if name == "F4":
        return (np.log1p(-a.clip(max=1 - 1e-16)) - np.log1p(-b.clip(max=1 - 1e-16))) / 8
    return (a - b + 4) / 4 if name == "F2" else a - b


def _function_columns(name: str, study: Study) -> dict[str, Any]:
    held = [run.final_front.points for _, run in study.outcomes()]
    columns: dict[str, Any] = {"mean_sum": [points.sum(axis=1).mean() for points in held]}
    if name in RANGES:
        counts = (np.histogram(_places(name, points), BINS, RANGES[name])[0] for points in held)
        columns["histogram"] = [" ".join(map(str, row)) for row in counts]
    return columns


def trials(size: str) -> list[Trial]:
    """Below full size there are fewer runs and evaluations, and the bound is looser."""
    runs, budget, gap = {
        "lab": (3, 1200, 0.3),
        "quick": (5, 6000, 0.05),
        "full": (20, 20_000, 0.01),
    }[size]

    def on_routing(loops: Any) -> dict[str, Any]:
        return {loop: partial(run, loop=loop, max_evals=budget) for loop in loops}

    pair = {
        loop: partial(run_function, loop=loop, max_evals=budget * 3 // 4) for loop in ON_FUNCTIONS
    }
    return [
        Trial("routing", "n30", instance, on_routing(PARETO), runs),
        Trial(
            "weighted sum",
            "n30",
            instance,
            on_routing([*LOCAL, *EAS]),
            runs,
            columns=partial(_blend_columns, gap=gap),
        ),
        *(
            Trial(
                "functions",
                name,
                partial(str, name),
                pair,
                runs,
                reference=functions.known_front,
                columns=partial(_function_columns, name),
            )
            for name in functions.FUNCTIONS
        ),
    ]


def _ahead(
    experiment: str,
    names: list[str],
    rivals: list[str],
    column: str,
    more: bool,
    runs: pd.DataFrame,
) -> Parts:
    for name in names:
        met, text = leads(runs[runs.experiment == experiment], name, rivals, column, more)
        yield met, f"{name}: {text}"


def _very_poor(runs: pd.DataFrame) -> Parts:
    table = runs[runs.experiment == "routing"]
    means = table.groupby("algorithm").final_hypervolume.mean()
    for rule in ("accept undominated", "accept dominating"):
        met, text = leads(table, "paes", [rule], "final_hypervolume")
        yield met and means[rule] < 0.9 * means["paes"], f"{text} for {rule}"


def _rarely_full(runs: pd.DataFrame) -> Parts:
    full = runs.final_points[(runs.experiment == "routing") & (runs.algorithm == "paes")] >= 90
    yield full.mean() <= 0.25, f"{full.sum()} of {len(full)} runs"


def _converge(runs: pd.DataFrame) -> Parts:
    table = runs[(runs.instance == "F1") & (runs.algorithm != "strict paes")]
    for name, values in table.groupby("algorithm").mean_sum:
        yield values.max() < 0.001, f"{name}: at most {values.max():.4f}"


def _competitive(runs: pd.DataFrame) -> Parts:
    for name in ("F2", "F3", "F4"):
        behind, text = leads(runs[runs.instance == name], "npga", ["paes"], "final_igd", False)
        yield not behind, f"{name}: the GA's {text}"


def _better_on_f5(runs: pd.DataFrame) -> Parts:
    for column, more in [("mean_sum", False), ("final_spread", True)]:
        met, text = leads(runs[runs.instance == "F5"], "paes", ["npga"], column, more)
        yield met, f"{column}: {text}"


def routing_table(runs: pd.DataFrame) -> pd.DataFrame:
    """PAES, its variants and the niched GA on the routing problem: means over the runs."""
    columns = ["final_points", "final_hypervolume", "hypervolume", "seconds"]
    return (
        runs[runs.experiment == "routing"].groupby("algorithm", sort=False)[columns].mean().round(3)
    )


def weighted_table(runs: pd.DataFrame) -> pd.DataFrame:
    """One weighted sum: the gap to the proven bound, and the evaluations to a common quality."""
    table = runs[runs.experiment == "weighted sum"].assign(gap=runs.blend / runs.bound - 1)
    return table.groupby("algorithm", sort=False)[["blend", "gap", "pooled_reach"]].mean().round(4)


def function_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The test functions: means over the runs, against the known fronts."""
    groups = runs[runs.experiment == "functions"].groupby(["instance", "algorithm"], sort=False)
    return (
        groups[["final_points", "final_hypervolume", "final_igd", "final_spread"]].mean().round(3)
    )


def figure_3(runs: pd.DataFrame) -> Figure:
    """The paper's Figure 3: the least cost that the first run found within each pair of limits."""
    budget = int(runs.evaluations[runs.experiment == "routing"].max())
    fronts = {loop: run(instance(), 0, loop, budget).final_front for loop in ("paes", "npga")}
    return plots.plot_surfaces(fronts, ["overload", "excess", "cost"])


def figures_5_to_8(runs: pd.DataFrame) -> Figure:
    """The paper's Figures 5 to 8: where the non-dominated solutions of all runs lie."""
    labels = {"F2": "x", "F3": "x", "F4": "(x1 - x2) / 2", "F5": "f51 - f52"}
    for ax, name in zip(plots.panels(4, (2.8, 2.7)), RANGES):
        for loop, look in looks(["paes", "npga"]).items():
            rows = runs.histogram[(runs.instance == name) & (runs.algorithm == loop)]
            counts = np.array([row.split() for row in rows], int).sum(axis=0)
            edges = np.linspace(*RANGES[name], BINS + 1)
            ax.stairs(counts, edges, label=loop, color=look["color"], ls=look["ls"], lw=1.5)
        ax.set(title=name, xlabel=labels[name], ylabel="solutions")
    ax.legend()
    return figure_of(ax)


_ROUTING, _WEIGHTED = partial(_ahead, "routing"), partial(_ahead, "weighted sum")
CLAIMS = [
    Claim(
        "PAES finds a better routing surface than the niched GA",
        "A rank test puts it ahead on hypervolume.",
        partial(_ROUTING, ["paes"], ["npga"], "final_hypervolume", True),
    ),
    Claim(
        "It takes less time",
        "A rank test puts it ahead on seconds.",
        partial(_ROUTING, ["paes"], ["npga"], "seconds", False),
    ),
    Claim(
        "Both simpler acceptance rules are very poor",
        "A rank test puts PAES ahead of each, whose mean hypervolume is under 90% of PAES's.",
        _very_poor,
    ),
    Claim(
        "An archive of 100 rarely fills",
        "At most a quarter of the runs end with 90 points or more.",
        _rarely_full,
    ),
    Claim(
        "An archive under 50 degrades PAES",
        "A rank test puts 100 ahead of 20 on the hypervolume of all that was met.",
        partial(_ROUTING, ["paes"], ["archive of 20"], "hypervolume", True),
    ),
    Claim(
        "On a weighted sum, local search needs fewer evaluations than the EAs",
        "For each of the four, a rank test with Holm's correction puts it ahead of both, on "
        "the evaluations to reach the worst run's final value.",
        partial(_WEIGHTED, LOCAL, list(EAS), "pooled_reach", False),
    ),
    Claim(
        "Tabu search is the most effective",
        "A rank test with Holm's correction puts it ahead of the other three, on the final value.",
        partial(_WEIGHTED, ["tabu"], ["hill_climbing", "annealing", "es"], "blend", False),
    ),
    Claim(
        "The one-gene crossover helps the EA",
        "A rank test puts it ahead of mutation alone, on the final value.",
        partial(_WEIGHTED, ["crossover EA"], ["mutation EA"], "blend", False),
    ),
    Claim("Both algorithms converge on F1", "Every run of each ends below 0.001.", _converge),
    Claim(
        "PAES covers F2 to F4 at least as well",
        "On none does a rank test put the niched GA ahead on IGD.",
        _competitive,
    ),
    Claim(
        "PAES does better on F5",
        "A rank test puts it ahead on the mean of f51 + f52, and on spread.",
        _better_on_f5,
    ),
]

PAPER = Paper(
    "knowles-corne",
    "Knowles and Corne: The Pareto Archived Evolution Strategy",
    trials,
    CLAIMS,
    tables={"routing": routing_table, "weighted-sum": weighted_table, "functions": function_table},
    figures={"figure-3": figure_3, "figures-5-to-8": figures_5_to_8},
    stored_columns=[
        *("points", "hypervolume"),
        *("final_points", "final_hypervolume", "final_igd", "final_spread"),
        *("blend", "bound", "pooled_reach", "mean_sum", "histogram"),
    ],
)
