"""A front as GeoJSON (RFC 7946), for any map program."""

import json
import math
import os
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from ..errors import InputError
from ..networks.places import Place, Places, credit
from ..pareto import Front
from ..problems.solution import sketch
from ..runtime.writing import write_atomically
from .layout import graph_behind, keyed

Line = list[list[float]]


def to_geojson(
    problem: Any, front: Any, path: str | os.PathLike[str] | None = None
) -> dict[str, Any]:
    """A FeatureCollection with one feature a solution, which is also written to any `path`.

    A feature's properties are its objectives, and the ``solution`` as text. Links follow their own
    ``geometry``, and a projected network is turned into longitude and latitude. `front` may also be
    a result, or one solution, which comes without objectives.

    >>> import deap_networks as dn
    >>> graph = dn.datasets.backbone("polska")
    >>> problem = dn.PathProblem(graph, "Gdansk", "Warsaw", minimize="length")
    >>> to_geojson(problem, dn.solve(problem))["features"][0]["geometry"]
    {'type': 'LineString', 'coordinates': [[18.6, 54.2], [21.0, 52.2]]}
    """
    graph, front = graph_behind(problem), getattr(front, "front", front)
    mapper = Mapper(graph)
    if isinstance(front, Front):
        features = [mapper.feature(front, row) for row in range(len(front))]
    else:
        features = [mapper.bare_feature(front, {})]
    collection = mapper.collection(features)
    if path is not None:
        write_atomically(path, json.dumps(collection, separators=(",", ":")) + "\n")
    return collection


class Mapper:
    """Makes the features of one graph. It refuses a graph that is not on the globe."""

    def __init__(self, graph: nx.Graph) -> None:
        self.graph, self._places = graph, Places(graph)
        self._to_degrees = self._places.to_degrees()

    def collection(self, features: list[dict[str, Any]]) -> dict[str, Any]:
        """The features, with any credit that the map is owed."""
        notice = {"attribution": text} if (text := credit(self.graph)) else {}
        return {"type": "FeatureCollection", **notice, "features": features}

    def feature(self, front: Front, row: int) -> dict[str, Any]:
        """One row of a front."""
        if front.solutions[row] is None:
            raise InputError("this front has points but no solutions, so there is nothing to map")
        values = dict(zip(front.objectives, front.points[row].tolist()))
        return self.bare_feature(front.solutions[row], values)

    def bare_feature(self, solution: Any, values: dict[str, Any]) -> dict[str, Any]:
        """A solution with these properties."""
        properties = values | ({} if "solution" in values else {"solution": str(solution)})
        return {"type": "Feature", "geometry": self._geometry(solution), "properties": properties}

    def _geometry(self, solution: Any) -> dict[str, Any] | None:
        """Lines for links, and points for chosen nodes that no line shows. With neither, none."""
        edges, marked, _ = sketch(solution, self.graph)
        lines: list[list[Place]] = []
        for i, edge in enumerate(edges):
            line = self._places.shape(keyed(edge, self.graph)) or [*map(self._place, edge[:2])]
            if i and edges[i - 1][1] == edge[0]:
                lines[-1] += line[lines[-1][-1] == line[0] :]
            else:
                lines.append(line)
        pieces = [piece for line in lines for piece in _cut(self._degrees(line))]
        parts: list[dict[str, Any]] = []
        if pieces:
            kind, rows = ("MultiLineString", pieces) if pieces[1:] else ("LineString", pieces[0])
            parts.append({"type": kind, "coordinates": rows})
        if not {node for edge in edges for node in edge[:2]}.issuperset(marked):
            points = self._degrees([*map(self._place, marked)])
            parts.append({"type": "MultiPoint", "coordinates": points})
        if len(parts) > 1:
            return {"type": "GeometryCollection", "geometries": parts}
        return parts[0] if parts else None

    def _place(self, node: Any) -> Place:
        if node not in self._places.nodes:
            raise InputError(f"node {node!r} has no position, so it cannot be put on a map")
        return self._places.nodes[node]

    def _degrees(self, places: list[Place]) -> Line:
        rows = self._to_degrees(places)
        if not (np.abs(rows) <= (180, 90)).all():
            raise InputError(f"{places[0]} lies on a link that leaves the globe; check the crs")
        return rows.round(7).tolist()  # about a centimetre


def _cut(line: Line) -> list[Line]:
    """A step takes the short way round the globe, and is cut at the 180th meridian."""
    pieces = [[line[0]]]
    for (x, y), (to_x, to_y) in pairwise(line):
        if 180 < abs(to_x - x) < 360:
            side = math.copysign(180, x)
            crossing = round(y + (to_y - y) * (side - x) / (to_x + 2 * side - x), 7)
            pieces[-1].append([side, crossing])
            pieces.append([[-side, crossing]])
        pieces[-1].append([to_x, to_y])
    return pieces
