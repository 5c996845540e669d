"""Multi-objective shortest paths by SPEA2, after Pangilinan and Janssens.

A chromosome is the list of a path's arcs.
"""

from __future__ import annotations

import random
from types import SimpleNamespace
from typing import Any

import networkx as nx
import numpy as np

from ...algorithms import spea2
from ...problems.kernels import as_array
from ...problems.paths.operators import cross_at_node, mutate_regrow, random_walk
from ...problems.paths.problem import measure_route
from .plain import costs_of, new_toolbox, show


def spea2_selection(individuals: list[Any], k: int, scale: bool) -> tuple[list[Any], list[float]]:
    """The next archive and its fitness: the dominators' strengths, plus a term for density."""
    costs = costs_of(individuals)
    beats = (costs[:, None] <= costs).all(axis=2) & (costs[:, None] < costs).any(axis=2)
    distances = np.linalg.norm(costs[:, None] - costs, axis=2)
    fitness = beats.sum(axis=1) @ beats + 1 / (2 + np.sort(distances)[:, int(len(costs) ** 0.5)])
    kept = fitness.argsort()[: max(k, (fitness < 1).sum())]
    while len(kept) > k:
        kept = np.delete(kept, np.lexsort(np.sort(distances[kept][:, kept]).T[::-1])[0])
    return [individuals[i] for i in kept], fitness[kept].tolist()


def network() -> nx.DiGraph:
    """Put your own here: nodes numbered from 0, and the costs a and b on each arc."""
    graph, draw = nx.gnp_random_graph(40, 0.12, seed=1, directed=True), random.Random(1).randint
    graph.add_edges_from([(u, v, {"a": draw(1, 100), "b": draw(1, 100)}) for u, v in graph.edges])
    return graph


def main(source: int = 0, target: int = 39) -> Any:
    """Lay the arcs out by the node that they leave, build the toolbox, and run."""
    graph = network()
    tails, heads = zip(*sorted(graph.edges))
    values = np.array([[graph.edges[arc][name] for name in "ab"] for arc in zip(tails, heads)])
    first = np.searchsorted(tails, np.arange(len(graph) + 1))
    arcs = SimpleNamespace(tails=tails, heads=heads, head=np.array(heads), first=first)
    problem: Any = SimpleNamespace(arcs=arcs, start=source, goal=target)
    toolbox = new_toolbox((-1.0, -1.0), lambda: random_walk(problem))
    toolbox.register("points", lambda route: [measure_route(values, as_array(route), 2).tolist()])
    toolbox.register("mate", cross_at_node, problem=problem)
    toolbox.register("mutate", mutate_regrow, problem=problem)
    random.seed(1)
    return show(spea2(toolbox, mu=50, ngen=40))
