"""GraphML, GML and node-link JSON, through NetworkX's readers."""

from __future__ import annotations

import io
import json
import re
from collections import Counter
from itertools import accumulate
from pathlib import Path
from typing import Any
from xml.parsers import expat

import networkx as nx

from ...errors import InputError
from ..building import simplest
from ..files import MAX_DEPTH, as_lines, check_size, reading
from ..numerals import number

_NAMES = {"id", "label", "name", "ref"}
"""Attributes that stay text even if they look like numbers."""


def scan_xml(data: bytes, path: Path) -> Counter[str]:
    """Count the tags. Entities and deep nesting are refused before any tree is built."""
    parser, tags, open_tags = expat.ParserCreate(), Counter[str](), []

    def start(tag: str, _: Any) -> None:
        tags[tag.rpartition(":")[2]] += 1
        open_tags.append(tag)
        check_size(path, "levels of nesting", len(open_tags), MAX_DEPTH)

    def entity(*_: Any) -> None:
        raise InputError(
            f"{path} declares XML entities, which can expand without bound; remove them"
        )

    parser.StartElementHandler, parser.EntityDeclHandler = start, entity
    parser.EndElementHandler = lambda _: open_tags.pop()
    with reading(path, "XML"):
        parser.Parse(data, True)
    return tags


def _check_nesting(text: str, path: Path, strings: str) -> None:
    brackets = re.findall(r"[\[\]{}]", re.sub(strings, "", text))
    depth = max(accumulate(1 if bracket in "[{" else -1 for bracket in brackets), default=0)
    check_size(path, "levels of nesting", depth, MAX_DEPTH)


def _checked(graph: nx.Graph, listed: int, path: Path) -> nx.Graph:
    if graph.number_of_edges() < listed:
        raise InputError(
            f"{path} lists {listed} links, but some have the same ends and key; change one key"
        )
    return simplest(graph)


def read_graphml(data: bytes, path: Path) -> nx.Graph:
    """Nodes keep their ids. Numbers that were saved as text, as OSMnx does, become numbers."""
    tags = scan_xml(data, path)
    with reading(path, "GraphML"):
        graph = nx.read_graphml(io.BytesIO(data), force_multigraph=True)
    links = [attributes for *_, attributes in graph.edges(data=True)]
    for kind, items in (("node", graph.nodes.values()), ("edge", links)):
        defaults = graph.graph.pop(f"{kind}_default", {})
        for attributes in items:
            filled = (defaults | attributes).items()
            attributes.update({k: v if k in _NAMES else number(v) for k, v in filled})
    if "4326" in str(graph.graph.get("crs")):
        graph.graph.update(geographic=True, units={"length": "m"})
    return _checked(graph, tags["edge"] if tags["graph"] == 1 else 0, path)


def read_gml(text: str, path: Path) -> nx.Graph:
    """Nodes take their labels if each has its own, and otherwise keep their ids."""
    _check_nesting(text, path, r'"[^"]*"')
    text = re.sub(r"(?m)^\s*multigraph\s+\d", "", "\n".join(as_lines(text)))
    with reading(path, "GML"):
        graph = nx.parse_gml(re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1), None)
    for _, data in graph.nodes(data=True):
        if isinstance(data.get("graphics"), dict) and {"x", "y"} <= set(data["graphics"]):
            data.setdefault("pos", (data["graphics"]["x"], data["graphics"]["y"]))
    labels = {n: label for n, label in graph.nodes("label") if isinstance(label, str | int)}
    if len(set(labels.values())) == len(graph):
        graph = nx.relabel_nodes(graph, labels)
    return simplest(graph)


def read_json(text: str, path: Path) -> nx.Graph:
    """NetworkX's node-link form, with its links under ``"edges"`` or ``"links"``."""
    _check_nesting(text, path, r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
    with reading(path, "JSON"):
        data = json.loads(text)
    key = "links" if isinstance(data, dict) and "links" in data else "edges"
    if not isinstance(data, dict) or not isinstance(data.get(key), list):
        raise InputError(f'{path} is not a node-link graph: it needs a list of "edges" or "links"')
    with reading(path, "node-link JSON, in which each link has a source and a target"):
        graph = nx.node_link_graph({"nodes": []} | data | {"multigraph": True}, edges=key)
        graph.graph = dict(graph.graph)
    return _checked(graph, len(data[key]), path)
