import random

import pytest
from deap import algorithms as deap_algorithms
from deap import tools

import deap_networks as dn
from deap_networks import algorithms

from ..helpers import creator_toolbox, points_of, values_of


@pytest.mark.parametrize("loop", [algorithms.spea2, algorithms.nsga2, algorithms.evolve])
def test_finds_and_holds_a_known_front(loop):
    result = loop(creator_toolbox(bits=12), mu=40, ngen=150, seed=1)
    assert points_of(result.final_front) == [(k, k * (k + 1) // 2) for k in range(13)]


def test_evolve_keeps_what_the_users_select_keeps():
    toolbox = creator_toolbox()
    toolbox.register("select", tools.selBest)
    assert set(values_of(algorithms.evolve(toolbox, mu=10, ngen=60, seed=1).population)) == {
        (8, 36)
    }
    toolbox.register("select", tools.selWorst)
    assert set(values_of(algorithms.evolve(toolbox, mu=10, ngen=60, seed=1).population)) == {(0, 0)}


def test_evolve_asks_select_parents_for_lambda():
    toolbox, asked = creator_toolbox(), []
    toolbox.register("select_parents", lambda pool, k: asked.append(k) or [pool[0]] * k)
    algorithms.evolve(toolbox, mu=4, lambda_=9, ngen=2)
    assert asked == [9, 9]


@pytest.mark.parametrize("loop", [algorithms.spea2, algorithms.nsga2])
def test_a_named_algorithm_ignores_select(loop):
    plain, changed = creator_toolbox(), creator_toolbox()
    changed.register("select", tools.selWorst)
    assert loop(plain, ngen=3, seed=1).population == loop(changed, ngen=3, seed=1).population


def test_vary_is_deaps_var_and():
    toolbox = creator_toolbox()
    parents = toolbox.population(9)
    random.seed(5)
    theirs = deap_algorithms.varAnd(parents, toolbox, 0.7, 0.6)
    random.seed(5)
    assert algorithms.Run(toolbox).vary(parents, 0.7, 0.6) == theirs


def test_a_budget_that_cannot_be_spent_does_not_hang():
    result = algorithms.nsga2(creator_toolbox(), mu=4, cxpb=0, mutpb=0, max_evals=100)
    assert (result.stopped_by, result.evaluations) == ("stall", 4)


def test_a_mutation_that_returns_no_tuple_is_explained():
    toolbox = creator_toolbox()
    toolbox.register("mutate", lambda x: x)
    with pytest.raises(dn.InputError, match=r"return \(individual,\)"):
        algorithms.nsga2(toolbox)


def test_spea2_without_replacement_always_breeds_its_best_member():
    def breeds_the_best(seed, replacement):
        toolbox, parents = creator_toolbox(weights=(1.0,), bits=20), []
        start = toolbox.population(10)
        for ones, member in enumerate(start):
            member[:] = [1] * ones + [0] * (20 - ones)
        toolbox.register("mutate", lambda one: parents.append(sum(one)) or (one,))
        settings = {"mu": 10, "ngen": 1, "cxpb": 0, "seed": seed, "replacement": replacement}
        algorithms.spea2(toolbox, population=start, **settings)
        return parents.count(9)

    assert {breeds_the_best(seed, False) for seed in range(30)} == {2}
    assert 0 in {breeds_the_best(seed, True) for seed in range(30)}
