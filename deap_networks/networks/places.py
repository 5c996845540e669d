"""Where a graph's nodes and links lie, from whichever attributes say so."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from ..errors import InputError
from .network import Edge, as_number, folded, from_osmnx

Place = tuple[float, float]
COORDINATES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]
COORDINATES += [("x", "y"), ("xcoord", "ycoord")]
OSM_CREDIT = "\N{COPYRIGHT SIGN} OpenStreetMap contributors, ODbL"
_DEGREES = re.compile(r"(?i)(.*epsg\b.*[:/])?(4326|4258|4269)|.*crs84|wgs ?84")


def in_degrees(crs: Any) -> bool:
    """Whether this names longitude and latitude as GPS gives them, to within a metre or two."""
    text = str(crs).strip()
    return bool(_DEGREES.fullmatch(text)) or ("+proj=longlat" in text and "WGS84" in text)


def credit(graph: nx.Graph) -> str:
    """The notice that a map of this graph must carry, if any."""
    return str(graph.graph.get("credit") or OSM_CREDIT * from_osmnx(graph))


class Places:
    """The nodes' places, and the links' shapes.

    A graph with a ``crs`` is read by ``x`` and ``y``, as OSMnx gives them. Any other is read by
    ``pos``, or else by a pair of attributes such as ``lon`` and ``lat``.

    Attributes
    ----------
    nodes
        The place of each node that has one.
    geographic
        Whether those are longitude and latitude.
    """

    def __init__(self, graph: nx.Graph) -> None:
        self.graph, self.crs = graph, graph.graph.get("crs") or None
        spelt = {folded(name): name for name in set().union(*graph.nodes.values())}
        pairs = [pair for pair in COORDINATES if set(pair) <= spelt.keys()]
        if self.crs is not None and ("x", "y") in pairs:
            pairs = [("x", "y")]
        elif "pos" in spelt:
            pairs = []
        names = [spelt[name] for name in pairs[0]] if pairs else []
        self.nodes: dict[Any, Place] = {}
        for node, data in graph.nodes(data=True):
            with suppress(TypeError, ValueError):
                x, y = map(as_number, map(data.get, names) if names else data.get("pos"))
                if math.isfinite(x + y):
                    self.nodes[node] = x, y
        degrees = bool(names) and not pairs[0][0].startswith("x")
        if self.crs is not None and not degrees:
            degrees = in_degrees(self.crs)
        else:
            degrees = bool(graph.graph.get("geographic", degrees))
        within = (abs(x) <= 180 and abs(y) <= 90 for x, y in self.nodes.values())
        self.geographic = degrees and bool(self.nodes) and all(within)

    @cached_property
    def _slack(self) -> float:
        return 0.05 * float(np.hypot(*np.ptp([*self.nodes.values()], axis=0)))

    def shape(self, edge: Edge) -> list[Place] | None:
        """A link's own ``geometry``, from its first node to its second.

        One that starts or ends far from those nodes is in other coordinates, and is left aside.
        """
        line = _vertices(self.graph.edges[edge].get("geometry"))
        if len(line) < 2 or edge[0] not in self.nodes or edge[1] not in self.nodes:
            return None
        start, end = self.nodes[edge[0]], self.nodes[edge[1]]
        forward = math.dist(start, line[0]) + math.dist(end, line[-1])
        backward = math.dist(start, line[-1]) + math.dist(end, line[0])
        if not min(forward, backward) <= self._slack:
            return None
        return line if forward <= backward else line[::-1]

    def to_degrees(self) -> Callable[[Iterable[Place]], np.ndarray]:
        """A function from places to rows of longitude and latitude, if there can be one."""
        if self.geographic:
            return lambda places: np.array([*places])
        if self.crs is None or not self.nodes or in_degrees(self.crs):
            raise InputError(
                "this network has no geographic positions, and GeoJSON needs them. Give its nodes "
                "lon and lat; or give them x and y, and name their system in graph.graph['crs']"
            )
        try:
            import pyproj
        except ImportError:
            raise InputError(
                f"turning {str(self.crs)[:40]} into longitude and latitude needs pyproj: "
                "pip install pyproj"
            ) from None
        try:
            change = pyproj.Transformer.from_crs(self.crs, "EPSG:4326", always_xy=True).transform
        except pyproj.exceptions.ProjError:
            raise InputError(f"the network's crs {self.crs!r:.60} is not a known one") from None
        return lambda places: np.column_stack(change(*np.array([*places]).T.tolist()))


def _vertices(geometry: Any) -> list[Place]:
    """From a Shapely line, its text (WKT), a GeoJSON line or a list of places."""
    with suppress(TypeError, ValueError, LookupError):
        if isinstance(geometry, str):
            listed = re.fullmatch(r"(?i)\s*(?:MULTI)?LINESTRING[ ZM]*\(+([^()]*)\)+\s*", geometry)
            geometry = [place.split() for place in listed[1].split(",")] if listed else None
        elif hasattr(geometry, "geom_type"):
            import shapely

            geometry = shapely.get_coordinates(geometry).tolist()
        elif isinstance(geometry, Mapping):
            geometry = geometry["coordinates"]
        if geometry is not None:
            return [(float(place[0]), float(place[1])) for place in geometry]
    return []
