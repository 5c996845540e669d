"""Pangilinan and Janssens' 270 runs of SPEA2 on random networks, and their claims.

The paper counts the non-dominated paths in SPEA2's last archive, so the rules read the
``final_`` columns. Its networks are not printed; ours have its sizes, densities and cost range.
"""

from __future__ import annotations

from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ... import algorithms, plots
from ...pareto import Front, indicators
from ...plots.style import figure_of, looks
from ...problems import paths
from ..declaration import ALPHA, Claim, Paper, Parts, Trial
from ..statistics import p_greater, trend
from ..study import Study

SETS = ("3-S", "2-S|1-M")
NODES = (50, 100, 200)
DENSITIES = (5, 10, 20)
GENERATIONS = (50, 100, 200)


@lru_cache(maxsize=1)
def instance(objectives: str, nodes: int, density: int, number: int) -> paths.PathProblem:
    """One of the five networks of a size and a density in per cent."""
    seed = 1000 * nodes + 10 * density + number
    return paths.random_instance(nodes, density / 100, objectives, seed=seed)


def spea2(problem: paths.PathProblem, seed: int, ngen: int) -> algorithms.Result:
    """The paper's run."""
    toolbox = paths.paper_toolbox(problem)
    return algorithms.spea2(toolbox, mu=100, ngen=ngen, cxpb=0.2, mutpb=1.0, seed=seed)


def exact(problem: paths.PathProblem, seed: int) -> Front:
    """Exact search, run as a contender so that it is timed in the same way."""
    return paths.exact_front(problem)


def _columns(study: Study) -> dict[str, Any]:
    """The exact front's size, and how much of its range a run spans in each objective."""
    truth, held = study.reference.points, [run.final_front.points for _, run in study.outcomes()]
    spans = {
        f"span_{k + 1}": [indicators.maximum_spread(p[:, [k]], truth[:, [k]]) for p in held]
        for k in range(3)
    }
    return {"exact_points": len(truth), **spans}


def trials(size: str) -> list[Trial]:
    """Each run length is a trial with its own seed, so that no run is the start of another."""
    numbers = range(1, 1 + {"lab": 1, "quick": 2, "full": 5}[size])
    densities = (10,) if size == "lab" else DENSITIES
    exact_front = lru_cache(maxsize=1)(paths.exact_front)
    return [
        Trial(
            objectives if ngen else f"{objectives} exact",
            f"n{nodes}-d{density}-{number}",
            partial(instance, objectives, nodes, density, number),
            {f"spea2-{ngen}": partial(spea2, ngen=ngen)} if ngen else {"exact": exact},
            runs=1,
            seed=ngen + number,
            reference=exact_front,
            facts={"nodes": nodes, "density": density, "generations": ngen},
            columns=_columns,
        )
        for objectives, nodes, density, number, ngen in product(
            SETS, NODES, densities, numbers, (*GENERATIONS, 0)
        )
    ]


def _evolved(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs.generations > 0]


def _networks(runs: pd.DataFrame, objectives: str) -> pd.DataFrame:
    """One row a network, with its count of paths averaged over the run lengths."""
    chosen = runs[runs.experiment == objectives]
    return chosen.groupby("instance")[["nodes", "density", "final_points"]].mean()


def _more_generations(runs: pd.DataFrame) -> Parts:
    for objectives in SETS:
        chosen = runs[runs.experiment == objectives]
        counts = chosen.pivot(index="instance", columns="generations", values="final_points")
        means, p = counts.mean(), p_greater(counts[200], counts[50])
        shown = ", ".join(f"{mean:.1f}" for mean in means)
        yield means[50] < means[100] < means[200] and p < ALPHA, f"{objectives}: {shown}, p={p:.2g}"


def _bottleneck_has_more(runs: pd.DataFrame) -> Parts:
    sums, mixed = (_networks(runs, objectives) for objectives in SETS)
    for nodes in NODES:
        ours, theirs = (table.final_points[table.nodes == nodes] for table in (mixed, sums))
        p = p_greater(ours, theirs)
        yield p < ALPHA, f"{nodes} nodes: {ours.mean():.1f} against {theirs.mean():.1f}, p={p:.2g}"


def _density_with_sums(runs: pd.DataFrame) -> Parts:
    for nodes, table in _networks(runs, "3-S").groupby("nodes"):
        rho, p = trend(table.density, table.final_points)
        grows = rho > 0 and p < ALPHA
        yield grows == (nodes < 200), f"{nodes:.0f} nodes: rho={rho:.2f}, p={p:.2g}"


def _fewer_with_bottleneck(runs: pd.DataFrame) -> Parts:
    table = _networks(runs, "2-S|1-M")
    for cause in ("density", "nodes"):
        rho, p = trend(table[cause], table.final_points)
        yield rho < 0 and p < ALPHA, f"{cause}: rho={rho:.2f}, p={p:.2g}"


def _largest(runs: pd.DataFrame, objectives: str) -> pd.DataFrame:
    chosen = runs[(runs.experiment == objectives) & (runs.generations == 200)]
    return chosen[(chosen.nodes == 200) & (chosen.density == chosen.density.max())]


def _well_spread(runs: pd.DataFrame) -> Parts:
    for objectives, k in product(SETS, (1, 2)):
        span = _largest(runs, objectives)[f"span_{k}"].median()
        yield span >= 2 / 3, f"{objectives}, objective {k}: {span:.0%}"


