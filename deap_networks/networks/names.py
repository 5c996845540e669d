"""Finding a node by the name that someone typed."""

from __future__ import annotations

import unicodedata
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import networkx as nx

from ..errors import InputError


def as_text(label: Any) -> str:
    """A node's name as someone would type it. A spreadsheet's 7.0 is 7."""
    whole = isinstance(label, float) and label.is_integer()
    return unicodedata.normalize("NFC", str(int(label) if whole else label).strip())


class NodeNames:
    """A graph's nodes under their own names as text, or else under their ``label``."""

    def __init__(self, graph: nx.Graph) -> None:
        self._graph = graph

    @cached_property
    def by_text(self) -> dict[str, list[Hashable]]:
        """The nodes that each text may mean."""
        own: dict[str, list[Hashable]] = {}
        labelled: dict[str, list[Hashable]] = {}
        for node, label in self._graph.nodes("label"):
            own.setdefault(as_text(node), []).append(node)
            if label is not None:
                labelled.setdefault(as_text(label), []).append(node)
        return labelled | own

    def find(self, typed: Any) -> Any:
        """The node that `typed` names, or `typed` itself if none. Several are an error."""
        if typed in self._graph:
            return typed
        named = self.by_text.get(as_text(typed), [typed])
        if len(named) > 1:
            ids = ", ".join(map(str, named[:12]))
            raise InputError(f"{typed!r} names {len(named)} nodes; give one's id: {ids}")
        return named[0]
