"""Which arcs a route from one node to another can use, and why there may be none."""

from __future__ import annotations

import networkx as nx
import numpy as np

from ..errors import InfeasibleError
from ..networks import Arcs, Network
from .kernels import tree_from, tree_to


def on_some_route(arcs: Arcs, start: int, goal: int) -> Arcs:
    """The arcs that the start reaches and that reach the goal."""
    hops, _ = tree_to(arcs, np.ones(len(arcs)), goal)
    reached, _ = tree_from(arcs, np.ones(len(arcs)), start)
    return arcs.only(hops[arcs.head] + reached[arcs.tail] < np.inf)


def useful_arcs(network: Network, start: int, goal: int) -> Arcs:
    """The network's arcs that lie on some route. It is an error if none does."""
    arcs = on_some_route(Arcs.between(network, start, [goal]), start, goal)
    if len(arcs) == 0:
        raise InfeasibleError(why_no_path(network, start, goal))
    return arcs


def why_no_path(network: Network, start: int, goal: int) -> str:
    """Explain why no route leads from one node to another."""
    graph, source, target = network.graph, network.nodes[start], network.nodes[goal]
    if nx.has_path(graph, source, target):
        reason = "every route passes through a node that has through=False"
    elif nx.has_path(graph.to_undirected(as_view=True), source, target):
        reason = "the links are directed, and none leads that way"
    else:
        reason = "they lie in separate parts of the network"
    return f"there is no path from {source!r} to {target!r}: {reason}"
