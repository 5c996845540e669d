"""Maximum flow against minimum cost by adaptive weights, after Gen and Lin.

A chromosome gives each node a priority. It stands for the flow after each path that it grows.
"""

from __future__ import annotations

import random
from typing import Any

import networkx as nx
import numpy as np

from ...algorithms import awga
from ...problems.flows.operators import grow_paths
from ...problems.priorities import cross_weight_mapping, mutate_insertion, random_priorities
from .plain import new_toolbox, show


def adaptive_fitness(individuals: list[Any]) -> np.ndarray:
    """Scale each objective to the population's range, add them, and average over the points."""
    blocks = [np.multiply(one.points, one.fitness.weights) for one in individuals]
    low, span = np.vstack(blocks).min(axis=0), np.ptp(np.vstack(blocks), axis=0).clip(1e-300)
    return np.array([((block - low) / span).sum(axis=1).mean() + 1e-9 for block in blocks])


def network() -> nx.DiGraph:
    """Put your own here: nodes numbered from 0, and a capacity and a cost on each arc."""
    graph, draw = nx.gnp_random_graph(20, 0.25, seed=1, directed=True), random.Random(1).randint
    graph.add_edges_from(
        [(*e, {"capacity": draw(5, 20), "cost": draw(1, 30)}) for e in graph.edges]
    )
    return graph


def main(source: int = 0, target: int = 19) -> Any:
    """Lay the arcs out by the node that they leave, build the toolbox, and run."""
    graph = network()
    arcs = [(u, v, link["capacity"], link["cost"]) for u, v, link in graph.edges(data=True)]
    tail, head, capacity, cost = np.array(sorted(arcs)).T
    layout = (tail.searchsorted(np.arange(len(graph) + 1)), head.astype(int), cost, source, target)

    def points(priorities: list[int]) -> list[Any]:
        table = grow_paths(layout, np.array(priorities), capacity, np.full(len(arcs), -1))[0]
        return table[:, :2].tolist()

    toolbox = new_toolbox((1.0, -1.0), lambda: random_priorities(len(graph)))
    toolbox.register("points", points)
    toolbox.register("mate", cross_weight_mapping)
    toolbox.register("mutate", mutate_insertion)
    random.seed(1)
    return show(awga(toolbox, ngen=40))
