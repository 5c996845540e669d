"""Readers, validation and the real networks."""

from . import datasets
from .arcs import Arcs, Path
from .network import Edge, Network
from .readers import read_network

__all__ = ["Arcs", "Edge", "Network", "Path", "datasets", "read_network"]
