"""Our loops against pymoo's, Platypus's and pygmo's."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial
from itertools import cycle, product
from typing import Any

import numpy as np
from deap import base, benchmarks, tools
from joblib import Parallel, delayed

import deap_networks as dn
from deap_networks import algorithms
from deap_networks.problems import Individual, paths, trees
from deap_networks.problems.individual import clone

from .harness import Row, side_by_side, speed_up
from .rivals import peers

TARGETS = {"nsga2": 2, "spea2": 3, "moead": 5, "paes": 3}
FUNCTIONS: dict[str, tuple[Any, int, int]] = {
    "ZDT1": (benchmarks.zdt1, 30, 2),
    "ZDT2": (benchmarks.zdt2, 30, 2),
    "ZDT3": (benchmarks.zdt3, 30, 2),
    "DTLZ2": (partial(benchmarks.dtlz2, obj=3), 12, 3),
}


def ours(name: str, toolbox: Any, max_evals: int, seed: int) -> np.ndarray:
    own: Any = {"spea2": {"scale": True}, "moead": {"update": "neighbours"}}.get(name, {})
    common: dict[str, Any] = {} if name == "paes" else {"mu": 100, "cxpb": 0.9, "mutpb": 1.0}
    result = getattr(algorithms, name)(toolbox, max_evals=max_evals, seed=seed, **common | own)
    return result.final_front.points


def theirs(name: str, toolbox: Any, max_evals: int, seed: int) -> np.ndarray:
    run = peers.run_platypus if name == "paes" else partial(peers.run_pymoo, name)
    with np.errstate(all="ignore"):
        return run(toolbox, max_evals, seed)


def on_networks() -> Iterator[Row]:
    path, tree = paths.random_instance(100, 0.1, seed=0), trees.random_instance(28, seed=0)
    cases = {
        "paths": (paths.paper_toolbox(path), paths.exact_front(path)),
        "trees": (trees.paper_toolbox(tree), trees.exact_front(tree)),
    }
    for (name, target), (kind, (toolbox, exact)) in product(TARGETS.items(), cases.items()):
        jobs = [partial(run, name, toolbox, 10_000, 0) for run in (ours, theirs)]
        volumes = " and ".join(f"{dn.grade(job(), exact).hypervolume:.1%}" for job in jobs)
        peer = "Platypus" if name == "paes" else "pymoo"
        mine, rival = side_by_side(*jobs)
        yield speed_up(
            f"`{name}` on {kind} against {peer} (hypervolumes {volumes})", mine, rival, target
        )


def function_toolbox(name: str) -> base.Toolbox:
    """Simulated binary crossover and polynomial mutation, with the usual settings."""
    (evaluate, genes, width), toolbox = FUNCTIONS[name], base.Toolbox()
    toolbox.register(
        "individual", lambda: Individual([random.random() for _ in range(genes)], (-1.0,) * width)
    )
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("evaluate", evaluate)
    toolbox.register("clone", clone)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, low=0, up=1)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=1 / genes)
    return toolbox


def _volume(run: Any, name: str, function: str, seed: int) -> float:
    points = run(name, function_toolbox(function), 10_000, seed)
    return dn.indicators.hypervolume(points, [1.1] * points.shape[1])


def on_functions() -> Iterator[Row]:
    for name, function in product(TARGETS, FUNCTIONS):
        jobs = (
            delayed(_volume)(run, name, function, seed)
            for run in (ours, theirs)
            for seed in range(11)
        )
        mine, rival = np.median(np.reshape(Parallel(2)(jobs), (2, -1)), axis=1)
        measured = f"{mine / rival:.1%} ({mine:.4f} against {rival:.4f})"
        yield Row(
            f"`{name}` on {function}: median hypervolume over the peer's",
            measured,
            "99%",
            mine >= 0.99 * rival,
        )


def idle_toolbox(points: list[Any]) -> base.Toolbox:
    """Operators that do nothing, and an evaluator that hands out these points in turn."""
    toolbox, supply = base.Toolbox(), cycle(points)
    weights = (-1.0,) * len(points[0])
    toolbox.register("population", lambda n: [Individual([0.0, 0.0], weights) for _ in range(n)])
    toolbox.register("evaluate", lambda _: next(supply))
    toolbox.register("clone", clone)
    toolbox.register("mate", lambda a, b: (a, b))
    toolbox.register("mutate", lambda a: (a,))
    return toolbox


def own_cost() -> Iterator[Row]:
    import pygmo

    toolbox = idle_toolbox([*map(tuple, np.random.default_rng(0).random((50_000, 2)).tolist())])
    compiled = pygmo.algorithm(pygmo.nsga2(gen=500, cr=0.0, m=0.0, seed=0))
    mine, limit = side_by_side(
        lambda: algorithms.nsga2(toolbox, ngen=500, seed=0),
        lambda: compiled.evolve(pygmo.population(pygmo.zdt(1, 2), 100, seed=0)),
        rounds=5,
    )
    measured = f"{mine / limit:.2f} times ({20 * mine:.1f} against {20 * limit:.1f} microseconds)"
    yield Row(
        "`nsga2`'s own cost an evaluation, over pygmo's",
        measured,
        "at most 3 times",
        mine <= 3 * limit,
    )


MEASURES = [on_networks, own_cost, on_functions]
