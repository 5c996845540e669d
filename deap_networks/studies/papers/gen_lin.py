"""Gen and Lin's Tables 1 to 4 and Figure 5, and their claims.

The paper grades every point that a run met, so the rules read the plain columns. Those that start
with ``pooled_`` are graded its way, against the pooled front of all runs. Its networks are not
printed; ours have its sizes.
"""

from __future__ import annotations

from functools import cache, partial
from itertools import permutations
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ... import algorithms, plots
from ...pareto import Front, indicators
from ...plots.style import figure_of
from ...problems import flows, paths
from ..declaration import Claim, Paper, Parts, Trial, leads
from ..study import Study, pooled

PATH_SIZES = [(20, 49), (80, 120), (80, 632), (160, 2544), (320, 1845), (320, 10208)]
FLOW_ARCS = (49, 56)
LOOPS = ["awga", "rwga", "spea", "nsga2"]
RATES = {"mu": 20, "cxpb": 0.7, "mutpb": 0.5}
KEYS = ["experiment", "instance", "algorithm"]


def path_instance(nodes: int, arcs: int) -> paths.PathProblem:
    """A network of one of Table 1's sizes, with one cost."""
    graph = paths.random_instance(nodes, arcs / (nodes * (nodes - 1)), seed=arcs).graph
    return paths.PathProblem(graph, 1, nodes, minimize="a")


@cache
def flow_instance(arcs: int) -> flows.FlowProblem:
    """One of the two networks of 25 nodes."""
    return flows.random_instance(25, arcs, seed=arcs)


def dijkstra(problem: paths.PathProblem) -> Front:
    """The optimum."""
    least = nx.dijkstra_path_length(problem.graph, problem.source, problem.target, "a")
    return problem.front([[least]], [None], proven=True, method="Dijkstra")


def priority(problem: paths.PathProblem, seed: int) -> algorithms.Result:
    """The paper's GA for shortest paths."""
    return algorithms.ga(paths.priority_toolbox(problem), seed=seed)


def ahn(problem: paths.PathProblem, seed: int) -> algorithms.Result:
    """Its rival, with the same population and rates."""
    toolbox = paths.ahn_toolbox(problem)
    return algorithms.ga(toolbox, selection="tournament", immigration=0, seed=seed)


def run(problem: flows.FlowProblem, seed: int, loop: str, max_evals: int = 5000) -> Any:
    """One run on flows. All four loops get the paper's rates and immigration."""
    settings = RATES | {"immigration": 0.15, "max_evals": max_evals, "seed": seed}
    return getattr(algorithms, loop)(flows.paper_toolbox(problem), **settings)


def every_permutation(problem: flows.FlowProblem, seed: int) -> Front:
    """The front of all that the encoding can reach, with the empty flow for free."""
    toolbox, points = flows.paper_toolbox(problem), {(0.0, 0.0)}
    for priorities in permutations(range(len(problem.graph))):
        points.update(map(tuple, toolbox.points(priorities).tolist()))
    return problem.front(list(points), [None] * len(points))


def _path_columns(study: Study) -> dict[str, Any]:
    runs = [outcome for _, outcome in study.outcomes()]
    return {
        "optimum": study.reference.points[0, 0],
        "best": [outcome.front.points[0, 0] for outcome in runs],
        "best_at": [outcome.history[-1, 0] for outcome in runs],
    }


def _flow_columns(study: Study) -> dict[str, Any]:
    truth, fronts = study.reference, [outcome.front for _, outcome in study.outcomes()]
    pool, costs = pooled(iter(fronts)).points * truth.signs, [f.points * f.signs for f in fronts]
    return {
        "exact_points": len(truth.grading_points()),
        "corners_found": [indicators.found(front.points, truth.points) for front in fronts],
        "pooled_d1r": [indicators.d1r(points, pool) for points in costs],
        "pooled_nondominated": [indicators.nondominated_ratio(points, pool) for points in costs],
    }


def trials(size: str) -> list[Trial]:
    """The paper gives 20 runs for Table 1, and we take the same for the others."""
    runs, max_evals = {"lab": (3, 1000), "quick": (8, 5000), "full": (20, 5000)}[size]
    rivals = {"priority": priority, "ahn": ahn}
    loops = {loop: partial(run, loop=loop, max_evals=max_evals) for loop in LOOPS}
    by_dijkstra: dict[str, Any] = {"reference": dijkstra, "columns": _path_columns}
    by_curve: dict[str, Any] = {"reference": flows.exact_front, "columns": _flow_columns}
    small = [partial(flows.random_instance, 7, 12, seed=seed) for seed in range(5)]
    return [
        *(
            Trial("paths", f"n{n}-a{m}", partial(path_instance, n, m), rivals, runs, **by_dijkstra)
            for n, m in PATH_SIZES
        ),
        *(
            Trial("flows", f"n25-a{m}", partial(flow_instance, m), loops, runs, **by_curve)
            for m in FLOW_ARCS
        ),
        *(
            Trial(
                "reach", f"n7-{i}", build, {"every permutation": every_permutation}, 1, **by_curve
            )
            for i, build in enumerate(small)
        ),
    ]


