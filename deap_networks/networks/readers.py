"""Read a network from any of the formats, chosen by the file's content."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx

from ..errors import InputError, check_choice
from .building import locate, with_direction
from .files import MAX_LINKS, MAX_NODES, check_size, decode, read_bytes, without_collection
from .formats import capmst, dimacs, edge_lists, graph_files, sndlib, tntp

_TEXT_READERS: dict[str, Callable[[str, Path], nx.Graph]] = {
    "gml": graph_files.read_gml,
    "json": graph_files.read_json,
    "tntp": tntp.read,
    "dimacs": dimacs.read,
    "sndlib": sndlib.read_native,
    "capmst": capmst.read,
}
_XML_READERS: dict[str, Callable[[bytes, Path], nx.Graph]] = {
    "graphml": graph_files.read_graphml,
    "sndlib-xml": sndlib.read_xml,
}
_TABLES = ["csv", "tsv", "edgelist", "xlsx"]
FORMATS = [*_TABLES, *_TEXT_READERS, *_XML_READERS]

_SIGNS = {
    "graphml": r"\s*<(?s:.*?)<?graphml\b",
    "sndlib-xml": r"\s*<(?s:.*?)<?network\b.*sndlib|\s*<(?s:.*?)<networkStructure",
    "sndlib": r"\s*\?SNDlib|(?s:.*?)^NODES \(",
    "tntp": r"(?s:.*?)^\s*<(NUMBER OF \w+|END OF METADATA)>",
    "dimacs": r"(\s*^c(\s.*)?$)*+\s*^p\s+(sp|min)\s+\d",
    "gml": r"(?s:.*?)^\s*graph\s*\[",
    "json": r"\s*(\{\s*[\"}]|\[\s*[\[{])",
    "capmst": r"\s*\d+[ \t]*\n\s*\d+[ \t]+\d+[\d\s]*\Z",
}
_SUFFIXES = {"gr": "dimacs", "min": "dimacs", "xml": "graphml", "edges": "edgelist", "txt": "csv"}


def read_network(
    path: Any,
    *,
    directed: bool | None = None,
    source_column: str | None = None,
    target_column: str | None = None,
    format: str | None = None,
    nodes: Any = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> nx.Graph:
    """Read a file, gzipped or not, or a pandas table, as a NetworkX graph.

    The graph is a multigraph only if it has parallel links. An empty cell leaves its attribute
    out, and a problem that needs it then names the link.

    Parameters
    ----------
    path
        A file, a pandas table, or a list of DIMACS ``.gr`` files with one cost each.
    directed
        A table is undirected unless this is true. Other formats say for themselves, unless this
        overrules them.
    source_column, target_column
        A table's two ends, where they are not called source and target, from and to, or u and v.
    format
        One of `FORMATS`, where the content does not show it.
    nodes
        A second table, with a column ``node`` and attributes such as ``demand``, ``x`` and ``y``.
    encoding, decimal, sheet
        Settle an ambiguous file: its code page, its decimal mark, or which sheet to read.
    """
    options = {"encoding": encoding, "decimal": decimal}
    ends = source_column, target_column
    with without_collection():
        if hasattr(path, "columns"):
            graph = edge_lists.read(path, None, bool(directed), ends, **options)
        elif isinstance(path, list | tuple) and path:
            graph = dimacs.merge([(Path(p), decode(read_bytes(p), p, encoding)) for p in path])
        elif isinstance(path, str | os.PathLike):
            graph = _read_file(Path(path), format, bool(directed), ends, sheet=sheet, **options)
        else:
            raise InputError(f"expected a file's name or a pandas table, not {type(path).__name__}")
    name = "the table" if hasattr(path, "columns") else path
    check_size(name, "nodes", len(graph), MAX_NODES)
    pairs = sum(len(row) for _, row in graph.adjacency())
    check_size(name, "links", pairs / (1 if graph.is_directed() else 2), MAX_LINKS)
    if pairs == 0:
        raise InputError(f"{name} has no links")
    if nodes is not None:
        edge_lists.add_nodes(graph, nodes, **options)
    locate(graph)
    return with_direction(graph, directed)


def _read_file(path: Path, kind: str | None, directed: bool, ends: Any, **options: Any) -> nx.Graph:
    data = read_bytes(path)
    shown = _format_of(data, path)
    if kind is not None:
        kind = str(kind).lower().lstrip(".")
        kind = check_choice("format", _SUFFIXES.get(kind, kind), FORMATS)
    kind = shown if kind is None or (kind, shown) == ("sndlib", "sndlib-xml") else kind
    if kind in _TABLES:
        return edge_lists.read(path, data, directed, ends, **options)
    if kind in _XML_READERS:
        return _XML_READERS[kind](data, path)
    return _TEXT_READERS[kind](decode(data, path, options["encoding"]), path)


def _format_of(data: bytes, path: Path) -> str:
    """By the first lines, or else by the name's ending. A name that says table is believed."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix[1:]
    if suffix in ("csv", "tsv") or data.startswith(b"PK\x03\x04"):
        return "csv"
    top = data[:16_384].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    top = re.sub(r"\s*[\r\n]\s*", "\n", re.sub(r"[ \t]+", " ", top))
    for kind, sign in _SIGNS.items():
        if re.match(sign, top, re.MULTILINE):
            return kind
    suffix = _SUFFIXES.get(suffix, suffix)
    return suffix if suffix in FORMATS else "csv"
