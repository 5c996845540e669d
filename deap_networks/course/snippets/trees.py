"""Spanning trees, cost against delay, by MOHGA, after Lo and Chang.

A chromosome is a Prüfer vector: any n - 2 node numbers stand for one tree.
"""

from __future__ import annotations

import random
from typing import Any

import networkx as nx
import numpy as np
from deap import tools

from ...algorithms import mohga
from ...problems.trees.operators import mutate_gene, random_vector, shift, to_pairs
from ...problems.trees.shapes import totals
from ...problems.variation import cross_one_point
from .plain import new_toolbox, show


def nsga2_ranking(individuals: list[Any]) -> tuple[np.ndarray, np.ndarray, None]:
    """The individuals' indices from best to worst, by front and crowding, and their fronts."""
    place, rows = {id(one): i for i, one in enumerate(individuals)}, []
    for rank, front in enumerate(tools.sortNondominated(individuals, len(individuals))):
        tools.emo.assignCrowdingDist(front)
        rows += sorted((rank, -one.fitness.crowding_dist, place[id(one)]) for one in front)
    return np.array([row[2] for row in rows]), np.array([row[0] for row in rows]), None


def _shifted(run: Any, toolbox: Any, parent: Any) -> Any:
    return toolbox.shift(toolbox.clone(parent))[0]


def network() -> nx.Graph:
    """Put your own here: a complete graph on nodes from 0, with a cost and a delay on each link."""
    graph, draw = nx.complete_graph(10), random.Random(1).randint
    graph.add_edges_from([(*e, {"cost": draw(1, 50), "delay": draw(1, 50)}) for e in graph.edges])
    return graph


def main() -> Any:
    """Number the links, build the toolbox, and run."""
    graph = network()
    values = np.array([(link["cost"], link["delay"]) for *_, link in graph.edges(data=True)])
    number = {frozenset(edge): i for i, edge in enumerate(graph.edges)}

    def points(vector: list[int]) -> list[Any]:
        tree = np.array([number[frozenset(pair)] for pair in to_pairs(vector)])
        return [totals(values, tree).tolist()]

    toolbox = new_toolbox((-1.0, -1.0), lambda: random_vector(len(graph)))
    toolbox.register("points", points)
    toolbox.register("mate", cross_one_point)
    toolbox.register("mutate", mutate_gene)
    toolbox.register("shift", shift)
    random.seed(1)
    return show(mohga(toolbox, ngen=40))
