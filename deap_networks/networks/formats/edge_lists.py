"""Tables of links, and tables of nodes."""

from __future__ import annotations

from typing import Any

import networkx as nx

from ...errors import InputError, suggest
from ..building import graph_of
from ..names import as_text
from ..tables import SOURCE, TARGET, read_table

NODE = ("node", "id", "node id", "name", "label", "city", "site")


def read(
    source: Any,
    data: bytes | None,
    directed: bool,
    ends: tuple[str | None, str | None],
    **options: Any,
) -> nx.Graph:
    """One row a link. Every other named column is an attribute."""
    needed: list[Any] = [
        usual if name is None else (str(name),) for name, usual in zip(ends, (SOURCE, TARGET))
    ]
    table = read_table(source, needed, data=data, **options)
    if ends == (None, None):  # from and to are the ends even if a third column is called source
        pairs = ([(a,), (b,)] for a, b in zip(SOURCE, TARGET))
        needed = next((p for p in pairs if None not in map(table.find, p)), needed)
    places = [*map(table.find, needed)]
    if places[0] == places[1]:
        raise InputError(f"{table.name}: the two ends are the same column; name two")
    links = zip(*map(table.labels, needed), table.attributes(*places))
    try:
        return graph_of(list(links), directed)
    except TypeError as error:
        raise InputError(f"{table.name} has a value that cannot name a node: {error}") from None


def add_nodes(graph: nx.Graph, source: Any, **options: Any) -> None:
    """Give the graph's nodes the attributes in a table, one row a node."""
    table = read_table(source, [NODE], "the table of nodes", **options)
    known, seen = {as_text(node): node for node in graph}, set()
    for i, (label, data) in enumerate(zip(table.labels(NODE), table.attributes(table.find(NODE)))):
        node = label if label in graph else known.get(as_text(label))
        if node is None:
            raise InputError(
                f"{table.where(i)}: no link has the node {label!r}{suggest(label, graph)}"
            )
        if node in seen:
            raise InputError(f"{table.where(i)} gives the node {label!r} again; keep one row")
        seen.add(node)
        graph.nodes[node].update(data)
