"""From links to a graph, and the finishing that every format gets."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import Any

import networkx as nx
import numpy as np

from .network import as_number, folded

Link = tuple[Hashable, Hashable, dict[str, Any]]
EARTH_KM = 6371.0088
_PLACES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("x", "y")]


def graph_of(links: Sequence[Link], directed: bool, nodes: Iterable[Any] = ()) -> nx.Graph:
    """A plain graph, or a multigraph if any pair of nodes is linked twice.

    It is what ``add_edges_from`` gives, but filled node by node, which is several times faster.
    """
    import pandas as pd

    ends = np.fromiter(chain.from_iterable(map(itemgetter(0, 1), links)), object, 2 * len(links))
    codes, names = pd.factorize(ends)
    tails, heads = codes[0::2], codes[1::2]
    low, high = (tails, heads) if directed else (np.minimum(tails, heads), np.maximum(tails, heads))
    pairs, distinct = pd.factorize(low * len(names) + high)
    data = np.fromiter(map(itemgetter(2), links), object, len(links))
    graph = nx.DiGraph() if directed else nx.Graph()
    if len(distinct) < len(links):
        graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
        bundles: list[dict[int, Any]] = [{} for _ in range(len(distinct))]
        for pair, attributes in zip(pairs.tolist(), data):
            bundles[pair][len(bundles[pair])] = attributes
        data = np.fromiter(bundles, object, len(bundles))[pairs]
    graph.add_nodes_from(nodes)
    graph.add_nodes_from((name, {}) for name in names)
    if directed:
        _fill(graph, names, tails, heads, data)
        _fill(graph.reverse(copy=False), names, heads, tails, data)
    else:
        _fill(graph, names, codes, codes.reshape(-1, 2)[:, ::-1].ravel(), data.repeat(2))
    return graph


def _fill(
    graph: nx.Graph, names: np.ndarray, near: np.ndarray, far: np.ndarray, data: np.ndarray
) -> None:
    order, rows = near.argsort(kind="stable"), dict(graph.adjacency())
    entries = zip(names[far[order]].tolist(), data[order].tolist())
    for name, count in zip(names, np.bincount(near, minlength=len(names)).tolist()):
        rows[name].update(islice(entries, count))


def simplest(graph: nx.Graph) -> nx.Graph:
    """A multigraph as a plain graph, if it has no parallel links."""
    plain = (nx.DiGraph if graph.is_directed() else nx.Graph)(graph)
    return plain if plain.number_of_edges() == graph.number_of_edges() else graph


def with_direction(graph: nx.Graph, directed: bool | None) -> nx.Graph:
    """The graph as asked for. Opposite arcs with equal attributes make one undirected link."""
    if directed is None or bool(directed) == graph.is_directed():
        return graph
    if directed:
        return graph.to_directed()
    links: list[Link] = []
    unmatched: dict[tuple[Hashable, Hashable], list[dict[str, Any]]] = {}
    for u, v, data in graph.edges(data=True):
        if u != v and data in unmatched.get((v, u), ()):
            unmatched[v, u].remove(data)
        else:
            unmatched.setdefault((u, v), []).append(data)
            links.append((u, v, dict(data)))
    undirected = graph_of(links, False, graph.nodes(data=True))
    undirected.graph.update(graph.graph)
    return undirected


def locate(graph: nx.Graph) -> None:
    """Give nodes a ``pos`` from their coordinates. On the globe, links without any get a length."""
    for _, data in graph.nodes(data=True):
        if data:
            values = {folded(name): as_number(value) for name, value in data.items()}
            for east, north in _PLACES:
                if math.isfinite(values.get(east, math.nan) + values.get(north, math.nan)):
                    data.setdefault("pos", (values[east], values[north]))
                    if east != "x":
                        graph.graph.setdefault("geographic", True)
    if graph.graph.get("geographic") is not True:
        return
    places = {node: pos for node, pos in graph.nodes("pos") if _is_place(pos)}
    if not all(abs(east) <= 180 and abs(north) <= 90 for east, north in places.values()):
        graph.graph["geographic"] = False
    elif not any("length" in map(folded, data) for *_, data in graph.edges(data=True)):
        for u, v, data in graph.edges(data=True):
            if u in places and v in places:
                data["length"] = great_circle(places[u], places[v])
        units = graph.graph.get("units")
        graph.graph["units"] = (units if isinstance(units, dict) else {}) | {"length": "derived km"}


def _is_place(pos: Any) -> bool:
    return (
        isinstance(pos, tuple | list)
        and len(pos) == 2
        and all(isinstance(x, int | float) for x in pos)
    )


def great_circle(here: Sequence[float], there: Sequence[float]) -> float:
    """The km between two (longitude, latitude) pairs, to ten metres."""
    x1, y1, x2, y2 = map(math.radians, (*here, *there))
    square = (
        math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    )
    return round(2 * EARTH_KM * math.asin(min(1.0, math.sqrt(square))), 2)
