"""Every toolbox on a small problem, with a check of its solutions by another route."""

import networkx as nx

from deap_networks.problems import paths


def path_point(problem, path):
    """Check that `path` is a real, simple route, and recompute its point from the graph."""
    graph = problem.graph
    assert (path.nodes[0], path.nodes[-1]) == (problem.source, problem.target)
    assert len(set(path.nodes)) == len(path.nodes)
    assert [edge[:2] for edge in path.edges] == list(nx.utils.pairwise(path.nodes))
    assert all(graph.nodes[node].get("through", True) for node in path.nodes[1:-1])
    links = [graph.edges[edge] for edge in path.edges]
    sums = [sum(link.get(name, 1) for link in links) for name in problem.minimize]
    return (*sums, *(min(link[name] for link in links) for name in problem.bottleneck))


def small_paths(**options):
    graph = paths.random_instance(20, 0.2, seed=3).graph
    graph = nx.relabel_nodes(graph, lambda node: f"n{node}")
    return paths.PathProblem(graph, "n1", "n20", minimize=["a", "b"], bottleneck="c", **options)


CASES = {
    "paths paper": (small_paths, paths.paper_toolbox, path_point),
    "paths tuned": (small_paths, paths.tuned_toolbox, path_point),
}


def size_of(solution):
    """An extra objective that every kind of solution has."""
    return len(str(solution))
