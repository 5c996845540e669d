"""Lo and Chang's Problems 1 to 9 and Appendix D, and their claims.

The paper counts each algorithm's own non-dominated solutions, so the rules read the ``final_``
columns: the last population. Only the seven-node network is the paper's own.
"""

from __future__ import annotations

from functools import cache, partial
from itertools import product
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ... import algorithms
from ...pareto import Front
from ...plots.style import axes, figure_of, looks
from ...problems import trees
from ..declaration import ALPHA, Claim, Paper, Parts, Trial, leads
from ..statistics import p_any_difference
from ..study import Study

PROBLEMS = {
    1: (7, "printed"),
    2: (14, "random"),
    3: (28, "random"),
    4: (56, "random"),
    5: (56, "corner"),
    6: (56, "sparse"),
    7: (56, "dense"),
}
SETTINGS = {
    7: (200, 0.5, 0.9),
    14: (1000, 0.4, 0.9),
    28: (1000, 0.4, 0.99),
    56: (10_000, 0.4, 0.99),
}
"""Generations, crossover and mutation probability at each size."""
MIXES = {
    "1 sampling": {"immigration": False, "elitism": False, "shifting": False},
    "2 and random": {"elitism": False, "shifting": False},
    "3 and elitism": {"shifting": False},
    "4 and shifting": {},
}
RIVALS = ["soga", "vega"]
KEYS = ["experiment", "instance", "algorithm"]


@cache
def instance(number: int) -> trees.TreeProblem:
    """The network of one of Problems 1 to 7."""
    if number == 1:
        return trees.seven_nodes()
    return trees.random_instance(*PROBLEMS[number], seed=number)


@cache
def reference(problem: trees.TreeProblem) -> Front:
    """The proven front."""
    return trees.exact_front(problem)


def run(problem: trees.TreeProblem, seed: int, loop: Any, **settings: Any) -> algorithms.Result:
    """One run. A missing link is an infinite cost in the paper's matrices, so it is penalised."""
    result: algorithms.Result = loop(
        trees.paper_toolbox(problem, invalid="penalty"), mu=100, seed=seed, **settings
    )
    return result


def _columns(study: Study) -> dict[str, Any]:
    held = [outcome.final_front.points for _, outcome in study.outcomes()]
    best = [points.min(axis=0) if len(points) else (None, None) for points in held]
    cost, delay = zip(*best)
    return {"exact_points": len(study.reference), "best_cost": cost, "best_delay": delay}


def trials(size: str) -> list[Trial]:
    """Below full size, all but Problem 1 run for few generations."""
    runs = {"lab": 3, "quick": 5, "full": 10}[size]

    def trial(
        experiment: str, number: int, variants: dict[str, Any], runs: int = runs, seed: int = 0
    ) -> Trial:
        nodes, layout = PROBLEMS[number]
        ngen, cxpb, mutpb = SETTINGS[nodes]
        if experiment != "problem 1":
            ngen = min(ngen, {"lab": 15, "quick": 120, "full": ngen}[size])
        common = {"loop": algorithms.mohga, "ngen": ngen, "cxpb": cxpb, "mutpb": mutpb}
        contenders = {name: partial(run, **common | own) for name, own in variants.items()}
        if number == 1 and experiment == "problem 1":
            contenders["random search"] = partial(run, loop=algorithms.random_search, ngen=ngen)
        name = "n7" if number == 1 else f"n{nodes}-{layout}"
        build = partial(instance, number)
        return Trial(
            experiment, name, build, contenders, runs, seed, reference, {"nodes": nodes}, _columns
        )

    loops = {name: {"loop": getattr(algorithms, name)} for name in ["mohga", *RIVALS]}
    grid = product((0.4, 0.5, 0.6, 0.7), (0.7, 0.8, 0.9, 0.99))
    blends = {
        f"cost weight {w}": {"loop": algorithms.soga, "weights": (w, round(1 - w, 1))}
        for w in (0.3, 0.4, 0.5, 0.6, 0.7)
    }
    return [
        *(trial(f"problem {number}", number, loops) for number in PROBLEMS),
        *(trial("problem 8", number, MIXES) for number in (1, 2, 3)),
        *(
            trial(
                "problem 9", 4, {f"cxpb {c}, mutpb {m}": {"cxpb": c, "mutpb": m}}, runs // 3, cell
            )
            for cell, (c, m) in enumerate(grid, 1)
        ),
        trial("appendix D", 5, blends),
    ]


