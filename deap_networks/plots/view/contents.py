"""The data in a view: the points, each solution's drawing, and its rows for a download."""

import json
from contextlib import suppress
from itertools import groupby
from typing import Any

import networkx as nx
import numpy as np

from ...errors import InputError
from ...networks import Edge, Path
from ...networks.places import Place, credit
from ...pareto import Curve, Front, choosing
from ...problems.base import Problem
from ...problems.solution import sketch
from ...runtime.writing import csv_text
from ..fronts import conflicting_first
from ..geojson import Mapper
from ..layout import DOTTED, SMALL, Layout, graph_behind, landmarks

MOST_POINTS, FEWEST_POINTS = 1000, 20
MOST_CHARACTERS = 4_000_000
"""For all solutions together. They compress to about a tenth."""
GRID = 100_000
"""The map's longer side, in the whole numbers that it is drawn with."""
NAMED = 14
"""A solution with up to so many nodes has their names beside them."""


def contents(
    problem: Any, front: Front, chosen: int, most: int | None, title: str | None
) -> dict[str, Any]:
    """All that the page shows, as plain data."""
    graph = graph_behind(problem)
    drawing = _Drawing(problem, graph)
    if most is None:
        samples = {chosen, *(front.points * front.signs).argmin(axis=0).tolist()}
        size = np.mean([len(json.dumps(drawing.solution(front, row))) for row in samples])
        most = int(np.clip(MOST_CHARACTERS // size, FEWEST_POINTS, MOST_POINTS))
    rows = _thinned(front, most, chosen)
    solutions = [drawing.solution(front, row) for row in rows]
    units = [f" in {front.units[name]}" if name in front.units else "" for name in front.objectives]
    return drawing.network() | {
        "title": str(title or _title(problem, graph)),
        "headline": front.headline(),
        "total": len(front),
        "credit": credit(graph),
        "names": [str(name) for name in front.objectives],
        "labels": [f"{name}{unit}" for name, unit in zip(front.objectives, units)],
        "maximize": front.maximize,
        "order": [*map(front.objectives.index, conflicting_first(front))],
        "curve": isinstance(front, Curve),
        "points": front.points[rows].tolist(),
        "chosen": rows.index(chosen),
        "solutions": solutions,
        "header": _line([*front.objectives, "solution"]),
        "collection": drawing.mapper and drawing.mapper.collection([]),
    }


def _title(problem: Any, graph: nx.Graph) -> str:
    ends = [getattr(problem, role, None) for role in ("source", "target")]
    if all(end in graph for end in ends):
        return f"From {ends[0]} to {ends[1]}"
    return f"Solutions on {graph.name or 'the network'}"


def _thinned(front: Front, most: int, chosen: int) -> list[int]:
    if len(front) <= most:
        return list(range(len(front)))
    costs = front.points * front.signs
    rows = choosing.representatives(costs, most).tolist()
    if chosen not in rows:  # the last is no objective's best, unless all are
        rows[max(most - 1, costs.shape[1]) :] = [chosen]
    return sorted(rows)


def _line(cells: list[Any]) -> str:
    return csv_text([cells]).removeprefix("\ufeff")


class _Drawing:
    """Numbers the curves and nodes. A curve's number is negative where it is run backwards."""

    def __init__(self, problem: Any, graph: nx.Graph) -> None:
        self.problem, self.graph, self.layout = problem, graph, Layout(graph)
        self._curves: dict[tuple[Place, ...], int] = {}
        self._links: dict[Edge, int] = {}
        self._roles = landmarks(problem, graph)
        dotted = graph if len(graph) < DOTTED else self._roles
        self._nodes = {node: i for i, node in enumerate(dotted)}
        self._dots = len(self._nodes)
        self.mapper: Mapper | None = None
        with suppress(InputError):
            self.mapper = Mapper(graph)

    def _link(self, edge: Edge) -> int:
        if edge not in self._links:
            curve, known = tuple(self.layout.curve(edge)), self._curves
            number = -known.get(curve[::-1], 0) or known.setdefault(curve, len(known) + 1)
            self._links[edge] = number
        return self._links[edge]

    def solution(self, front: Front, row: int) -> dict[str, Any]:
        """One row of the front."""
        solution, text = front.solutions[row], ""
        shown: dict[str, Any] = {"links": [], "marked": []}
        if solution is not None:
            shown, text = self._parts(solution), str(solution)
        if self.mapper is not None:
            try:
                shown["feature"] = self.mapper.feature(front, row)
            except InputError:  # some node has no place, so no map can be downloaded
                self.mapper = None
        words = self._streets(solution) or text
        return shown | {"text": words[:400], "row": _line([*front.points[row].tolist(), text])}

    def _streets(self, solution: Any) -> str:
        """A route on a street map, by the names of its links, which say more than its nodes do."""
        if not isinstance(solution, Path) or len(self.graph) < DOTTED:
            return ""
        links = [self.graph.edges.get(edge, {}) for edge in solution.edges]
        names = [name for link in links if isinstance(name := link.get("name"), str)]
        unnamed = ", and unnamed ways between them" * (len(names) < len(links))
        return f"Along {', '.join(name for name, _ in groupby(names))}{unnamed}" if names else ""

    def _parts(self, solution: Any) -> dict[str, Any]:
        edges, marked, amounts = sketch(solution, self.graph)
        posed = isinstance(self.problem, Problem) and callable(self.problem.utilisation)
        parts: dict[str, Any] = {}
        if posed and (loads := self.problem.utilisation(solution)) is not None:
            edges = sorted(filter(loads.get, loads), key=loads.get)
            parts["loads"] = [round(min(loads[edge], 99), 3) for edge in edges]
        elif amounts:
            parts["amounts"] = [float(f"{amounts[edge]:.4g}") for edge in edges]
        if len(passed := dict.fromkeys(node for edge in edges for node in edge[:2])) <= NAMED:
            parts["passed"] = [self._nodes[node] for node in passed if len(self.graph) < DOTTED]
        numbers = [self._nodes.setdefault(node, len(self._nodes)) for node in marked]
        return parts | {"links": [*map(self._link, edges)], "marked": numbers}

    def network(self) -> dict[str, Any]:
        """The whole graph. Each place along the curves is given as a step from the one before."""
        for edge in self.graph.edges:
            self._link(edge)
        layout, stretch = self.layout, np.array([1, self.layout.aspect])
        everywhere = np.array([*layout.pos.values()]) * stretch
        corner, span = everywhere.min(axis=0), np.ptp(everywhere, axis=0).max() or 1.0

        def on_grid(places: list[Place]) -> np.ndarray:
            offsets = np.reshape(places, (-1, 2)) * stretch - corner
            return (offsets / span * GRID).round().astype(int)

        along = on_grid([place for curve in self._curves for place in curve])
        return {
            "links": [len(curve) for curve in self._curves],
            "steps": np.diff(along, axis=0, prepend=0).T.tolist(),
            "nodes": on_grid([layout.pos[node] for node in self._nodes]).tolist(),
            "nodeNames": [str(node) for node in self._nodes],
            "dots": self._dots,
            "named": len(self.graph) <= SMALL,
            "discs": layout.discs,
            "roles": [self._nodes[node] for node in self._roles],
            "directed": self.graph.is_directed(),
        }
