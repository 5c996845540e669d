"""Drawing a large street map."""

import io
from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import networkx as nx
import osmnx
import shapely

import deap_networks as dn

from .harness import at_most, side_by_side
from .table import Row


def street_grid(side: int) -> nx.MultiDiGraph:
    """Two-way streets with a bend in each, in the form that OSMnx gives."""
    graph = nx.MultiDiGraph(nx.grid_2d_graph(side, side), crs="epsg:4326")
    for (x, y), node in graph.nodes(data=True):
        node.update(x=24 + x / 500, y=60 + y / 1000)
    for u, v, link in graph.edges(data=True):
        (a, b), (c, d) = ((graph.nodes[end]["x"], graph.nodes[end]["y"]) for end in (u, v))
        bend = (a + c) / 2 + 2e-4, (b + d) / 2 + 1e-4
        link.update(length=115.0, geometry=shapely.LineString([(a, b), bend, (c, d)]))
    return nx.convert_node_labels_to_integers(graph)


def _saved(figure: Any) -> None:
    figure.savefig(io.BytesIO(), format="png", dpi=130)
    plt.close(figure)


def large_map() -> Iterator[Row]:
    graph = street_grid(160)
    problem = dn.PathProblem(graph, 0, len(graph) - 1, minimize="length")
    front = dn.solve(problem)
    picture, page, theirs = side_by_side(
        lambda: _saved(dn.plots.plot_solution(problem, front[0]).figure),
        lambda: dn.explore(problem, front).html,
        lambda: _saved(osmnx.plot_graph(graph, show=False, node_size=0)[0]),
    )
    what = f"A picture of {graph.number_of_edges():,} links, against OSMnx's `plot_graph`"
    yield at_most(what, picture, theirs, 1)
    yield at_most("... the linked view's page, against that picture", page, theirs, 1.5)


MEASURES = [large_map]
