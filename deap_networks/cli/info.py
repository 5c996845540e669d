"""``deap-networks info``: what a network holds, and so what can be optimised."""

import argparse
import math
from collections.abc import Iterator
from typing import Any

import networkx as nx

from ..networks.network import as_number, units_of
from . import inputs


def add_command(commands: Any) -> None:
    """Add ``info``."""
    parser = commands.add_parser(
        "info",
        help="show a network's size, connectivity and attributes",
        description="Show a network's size, connectivity and attributes.",
        epilog="example:\n  deap-networks info germany50",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(run=_run)
    inputs.add_network(parser)


def _run(given: argparse.Namespace) -> None:
    graph = inputs.load(given)
    lines = [inputs.headline(graph, given), _connectivity(graph), *_remarks(graph)]
    lines += ["", "Link attributes, beside hops, which counts links:"]
    lines += _attributes([data for *_, data in graph.edges(data=True)], units_of(graph))
    if rows := list(_attributes(list(graph.nodes.values()), {})):
        lines += ["", "Node attributes:", *rows]
    print(inputs.printable("\n".join(lines)))


def _connectivity(graph: nx.Graph) -> str:
    sizes = [*map(len, nx.connected_components(graph.to_undirected(as_view=True)))]
    if len(sizes) > 1:
        return f"Not connected: {len(sizes):,} parts, the largest with {max(sizes):,} nodes."
    if not graph.is_directed():
        return "Connected."
    strong = max(map(len, nx.strongly_connected_components(graph)))
    if strong == len(graph):
        return "Strongly connected: every node reaches every other."
    return f"Connected, but not strongly: at most {strong:,} nodes all reach each other."


def _remarks(graph: nx.Graph) -> Iterator[str]:
    yield "Nodes: " + ", ".join(map(str, list(graph)[:8])) + (", ..." if len(graph) > 8 else "")
    demands = graph.graph.get("demands")
    rows = demands.values() if isinstance(demands, dict) else []
    pair = tuple if graph.is_directed() else frozenset
    counts = {
        "parallel links": graph.number_of_edges() - len({pair(edge) for edge in graph.edges()}),
        "self-loops": nx.number_of_selfloops(graph),
        "zones, which no route passes through": sum(t is False for _, t in graph.nodes("through")),
        "demands between nodes": sum(len(row) for row in rows if isinstance(row, dict)),
    }
    yield from (f"{what.capitalize()}: {count:,}" for what, count in counts.items() if count)
    if "root" in graph.graph:
        yield f"Root: {graph.graph['root']}"
    if "landmarks" in graph.graph:
        yield f"Landmarks: {', '.join(map(str, graph.graph['landmarks']))}"
    yield from inputs.notices(graph)


def _attributes(items: list[dict[Any, Any]], units: dict[str, str]) -> Iterator[str]:
    names = list(dict.fromkeys(name for data in items for name in data))
    width = max((len(str(name)) for name in names), default=0)
    for name in names:
        values = [data[name] for data in items if name in data]
        numbers = [x for x in map(as_number, values) if not math.isnan(x)]
        others = (value for value in values if math.isnan(as_number(value)))
        parts = (
            [f"{min(numbers):.10g} to {max(numbers):.10g} {units.get(name, '')}".strip()]
            if numbers
            else []
        )
        if len(numbers) < len(values):
            count = f"{len(values) - len(numbers):,} are " if numbers else ""
            parts.append(f"{count}not numbers, such as {str(next(others))[:30]!r}")
        if len(values) < len(items):
            parts.append(f"missing on {len(items) - len(values):,}")
        yield f"  {name!s:{width}}  {'; '.join(parts)}"
