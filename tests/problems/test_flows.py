import itertools
import random

import networkx as nx
import numpy as np
import pytest
from deap import tools
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linprog

import deap_networks as dn
from benchmarks import published
from deap_networks import algorithms
from deap_networks.problems import flows, paths, priorities

from ..helpers import graphs, points_of
from .cases import flow_point

EXAMPLE = [7, 3, 4, 6, 2, 5, 8, 10, 1, 9]
networks = graphs(names=["capacity", "cost"], links=22)


def problem_on(graph, zones=False):
    if zones:
        graph.nodes[list(graph)[-1]]["through"] = False
    try:
        return dn.FlowProblem(graph, 0, "b")
    except dn.InfeasibleError:
        assume(False)


def least_cost(problem, amount):
    """By a linear programme. None if the amount cannot be sent."""
    graph = problem.graph.to_directed()
    closed = {node for node, through in graph.nodes("through", True) if not through}
    arcs = [arc for arc in graph.edges(data=True) if arc[0] not in closed - {problem.source}]
    balance = [[(u == node) - (v == node) for u, v, _ in arcs] for node in graph]
    supply = [amount * ((node == problem.source) - (node == problem.target)) for node in graph]
    bounds = [(0, link["capacity"]) for *_, link in arcs]
    return linprog([link["cost"] for *_, link in arcs], None, None, balance, supply, bounds).fun


def test_the_papers_decoding_example():
    graph = flows.ten_nodes().graph
    toolbox = paths.priority_toolbox(dn.PathProblem(graph, 1, 10, minimize="cost"))
    assert graph.number_of_edges() == 16 and toolbox.decode(EXAMPLE).nodes == [1, 3, 6, 7, 8, 10]
    (point, first), *_ = flows.operators.PathGrowth(flows.ten_nodes()).stages(EXAMPLE)
    assert first.flows == dict.fromkeys(itertools.pairwise([1, 3, 6, 7, 8, 10]), 4)
    assert point == (4, 4 * (3 + 5 + 2 + 3 + 3))


def test_the_papers_crossover_example():
    children = priorities.cross_weight_mapping([2, 1, 7, 4, 5, 3, 6], [3, 7, 2, 6, 5, 1, 4], 4)
    assert children == ([2, 1, 7, 4, 6, 3, 5], [3, 7, 2, 6, 4, 1, 5])


def test_operators_keep_permutations():
    first, second = (priorities.random_priorities(9) for _ in range(2))
    for _ in range(100):
        priorities.mutate_insertion(priorities.cross_weight_mapping(first, second)[0])
        assert sorted(first) == sorted(second) == list(range(1, 10))


@given(networks, st.booleans())
def test_every_decoded_flow_is_a_flow(graph, zones):
    problem = problem_on(graph, zones)
    paper, tuned = flows.paper_toolbox(problem), flows.tuned_toolbox(problem)
    for individual in paper.population(3):
        before, points = list(individual), paper.points(individual)
        assert individual == before and paper.evaluate(individual) == tuple(points[-1])
        for individual.part, point in enumerate(points):
            assert flow_point(problem, paper.decode(individual)) == pytest.approx(point)
    for member in algorithms.nsga2(tuned, mu=6, ngen=4, seed=0).population:
        assert flow_point(problem, tuned.decode(member)) == pytest.approx(member.fitness.values)


@given(networks, st.booleans())
def test_the_curve_agrees_with_a_linear_programme(graph, zones):
    problem = problem_on(graph, zones)
    curve = flows.exact_front(problem)
    most = curve.points[-1, 0]
    assert curve.proven and least_cost(problem, most + 1e-4) is None
    for point, flow in zip(curve.points, curve.solutions):
        assert flow_point(problem, flow) == pytest.approx(point)
    for amount in np.arange(most + 1) if problem.whole else np.linspace(0, most, 7):
        expected = least_cost(problem, amount)
        assert curve.at(amount) == pytest.approx(expected, abs=1e-7)
        sent = flow_point(problem, flows.cheapest_flow(problem, amount))
        assert sent == pytest.approx((amount, expected), abs=1e-7)
    steps = np.diff(curve.points, axis=0)
    assert (np.diff(steps[:, 1] / steps[:, 0]) > 1e-9).all()  # each point is a true corner


@pytest.mark.parametrize("seed", range(4))
def test_curves_that_need_cancelling_agree_too(seed):
    problem = flows.random_instance(25, 90, seed=seed)
    curve = flows.exact_front(problem)
    for amount, cost in curve.grading_points():
        assert cost == pytest.approx(least_cost(problem, amount))


