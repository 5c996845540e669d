import numpy as np
import pytest

from deap_networks import algorithms
from deap_networks.algorithms.moead import Subproblems
from deap_networks.pareto.weighting import spread_weights

from ..helpers import creator_toolbox, individuals


@pytest.mark.parametrize("width", [1, 2, 3, 5])
@pytest.mark.parametrize("count", [1, 2, 7, 50])
def test_there_is_one_weight_vector_an_individual(width, count):
    weights = spread_weights(width, count)
    assert weights.shape == (count, width) and np.allclose(weights.sum(axis=1), 1)
    if count >= width > 1:
        assert len(np.unique(weights, axis=0)) == count and (weights.max(axis=0) == 1).all()


def test_gains_are_scaled_tchebycheff_differences():
    population = individuals([(10, 0), (8, 0.0004), (0, 0.0005)])
    (child,) = individuals([(4, 0.0001)])
    gains = Subproblems(population, 2).gains(child)
    assert gains == pytest.approx([-0.2, 0.4 - 0.2, -0.4], abs=1e-3)


def test_an_infeasible_holder_goes_first_and_never_sets_the_scale():
    population = individuals([(10, 0), (1e12, 1e12), (0, 5)], violations=[0, 1, 0])
    good, bad = individuals([(9, 4), (0, 0)], violations=[0, 2])
    subproblems = Subproblems(population, 2)
    assert subproblems.gains(good).argmax() == 1 and subproblems.gains(bad).max() <= 0


@pytest.mark.parametrize(("update", "copies"), [("all", 1), ("neighbours", 4)])
def test_how_many_a_good_child_replaces(update, copies):
    toolbox = creator_toolbox((1.0, 1.0))
    kind = type(toolbox.individual())
    toolbox.register("mutate", lambda x: (kind([1] * 8),))
    start = [kind([0] * 8) for _ in range(10)]
    result = algorithms.moead(
        toolbox, mu=10, neighbours=4, update=update, population=start, max_evals=11
    )
    assert result.population.count([1] * 8) == copies
