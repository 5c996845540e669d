import networkx as nx
import pytest
import topohub

import deap_networks as dn


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_germany50_is_topohubs():
    graph, theirs = dn.datasets.backbone("germany50"), topohub.get("sndlib/germany50", True)
    assert (len(graph), graph.number_of_edges()) == (50, 88)
    assert graph.graph["demands"] == theirs["graph"]["demands"]
    assert graph.nodes["Aachen"]["pos"] == (6.04, 50.76)
    for link in theirs["edges"]:
        busier = max(link["ecmp_fwd"]["org"], link["ecmp_bwd"]["org"])
        expected = {"length": link["dist"], "headroom": 100 - busier}
        assert graph.edges[link["source"], link["target"]] == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore:.*sketch")
def test_every_listed_network_loads_and_solves():
    assert len(dn.datasets.backbones()) > 200
    for name in dn.datasets.backbones():
        graph = dn.datasets.backbone(name)
        assert nx.is_connected(graph)
        assert (graph.graph["loads"] == "real") == bool(graph.graph["demands"])
        if graph.graph["geographic"]:
            assert all(abs(x) <= 180 and abs(y) <= 90 for _, (x, y) in graph.nodes("pos")), name
        source, *_, target = graph
        problem = dn.PathProblem(graph, source, target, minimize="length", bottleneck="headroom")
        shortest = nx.dijkstra_path_length(graph, source, target, "length")
        assert dn.solve(problem).points[0, 0] == pytest.approx(shortest)


def test_lengths_from_a_sketch_are_not_called_km():
    with pytest.warns(UserWarning, match="not real"):
        assert "length" not in dn.datasets.backbone("atlanta").graph["units"]


def test_names():
    assert dn.datasets.backbone("Abilene").name == "topozoo/Abilene"
    assert dn.datasets.backbone("abilene").name == "abilene"
    assert dn.datasets.backbone("Germany50").name == "germany50"
    with pytest.raises(dn.InputError, match="did you mean 'germany50'"):
        dn.datasets.backbone("germany")