def _polynomial(runs: pd.DataFrame) -> Parts:
    for objectives in SETS:
        chosen = runs[(runs.experiment == objectives) & (runs.generations == 200)]
        arcs = chosen.nodes * (chosen.nodes - 1) * chosen.density / 100
        slope = np.polyfit(np.log(arcs), np.log(chosen.seconds), 1)[0]
        yield slope <= 2, f"{objectives}: time grows as arcs to the power {slope:.1f}"


def _good_alternative(runs: pd.DataFrame) -> Parts:
    for nodes in NODES:
        ours, rival = (runs[(runs.nodes == nodes) & (runs.generations == g)] for g in (200, 0))
        volume, ratio = (
            ours.final_hypervolume.median(),
            ours.seconds.median() / rival.seconds.median(),
        )
        text = f"{nodes} nodes: {volume:.0%} of the hypervolume in {ratio:.0f} times the time"
        yield volume >= 0.95 and ratio <= 1, text


def path_counts(runs: pd.DataFrame) -> pd.DataFrame:
    """The mean number of non-dominated paths held at the end, beside the exact front's."""
    keys = ["experiment", "nodes", "density"]
    table = _evolved(runs).pivot_table("final_points", keys, "generations")
    table.columns = [f"{generations} generations" for generations in table.columns]
    return table.assign(exact=_evolved(runs).groupby(keys).exact_points.mean()).round(1)


def quality(runs: pd.DataFrame) -> pd.DataFrame:
    """After 200 generations: the mean share of the exact front held at the end, and ever met."""
    columns = ["final_found", "found", "final_hypervolume", "hypervolume"]
    groups = runs[runs.generations == 200].groupby(["experiment", "nodes", "density"])
    return groups[columns].mean().round(3)


def figure_2(runs: pd.DataFrame) -> Figure:
    """The paper's Figure 2, the mean number of paths, with the exact fronts' sizes added."""
    counts = path_counts(runs)
    for ax, objectives in zip(plots.panels(2, (5.2, 3.6), sharey=True), SETS):
        table = counts.loc[objectives]
        places = np.arange(len(table))
        for shift, shade, column in zip((-0.27, 0, 0.27), (0.35, 0.65, 1), table.columns):
            colour = looks(["spea2"])["spea2"]["color"]
            ax.bar(places + shift, table[column], 0.27, color=colour, alpha=shade, label=column)
        ax.hlines(table.exact, places - 0.42, places + 0.42, color="black", label="exact front")
        ax.set_xticks(places, [f"{nodes}\n{density}%" for nodes, density in table.index])
        ax.set(title=objectives, xlabel="nodes and density", ylabel="paths (mean count)")
    ax.legend(fontsize="small", loc="upper left")
    return figure_of(ax)


def _value_paths(runs: pd.DataFrame, objectives: str) -> Figure:
    row = _largest(runs, objectives).iloc[0]
    problem = instance(objectives, 200, int(row.density), 1)
    held = spea2(problem, int(row.seed), 200).final_front
    ax = plots.plot_value_paths({"spea2": held}, paths.exact_front(problem))
    ax.set_title(f"{objectives}, 200 nodes, {row.density}% density")
    return figure_of(ax)


def figure_3(runs: pd.DataFrame) -> Figure:
    """The paper's Figure 3: value paths of the first large network, with three sums."""
    return _value_paths(runs, "3-S")


def figure_4(runs: pd.DataFrame) -> Figure:
    """The paper's Figure 4: the same with two sums and a bottleneck."""
    return _value_paths(runs, "2-S|1-M")


CLAIMS = [
    Claim(
        "More generations find more efficient paths",
        "For each objective set, the mean count rises from 50 to 100 to 200 generations, and 200 "
        "beats 50 in a one-sided signed-rank test over the networks.",
        _more_generations,
    ),
    Claim(
        "2-S|1-M has more efficient paths than 3-S",
        "At each size, a one-sided signed-rank test over the networks says so.",
        _bottleneck_has_more,
    ),
    Claim(
        "With 3-S, denser networks give more paths at 50 and 100 nodes, but not at 200",
        "Spearman's correlation of count and density is significantly positive at 50 and at 100 "
        "nodes, and not at 200.",
        _density_with_sums,
    ),
    Claim(
        "With 2-S|1-M, denser and larger networks give fewer paths",
        "Spearman's correlation of the count is significantly negative with density and with size.",
        _fewer_with_bottleneck,
    ),
    Claim(
        "Solutions are well spread in objectives 1 and 2",
        "On the largest, densest networks after 200 generations, the median run spans two thirds "
        "of the exact front's range, for each objective and set.",
        _well_spread,
    ),
    Claim(
        "Run time is polynomial in the network's size",
        "For each set, the time of 200 generations grows no faster than the square of the arcs, "
        "by a log-log fit.",
        _polynomial,
    ),
    Claim(
        "Evolution is a good alternative to exact search",
        "At each size, the median run of 200 generations holds 95% of the exact hypervolume, and "
        "takes no longer than exact search.",
        _good_alternative,
    ),
]

PAPER = Paper(
    "pangilinan-janssens",
    "Pangilinan and Janssens: Evolutionary Algorithms for the Multiobjective Shortest Path Problem",
    trials,
    CLAIMS,
    tables={"path-counts": path_counts, "quality": quality},
    figures={"figure-2": figure_2, "figure-3": figure_3, "figure-4": figure_4},
    stored_columns=[
        *("nodes", "density", "generations", "exact_points", "points", "found", "hypervolume"),
        *("final_points", "final_found", "final_hypervolume", "span_1", "span_2", "span_3"),
    ],
)