def _problems(runs: pd.DataFrame, numbers: Any = PROBLEMS) -> list[tuple[int, pd.DataFrame]]:
    return [(number, runs[runs.experiment == f"problem {number}"]) for number in numbers]


def _ninety_per_cent(runs: pd.DataFrame) -> Parts:
    held = 6 * runs.final_found[(runs.experiment == "problem 1") & (runs.algorithm == "mohga")]
    yield round(held.mean(), 9) >= 5.4, f"{held.mean():.1f} of 6"


def _ahead(column: str, more: bool, numbers: Any, runs: pd.DataFrame) -> Parts:
    for number, table in _problems(runs, numbers):
        met, text = leads(table, "mohga", RIVALS, column, more)
        yield met, f"P{number}: {text}"


def _best_ends(runs: pd.DataFrame) -> Parts:
    for number, table in _problems(runs):
        best = table.groupby("algorithm")[["best_cost", "best_delay"]].min()
        ours, theirs = best.loc["mohga"], best.loc[RIVALS].min()
        text = "P{}: {:g} and {:g} against {:g} and {:g}".format(number, *ours, *theirs)
        yield bool((ours <= theirs).all()), text


def _every_part_helps(runs: pd.DataFrame) -> Parts:
    for nodes, table in runs[runs.experiment == "problem 8"].groupby("nodes"):
        means = table.groupby("algorithm").final_points.mean()
        text = ", ".join(f"{mean:.1f}" for mean in means)
        yield bool((means.diff()[1:] > 0).all()), f"{nodes} nodes: {text}"


def _insensitive(runs: pd.DataFrame) -> Parts:
    table = runs[runs.experiment == "problem 9"]
    rates = table.algorithm.str.split(", ", expand=True)
    for (k, rate), column in product(enumerate(["cxpb", "mutpb"]), ["points", "hypervolume"]):
        p = p_any_difference([group for _, group in table[f"final_{column}"].groupby(rates[k])])
        yield p >= ALPHA, f"{column} by {rate}: p={p:.2g}"


def _equal_weights(runs: pd.DataFrame) -> Parts:
    means = runs[runs.experiment == "appendix D"].groupby("algorithm").final_points.mean()
    best = means["cost weight 0.5"] > means.drop("cost weight 0.5").max()
    yield bool(best), "cost weights 0.3 to 0.7: " + ", ".join(f"{mean:.1f}" for mean in means)


def _beside_published(runs: pd.DataFrame) -> pd.DataFrame:
    table = runs.groupby(KEYS, sort=False).agg(
        count=("final_points", "mean"),
        hypervolume=("final_hypervolume", "mean"),
        hypervolume_met=("hypervolume", "mean"),
        exact=("exact_points", "first"),
        best_cost=("best_cost", "min"),
        best_delay=("best_delay", "min"),
        seconds=("seconds", "mean"),
    )
    table.insert(0, "published_count", PAPER.published().set_index(KEYS).points)
    return table.round(3)


def seven_node_points(runs: pd.DataFrame) -> pd.DataFrame:
    """Table I: of the six exact points, how many a run holds at the end, and how many it met."""
    groups = runs[runs.experiment == "problem 1"].groupby("algorithm", sort=False)
    published = PAPER.published().query("table == 'I'").set_index("algorithm").points
    columns = {"held": 6 * groups.final_found.mean(), "ever_met": 6 * groups.found.mean()}
    return pd.DataFrame(columns).assign(published=published).round(1)