def test_the_published_netgen_cost():
    problem = dn.FlowProblem(published.netgen(), "source", "sink")
    curve = flows.exact_front(problem)
    assert curve.points[-1, 1] == published.NETGEN_COST
    assert flow_point(problem, curve.solutions[-1]) == tuple(curve.points[-1])
    assert dn.grade(curve, curve).found == 1
    assert not flows.exact_front(problem, max_seconds=1e-9).proven


def crossing():
    """The cheapest first path uses a-b, and the maximum flow must take that back."""
    costs = {"sa": 1, "ab": 1, "bt": 1, "sb": 5, "at": 5}
    graph = nx.DiGraph([(*ends, {"cost": cost, "capacity": 2}) for ends, cost in costs.items()])
    return dn.FlowProblem(graph, "s", "t")


def test_no_permutation_reaches_what_the_tuned_decoder_does():
    problem = crossing()
    paper, curve = flows.paper_toolbox(problem), flows.exact_front(problem)
    reached = {tuple(p) for genes in itertools.permutations(range(4)) for p in paper.points(genes)}
    assert reached == {(2, 6), (2, 12), (4, 24)}
    whole = [(0, 0), (1, 3), (2, 6), (3, 15), (4, 24)]
    assert list(map(tuple, curve.grading_points())) == whole
    assert points_of(algorithms.nsga2(flows.tuned_toolbox(problem), ngen=2, seed=0).front) == whole
    assert dn.grade([(2, 6), (4, 24)], curve).found == 0.4


def test_a_curve_is_stored_as_a_curve(tmp_path):
    curve = dn.solve(flows.ten_nodes())
    dn.save_front(curve, tmp_path / "curve.json")
    again = dn.load_front(tmp_path / "curve.json")
    assert again.solutions == curve.solutions
    assert again.grading_points().tolist() == curve.grading_points().tolist()


def test_constraints_keep_the_early_points_of_a_chromosome():
    problem = flows.ten_nodes(constraints=[lambda flow: len(flow.flows) - 6])
    toolbox = flows.paper_toolbox(problem)
    assert toolbox.violation(EXAMPLE) == 0 and toolbox.points(EXAMPLE).tolist() == [[4, 64]]
    result = algorithms.awga(toolbox, max_evals=300, seed=0, halloffame=tools.ParetoFront())
    for member in result.halloffame:
        assert toolbox.evaluate(member) == member.fitness.values
        assert len(toolbox.decode(member).flows) <= 6


def test_the_tuned_toolbox_fills_the_curve():
    problem = flows.random_instance(25, 56, seed=random.randrange(100))
    result = algorithms.nsga2(flows.tuned_toolbox(problem), max_evals=5000, seed=0)
    assert dn.grade(result, flows.exact_front(problem)).hypervolume >= 0.99


def test_immigration_replaces_the_worst():
    toolbox = flows.paper_toolbox(flows.ten_nodes())
    population = toolbox.population(20)
    for i, member in enumerate(population):
        member.fitness.values = (i, 100 - i)
    toolbox.immigrate(population)
    assert [member.fitness.valid for member in population] == [False] * 3 + [True] * 17


@pytest.mark.parametrize(
    ("link", "error", "message"),
    [
        ({"capacity": -1, "cost": 1}, dn.InputError, r"\('a', 't'\) has 'capacity' = -1.*negative"),
        ({"cost": 1}, dn.InputError, r"\('a', 't'\) has no 'capacity'"),
        ({"capacity": 1, "cost": -2}, dn.InputError, "'cost' = -2.*negative"),
        ({"capacity": 3, "cost": 1, "lower": "2"}, dn.InputError, "'t'.* 'lower' bound of 2"),
        ({"capacity": 0, "cost": 1}, dn.InfeasibleError, "no flow reaches 't'.*'capacity' is 0"),
    ],
)
def test_bad_input_names_the_cause(link, error, message):
    graph = nx.DiGraph([("s", "a", {"capacity": 1, "cost": 1, "lower": 0}), ("a", "t", link)])
    with pytest.raises(error, match=message):
        dn.FlowProblem(graph, "s", "t")


def test_bad_amounts_and_directions():
    with pytest.raises(dn.InfeasibleError, match="maximum flow is 4"):
        flows.cheapest_flow(crossing(), 5)
    with pytest.raises(dn.InputError, match="zero or more"):
        flows.cheapest_flow(crossing(), -1)
    with pytest.raises(dn.InfeasibleError, match="directed"):
        dn.FlowProblem(crossing().graph, "t", "s")
