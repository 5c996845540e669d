"""Networks, and solutions drawn on them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from ..networks import Edge, Path
from ..networks.places import credit
from ..pareto import Front
from ..problems.base import Problem
from ..problems.solution import sketch
from .fronts import conflicting_first, plot_front
from .layout import DOTTED, SMALL, Layout, graph_behind, landmarks, middle_of
from .style import COLOURS, axes, entry, figure_of, legend, panels, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CROWDED = 5000
"""Matplotlib draws so many links as one broken line far sooner than one by one."""


def positions(graph: nx.Graph) -> dict[Any, np.ndarray]:
    """Where each node is drawn."""
    return {node: np.array(place) for node, place in Layout(graph).pos.items()}


class _Canvas(Layout):
    """A graph's place on one axes."""

    def __init__(self, network: Any, ax: Axes | None) -> None:
        super().__init__(graph_behind(network))
        self.ax = axes(ax, (5.5, 4.5))
        self._lift: dict[Any, float] = {}

    def links(self, edges: Iterable[Edge], arrows: bool, **look: Any) -> None:
        from matplotlib.collections import LineCollection

        curves = [self.curve(edge) for edge in edges]
        if len(curves) > CROWDED and not isinstance(look["lw"], list) and not self.discs:
            groups = (curves[i : i + CROWDED] for i in range(0, len(curves), CROWDED))
            gap = (math.nan, math.nan)
            curves = [[place for curve in group for place in (*curve, gap)] for group in groups]
        self.ax.add_collection(LineCollection(curves, capstyle="round", **look))
        arrow = {"arrowstyle": "-|>", "color": look["color"], "lw": 0, "mutation_scale": 15}
        for curve in curves if arrows and self.discs else ():
            self.ax.annotate(
                "", curve[8], curve[7], arrowprops=arrow | {"shrinkA": 0, "shrinkB": 0}
            )

    def link_labels(self, labels: Mapping[Edge, Any]) -> None:
        box = {"fc": "white", "ec": "none", "pad": 0.8}
        for edge, text in labels.items():
            (x, y), _ = middle_of(self.curve(edge), 0.4 if self.discs else 0.5)
            self.ax.text(x, y, plain(text), size=7.5, ha="center", va="center", bbox=box, zorder=4)

    def boxes(self, nodes: Sequence[Any], colour: str, layer: int) -> None:
        """A node that several solutions mark gets one box inside another."""
        if nodes:
            x, y = np.array([self.pos[node] for node in nodes]).T
            side = (25 if self.discs else 11) + 6 * layer
            self._lift = dict.fromkeys(nodes, side / 2 + 3) | self._lift
            self.ax.scatter(
                x, y, s=side**2, marker="s", c="none", edgecolors=colour, lw=2, zorder=5
            )

    def nodes(self, named: Iterable[Any]) -> None:
        named = list(named)
        dotted = self.pos if len(self.pos) < DOTTED else named
        x, y = np.reshape([self.pos[node] for node in dotted], (-1, 2)).T
        size, fill = (270, "white") if self.discs else (14, "0.45")
        self.ax.scatter(x, y, s=size, c=fill, edgecolors="0.3", linewidths=0.8, zorder=5)
        box = {"fc": "white", "ec": "none", "pad": 0.8, "alpha": 0.75}
        for node in self.graph if self.discs else named:
            place = {"va": "center"} if self.discs else {"va": "bottom", "bbox": box}
            offset = (0, 0) if self.discs else (0, self._lift.get(node, 4))
            self.ax.annotate(
                plain(node),
                self.pos[node],
                offset,
                textcoords="offset points",
                ha="center",
                size=8,
                zorder=6,
                **place,
            )
        if self.real:
            self.ax.set_aspect(self.aspect)
        if notice := credit(self.graph):
            self.ax.annotate(plain(notice), (1, 0), xycoords="axes fraction", ha="right", size=6.5)
        self.ax.margins(0.09 if len(self.pos) < DOTTED else 0.04)
        self.ax.set_axis_off()


def _attribute_labels(graph: nx.Graph, names: Sequence[str]) -> dict[Edge, str]:
    def text(value: Any) -> str:
        return f"{value:.4g}" if isinstance(value, float) else str(value)

    return {
        edge: ", ".join(text(graph.edges[edge].get(name, "-")) for name in names)
        for edge in graph.edges
    }


def _widths(amounts: list[float], widest: float | None) -> list[float]:
    widest = widest or max(amounts)
    return [0.4 + 6 * amount / widest for amount in amounts]


def _by_name(solutions: Any, graph: nx.Graph) -> Mapping[Any, Any]:
    """A dict is several solutions under their names, unless it reads as one solution."""
    if not isinstance(solutions, Mapping):
        return {} if solutions is None else {None: solutions}
    plain_values = all(v in graph or isinstance(v, int | float) for v in solutions.values())
    one = solutions and (plain_values or not {"nodes", "edges", "links"}.isdisjoint(solutions))
    return {None: solutions} if one else solutions