def _instances(runs: pd.DataFrame, experiment: str) -> list[tuple[Any, pd.DataFrame]]:
    return list(runs[runs.experiment == experiment].groupby("instance", sort=False))


def _always_optimal(runs: pd.DataFrame) -> Parts:
    for name, table in _instances(runs, "paths"):
        hits = table.found[table.algorithm == "priority"]
        yield bool(hits.min() == 1), f"{name}: {hits.sum():.0f} of {len(hits)}"


def _ahead(
    experiment: str, names: list[str], column: str, more: bool, which: slice, runs: pd.DataFrame
) -> Parts:
    for name, table in _instances(runs, experiment)[which]:
        met, text = leads(table, names[0], names[1:], column, more)
        yield met, f"{name}: {text}"


def _all_reachable(runs: pd.DataFrame) -> Parts:
    table = runs[runs.experiment == "reach"]
    for column, what in [("corners_found", "corners"), ("found", "whole-number points")]:
        whole = (table[column] == 1).sum()
        text = f"{table[column].mean():.0%} of the {what}, all of them on {whole} of {len(table)}"
        yield whole == len(table), text


def table_1(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 1: the mean cost over the runs, and the evaluations that it took to reach."""
    columns = ["optimum", "best", "found", "best_at", "seconds"]
    table = runs[runs.experiment == "paths"].groupby(KEYS, sort=False)[columns].mean()
    published = PAPER.published().set_index(KEYS)
    table["gap"] = table.best / table.optimum - 1
    table["published_gap"] = published.best / published.optimum - 1
    return table.round(3).droplevel("experiment")


def tables_2_to_4(runs: pd.DataFrame) -> pd.DataFrame:
    """Tables 2 to 4: means graded the paper's way, its own figures, and the exact grades."""
    groups = runs[runs.experiment == "flows"].groupby(KEYS, sort=False)
    ours = groups[["pooled_d1r", "pooled_nondominated", "points"]].mean()
    theirs = PAPER.published().set_index(KEYS)[["d1r", "nondominated", "points"]]
    exact = groups[["d1r", "nondominated", "found", "hypervolume"]].mean()
    table = ours.join(theirs.add_prefix("published_")).join(exact.add_prefix("exact_"))
    return table.assign(seconds=groups.seconds.mean()).round(3).droplevel("experiment")


def figure_5(runs: pd.DataFrame) -> Figure:
    """The paper's Figure 5, each loop's first run, with the exact curve added."""
    max_evals = int(np.max(runs.evaluations[runs.experiment == "flows"]))
    for ax, arcs in zip(plots.panels(2, (5.2, 3.8)), FLOW_ARCS):
        problem = flow_instance(arcs)
        fronts = {loop: run(problem, 0, loop, max_evals) for loop in LOOPS}
        plots.plot_front(fronts, flows.exact_front(problem), ax=ax)
        ax.set_title(f"25 nodes, {arcs} arcs")
    return figure_of(ax)


AWGA_LEADS = "On both networks, a rank test with Holm's correction puts it ahead of all three"
CLAIMS = [
    Claim(
        "The priority GA finds the shortest path",
        "At each of the six sizes, every run reaches Dijkstra's optimum.",
        _always_optimal,
    ),
    Claim(
        "It finds shorter paths than Ahn's GA on the three largest networks",
        "At each of them, a rank test puts it ahead on the cost.",
        partial(_ahead, "paths", ["priority", "ahn"], "best", False, slice(3, None)),
    ),
    Claim(
        "Ahn's GA stops sooner on the last four",
        "At each of them, a rank test puts Ahn's ahead on seconds.",
        partial(_ahead, "paths", ["ahn", "priority"], "seconds", False, slice(2, None)),
    ),
    Claim(
        "Adaptive weights come closest to the reference set",
        f"{AWGA_LEADS}, on D1R against the pooled front.",
        partial(_ahead, "flows", LOOPS, "pooled_d1r", False, slice(None)),
    ),
    Claim(
        "Adaptive weights have the highest share of non-dominated solutions",
        f"{AWGA_LEADS}, on that share against the pooled front.",
        partial(_ahead, "flows", LOOPS, "pooled_nondominated", True, slice(None)),
    ),
    Claim(
        "Adaptive weights are the fastest on the first network",
        "A rank test with Holm's correction puts them ahead of all three, on seconds.",
        partial(_ahead, "flows", LOOPS, "seconds", False, slice(1)),
    ),
    Claim(
        "The encoding can reach any solution",
        "On each of five networks of seven nodes, the 5,040 permutations reach every corner of "
        "the exact curve, and every whole-number point.",
        _all_reachable,
    ),
]

PAPER = Paper(
    "gen-lin",
    "Gen and Lin: Weighted Sum-based Genetic Algorithm for Bicriteria Network Design Problem",
    trials,
    CLAIMS,
    tables={"table-1": table_1, "tables-2-to-4": tables_2_to_4},
    figures={"figure-5": figure_5},
    stored_columns=[
        *("optimum", "best", "best_at", "exact_points", "points", "found", "corners_found"),
        *("hypervolume", "d1r", "nondominated", "pooled_d1r", "pooled_nondominated"),
    ],
)
