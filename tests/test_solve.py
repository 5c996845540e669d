import math

import pytest

import deap_networks as dn
from deap_networks.problems import paths

from .helpers import germany, points_of


def avoid_kassel(path):
    return path.nodes.count("Kassel")


def test_a_constraint_gives_the_front_of_the_smaller_network():
    front = dn.solve(germany(constraints=[avoid_kassel]), max_evals=10_000, seed=1)
    graph = dn.datasets.backbone("germany50")
    graph.remove_node("Kassel")
    smaller = dn.PathProblem(
        graph, "Aachen", "Bayreuth", minimize=["length", "hops"], bottleneck="headroom"
    )
    assert points_of(front) == points_of(dn.solve(smaller))
    assert not front.proven and "evolution" in front.method


def test_evolve_never_claims_a_proof():
    assert not dn.solve(germany(), method="evolve", max_evals=500, seed=1).proven


def test_exact_refuses_extras_by_name():
    problem = germany(extra_objectives={"turns": avoid_kassel}, constraints=[avoid_kassel])
    for call in (paths.exact_front, lambda problem: dn.solve(problem, method="exact")):
        with pytest.raises(dn.InputError, match=r"'turns' and constraints\[0\] \(avoid_kassel\)"):
            call(problem)


def test_finding_nothing_is_not_called_infeasible():
    with pytest.warns(UserWarning, match="does not prove"):
        front = dn.solve(germany(constraints=[lambda path: 1]), max_evals=300)
    assert len(front) == 0 and not front.proven and "no feasible solution was found" in repr(front)


@pytest.mark.parametrize("value", [math.nan, None, "3"])
def test_a_users_function_that_returns_no_number_is_named(value):
    with pytest.raises(dn.InputError, match="'risk' returned"):
        dn.solve(germany(extra_objectives={"risk": lambda path: value}), max_evals=10)
    with pytest.raises(dn.InputError, match=r"constraints\[0\] returned"):
        dn.solve(germany(constraints=[lambda path: value]), max_evals=10)


def test_a_yes_or_no_constraint_warns_that_true_is_broken():
    with pytest.warns(UserWarning, match="True counts as broken"):
        front = dn.solve(germany(constraints=[lambda path: "Fulda" in path.nodes]), max_evals=300)
    assert all("Fulda" not in path.nodes for path in front.solutions)


@pytest.mark.parametrize("options", [{"method": "best"}, {"max_seconds": 0}, {"max_evals": 0}])
def test_bad_options(options):
    with pytest.raises(dn.InputError, match=next(iter(options))):
        dn.solve(germany(), **options)


def test_a_graph_is_not_a_problem():
    with pytest.raises(dn.InputError, match="expected a problem"):
        dn.solve(germany().graph)
