"""Read a network from a CSV edge list."""

from __future__ import annotations

import codecs
import csv
import io
import math
import os
from pathlib import Path
from typing import Any

import networkx as nx

from ..errors import InputError, suggest


def read_network(path: str | os.PathLike[str], *, directed: bool | None = None) -> nx.Graph:
    """Read a CSV file with the columns ``source``, ``target`` and one for each link attribute.

    Links are undirected unless `directed` is true. Node names stay text, exactly as typed. A
    repeated pair of nodes is a parallel link, and makes the graph a multigraph. An empty cell
    leaves its attribute out, and a problem that needs it then names the link.
    """
    rows = _rows(Path(path))
    if len(rows) < 2:
        raise InputError(f"{path} has no links; it needs a header, then one row a link")
    header = rows[0][1]
    ends = [_column(path, header, name) for name in ("source", "target")]
    others = [(i, name) for i, name in enumerate(header) if i not in ends and name]
    links = []
    for line, row in rows[1:]:
        if len(row) < len(header) or any(row[len(header) :]):
            raise InputError(
                f"{path}, line {line} has {len(row)} cells, but the header has {len(header)}; "
                "put quotes round a value that holds a comma"
            )
        for i in ends:
            if not row[i]:
                raise InputError(f"{path}, line {line} has no {header[i]}; give both ends")
        links.append((row[ends[0]], row[ends[1]], {n: _value(row[i]) for i, n in others if row[i]}))
    graph = nx.DiGraph(links) if directed else nx.Graph(links)
    if graph.number_of_edges() < len(links):
        graph = nx.MultiDiGraph(links) if directed else nx.MultiGraph(links)
    return graph


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    """The rows that are not empty, each with its line number."""
    try:
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line} is not UTF-8 text; save it as CSV UTF-8") from None
    reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num} is not CSV: {error}") from None
    return [(line, row) for line, row in rows if any(row)]


def _column(path: Any, header: list[str], name: str) -> int:
    for column in header:
        if column and header.count(column) > 1:
            raise InputError(f"{path} has two columns called {column!r}; rename one")
    folded = [column.casefold() for column in header]
    if name not in folded:
        raise InputError(
            f"{path} has no column {name!r}{suggest(name, header)} "
            "(the first row must name the columns, with commas between them)"
        )
    return folded.index(name)


def _value(text: str) -> int | float | str:
    try:
        return int(text)
    except ValueError:
        try:
            return float(text) if math.isfinite(float(text)) else text
        except ValueError:
            return text
