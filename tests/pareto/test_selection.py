import math
import random

import pytest
from deap import algorithms, tools
from hypothesis import given
from hypothesis import strategies as st

import deap_networks as dn
from deap_networks import pareto
from deap_networks.pareto.nsga2 import nsga2_ranking

from ..helpers import beats, creator_toolbox, individuals, point_lists, values_of

SELECTIONS = [dn.sel_nsga2, dn.sel_spea2, pareto.sel_distinct]


def naive_spea2(points, k):
    """Steps 2 and 3 of the paper, word for word, on sorted points."""
    everyone = range(len(points))

    def distances(i, among):
        return sorted(
            sum((a - b) ** 2 for a, b in zip(points[i], points[j])) for j in among if j != i
        )

    strength = [sum(beats(p, q) for q in points) for p in points]
    fitness = []
    for i in everyone:
        raw = sum(strength[j] for j in everyone if beats(points[j], points[i]))
        near = distances(i, everyone)[: math.isqrt(len(points))] or [math.inf]
        fitness.append(raw + 1 / (math.sqrt(near[-1]) + 2))
    kept = [i for i in everyone if fitness[i] < 1]
    if len(kept) <= k:
        kept = sorted(everyone, key=fitness.__getitem__)[:k]
    while len(kept) > k:
        kept.remove(min(kept, key=lambda i: distances(i, kept)))
    return sorted((points[i], round(fitness[i], 9)) for i in kept)


@given(point_lists(), st.integers(1, 25), st.booleans())
def test_spea2_is_the_papers(points, k, all_efficient):
    if all_efficient:
        points = [(*point, -sum(point)) for point in points]
    chosen, fitness = pareto.spea2_selection(individuals(points), k)
    ours = sorted((c.fitness.values, round(f, 9)) for c, f in zip(chosen, fitness))
    assert ours == naive_spea2(sorted(points), k)


@given(point_lists())
def test_nsga2_fronts_are_peeled_layers(points):
    order, ranks, _ = nsga2_ranking(individuals(points))
    left, layer = set(range(len(points))), 0
    while left:
        front = {i for i in left if not any(beats(points[j], points[i]) for j in left)}
        assert set(order[ranks == layer]) == front
        left, layer = left - front, layer + 1


@pytest.mark.parametrize("width", [2, 3])
def test_nsga2_agrees_with_deap_without_ties(width):
    population = individuals([[random.random() for _ in range(width)] for _ in range(200)])
    theirs = tools.selNSGA2(population, 100)
    spacing = {id(member): member.fitness.crowding_dist for member in theirs}
    ours = dn.sel_nsga2(population, 100)
    finite = [member for member in ours if member.fitness.crowding_dist < math.inf]
    assert len(finite) > 50
    for member in finite:  # DEAP divides the paper's distance by the number of objectives
        assert member.fitness.crowding_dist == pytest.approx(width * spacing[id(member)])


@pytest.mark.parametrize("select", SELECTIONS)
@given(points=point_lists(), k=st.integers(0, 30))
def test_survivors_do_not_depend_on_order(select, points, k):
    population = individuals(points)
    chosen = select(population, k)
    assert len({id(member) for member in chosen}) == min(k, len(points))
    assert values_of(chosen) == values_of(select(population[::-1], k))


@pytest.mark.parametrize("select", SELECTIONS)
def test_feasible_first_then_least_violation(select):
    population = individuals([(0, 0), (1, 1), (9, 9), (8, 8)], violations=[5, 2, 0, 0])
    assert values_of(select(population, 3)) == [(1, 1), (8, 8), (9, 9)]
    assert values_of(select(population[:2], 1)) == [(1, 1)]


@pytest.mark.parametrize("select", SELECTIONS)
def test_directions_rounding_and_bad_values(select):
    assert values_of(select(individuals([(1, 1), (2, 1)], (1.0, -1.0)), 1)) == [(2, 1)]
    assert select(individuals([(0.3, 2), (0.1 + 0.2, 1)]), 1)[0].fitness.values[1] == 1
    assert select([], 3) == []
    for bad in (math.nan, math.inf):
        with pytest.raises(dn.InputError, match=f"objective 2 is {bad}"):
            select(individuals([(1, 1), (0, bad)]), 1)


@pytest.mark.parametrize("select", SELECTIONS)
def test_drops_into_deaps_loop(select):
    toolbox = creator_toolbox()
    toolbox.register("select", select)
    population, _ = algorithms.eaMuPlusLambda(
        toolbox.population(20), toolbox, 20, 40, 0.4, 0.6, 60, verbose=False
    )
    assert set(values_of(population)) >= {(k, k * (k + 1) // 2) for k in range(9)}


def test_deaps_crowded_tournament_can_follow_ours():
    population = dn.sel_nsga2(individuals([(i, -i) for i in range(12)]), 8)
    assert len(tools.selTournamentDCD(population, 8)) == 8


@pytest.mark.parametrize(("size", "k"), [(10, 9), (10, 5), (1, 4), (3, 0)])
def test_tournament_returns_exactly_k(size, k):
    assert len(pareto.sel_dominance_tournament(individuals([(1, 1)] * size), k)) == k


def test_tournament_knows_dominance_not_dictionary_order():
    def share_of_first(points):
        return pareto.sel_dominance_tournament(individuals(points), 4000).count([0]) / 4000

    assert share_of_first([(1, 1000), (1.001, 1)]) == pytest.approx(0.5, abs=0.03)
    assert share_of_first([(1, 1), (2, 2)]) == pytest.approx(0.75, abs=0.03)


def test_distinct_prefers_a_worse_point_to_a_copy():
    population = individuals([(1, 1), (1, 1), (5, 5)])
    assert values_of(pareto.sel_distinct(population, 2)) == [(1, 1), (5, 5)]