def tables_1_to_7(runs: pd.DataFrame) -> pd.DataFrame:
    """Tables I to VII: means over the runs, but the best cost and delay of any run."""
    return _beside_published(pd.concat(table for _, table in _problems(runs)))


def table_8(runs: pd.DataFrame) -> pd.DataFrame:
    """Table VIII: MOHGA's subpopulations, added one by one."""
    return _beside_published(runs[runs.experiment == "problem 8"])


def table_9(runs: pd.DataFrame) -> pd.DataFrame:
    """Table IX: each crossover probability, over the four mutation probabilities."""
    table = runs[runs.experiment == "problem 9"]
    return _beside_published(table.assign(algorithm=table.algorithm.str.split(",").str[0]))


def table_11(runs: pd.DataFrame) -> pd.DataFrame:
    """Table XI: SOGA under five weightings."""
    return _beside_published(runs[runs.experiment == "appendix D"])


def figure_3(runs: pd.DataFrame) -> Figure:
    """The paper's Figure 3: the time of a run in Problems 1 to 4, whose generations grow too."""
    table = pd.concat(table for _, table in _problems(runs, (1, 2, 3, 4)))
    times, ax = table.pivot_table("seconds", "nodes", "algorithm", "median"), axes(None, (5, 3.4))
    for name, look in looks(["mohga", *RIVALS]).items():
        ax.plot(times.index, times[name], label=name, **look)
    ax.set(xlabel="nodes", ylabel="seconds a run (median)", yscale="log", xticks=times.index)
    ax.legend()
    return figure_of(ax)


BOTH = "a rank test puts MOHGA ahead of SOGA and of VEGA, with Holm's correction"
CLAIMS = [
    Claim(
        "MOHGA finds 90% of the seven-node front",
        "Its last population holds at least 5.4 of the 6 points on average.",
        _ninety_per_cent,
    ),
    Claim(
        "MOHGA ends with more non-dominated solutions than SOGA and VEGA",
        f"In each of Problems 1 to 7, {BOTH}, on the count.",
        partial(_ahead, "final_points", True, PROBLEMS),
    ),
    Claim(
        "MOHGA is more effective",
        f"In each of Problems 1 to 7, {BOTH}, on the last population's hypervolume.",
        partial(_ahead, "final_hypervolume", True, PROBLEMS),
    ),
    Claim(
        "MOHGA always finds the best cost and the best delay",
        "In each of Problems 1 to 7, no last population of a rival has a lower cost or delay.",
        _best_ends,
    ),
    Claim(
        "Each subpopulation adds solutions",
        "At each size of Problem 8, the mean count rises with every one that is added.",
        _every_part_helps,
    ),
    Claim(
        "MOHGA is the fastest on the larger problems",
        f"In each of Problems 3 to 7, {BOTH}, on seconds.",
        partial(_ahead, "seconds", False, range(3, 8)),
    ),
    Claim(
        "MOHGA is not sensitive to its two rates",
        "In Problem 9, Kruskal and Wallis' test finds no effect of either rate on the count or on "
        "the hypervolume.",
        _insensitive,
    ),
    Claim(
        "SOGA finds most with equal weights",
        "In Appendix D, the mean count is highest at (0.5, 0.5).",
        _equal_weights,
    ),
]

PAPER = Paper(
    "lo-chang",
    "Lo and Chang: A Multiobjective Hybrid Genetic Algorithm for the Capacitated Multipoint "
    "Network Design Problem",
    trials,
    CLAIMS,
    tables={
        "seven-nodes": seven_node_points,
        "tables-1-to-7": tables_1_to_7,
        "table-8": table_8,
        "table-9": table_9,
        "table-11": table_11,
    },
    figures={"figure-3": figure_3},
    stored_columns=[
        *("nodes", "exact_points", "points", "found", "hypervolume"),
        *("final_points", "final_found", "final_hypervolume", "best_cost", "best_delay"),
    ],
)