def plot_solution(
    network: Any,
    solutions: Any = None,
    *,
    ax: Axes | None = None,
    attributes: Sequence[str] = (),
    title: str | None = None,
    widest: float | None = None,
) -> Axes:
    """Draw a graph, or a problem's graph, with a solution on it.

    `solutions` is one solution, a dict of several under their names, or None for the network
    alone. A solution is anything with ``.nodes`` or ``.edges``, or that holds nodes or links.
    `attributes` names link attributes to write on the links. A flow's amounts are drawn as widths,
    with the full width at `widest` or else at its largest amount. Chosen nodes and a multicast's
    coding nodes are boxed, and a routing is drawn by `plot_loads`.
    """
    posed = isinstance(network, Problem)
    solutions = _by_name(solutions, graph_behind(network))
    for name, solution in solutions.items() if posed and len(solutions) == 1 else ():
        if callable(network.utilisation) and network.utilisation(solution) is not None:
            return plot_loads(network, solution, ax=ax, title=title or name)
    canvas = _Canvas(network, ax)
    graph, ax = canvas.graph, canvas.ax
    count = graph.number_of_edges()
    width = 1 if count < 400 else 0.5 if count < min(3 * len(graph), 20_000) else 0.2
    canvas.links(graph.edges, graph.is_directed(), color="0.78", lw=width, zorder=1)
    named = landmarks(network, graph)
    for i, (name, solution) in enumerate(solutions.items()):
        edges, marked, amounts = sketch(solution, graph)
        layer, colour = min(3, len(solutions) - 1 - i), COLOURS[i % len(COLOURS)]
        look: dict[str, Any] = {"color": colour, "zorder": 2 + i / 100}
        look["lw"] = 2.2 + 1.3 * layer  # a shared link shows all
        widths = {"lw": _widths([amounts[e] for e in edges], widest)} if amounts else {}
        canvas.links(edges, graph.is_directed(), **look | widths)
        canvas.boxes(marked, colour if len(solutions) > 1 else COLOURS[1], layer)
        named += marked if len(marked) <= SMALL else []
        if name is not None:
            ax.plot([], [], label=entry(name), **look)
    if len(solutions) == 1 and posed and not marked:
        canvas.boxes([v for v in getattr(network, "terminals", ()) if v in graph], COLOURS[1], 0)
    if attributes:
        canvas.link_labels(_attribute_labels(graph, attributes))
    canvas.nodes(graph if len(graph) <= SMALL else dict.fromkeys(named))
    if solutions and None not in solutions:
        legend(ax, loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False)
    return _titled(ax, title)


def plot_loads(
    problem: Any, routing: Any, *, ax: Axes | None = None, title: str | None = None
) -> Axes:
    """Draw each link's highest utilisation under a routing, by colour and by width."""
    from matplotlib.collections import LineCollection
    from matplotlib.colors import Normalize

    canvas, loads = _Canvas(problem, ax), problem.utilisation(routing)
    shares = np.array(list(loads.values())).clip(max=1.5)
    look: dict[str, Any] = {
        "cmap": "YlOrRd",
        "norm": Normalize(-0.2, 1.5),
        "lw": 0.7 + 3.5 * shares,
    }
    lines = LineCollection([canvas.curve(edge) for edge in loads], array=shares, **look)
    canvas.ax.add_collection(lines)
    canvas.nodes(canvas.graph if len(canvas.graph) <= SMALL else [])
    bar = figure_of(canvas.ax).colorbar(lines, ax=canvas.ax, shrink=0.7, extend="max")
    bar.set_label("peak load \N{DIVISION SIGN} capacity")
    bar.ax.set_ylim(0, 1.5)
    return _titled(canvas.ax, title)


def _titled(ax: Axes, title: str | None) -> Axes:
    if title:
        ax.set_title(plain(title), fontsize="medium")
    return ax


def plot_overview(problem: Any, front: Front, reference: Front | None = None) -> Figure:
    """A front beside its network, which shows the knee and the best solution in each objective."""
    left, right = panels(2, (5.6, 5.0))
    plot_front(front, reference, ax=left, objectives=conflicting_first(front))
    left.set_title(plain(front.headline().split(" (")[0]))
    picks: dict[int, list[str]] = {}
    graph = graph_behind(problem)
    if len(front):
        picks[front.knee_index()] = ["knee"]
    if len(front) > 1 and _overlays(front.knee(), graph):
        for name, column in zip(front.objectives, (front.points * front.signs).T):
            if _overlays(front.solutions[best := int(column.argmin())], graph):
                picks.setdefault(best, []).append(f"best {name}")
    named = {}
    for row, names in picks.items():
        point = ", ".join(f"{value:.6g}" for value in front.points[row])
        named[f"{', '.join(names)}: ({point})"] = front.solutions[row]
    return figure_of(plot_solution(problem, named, ax=right))


def _overlays(solution: Any, graph: nx.Graph) -> bool:
    """Only routes and choices of a few nodes are legible on top of each other."""
    edges, marked, _ = sketch(solution, graph)
    return isinstance(solution, Path) or len(edges) < len(marked) <= 12
