"""What every toolbox promises."""

import copy
import pickle
import random

import networkx as nx
import numpy as np
import pytest
from deap import algorithms as deap_algorithms
from deap import base, tools

from deap_networks import algorithms

from ..algorithms.test_every_loop import LOOPS
from ..helpers import python
from .cases import CASES, size_of

each_case = pytest.mark.parametrize(("make", "build", "recompute"), CASES.values(), ids=CASES)


@each_case
def test_operators_keep_deaps_contracts(make, build, recompute):
    problem = make()
    before, toolbox = copy.deepcopy(problem.graph), build(problem)
    assert isinstance(toolbox, base.Toolbox)
    population = toolbox.population(n=10)
    for _ in range(150):
        parents = random.sample(population, 2)
        genes = copy.deepcopy([list(parent) for parent in parents])
        first, second = map(toolbox.clone, parents)
        mated, mutated = toolbox.mate(first, second), toolbox.mutate(first)
        assert type(mated) is type(mutated) is tuple
        assert mated[0] is first and mated[1] is second and mutated[0] is first
        assert [list(parent) for parent in parents] == genes
        for child in (first, second):
            if toolbox.violation(child) == 0:
                point = recompute(problem, toolbox.decode(child))
                assert toolbox.evaluate(child) == pytest.approx(point)
        population[:2] = first, second
    assert nx.utils.graphs_equal(before, problem.graph)


@each_case
@pytest.mark.filterwarnings("error")
def test_deaps_own_loop_and_tools_work(make, build, recompute):
    problem = make()
    toolbox, fame, best = build(problem), tools.ParetoFront(), tools.HallOfFame(2)
    stats = tools.Statistics(lambda individual: individual.fitness.values)
    stats.register("least", np.min, axis=0)
    for select in (toolbox.select, tools.selNSGA2):
        toolbox.register("select", select)
        population, log = deap_algorithms.eaMuPlusLambda(
            toolbox.population(20), toolbox, 20, 20, 0.3, 0.7, 8, stats, fame, verbose=False
        )
    best.update(population)
    assert len(log) == 9 and len(best) >= 1 and len(fame) >= 1
    for member in fame:
        assert member.fitness.values == pytest.approx(recompute(problem, toolbox.decode(member)))


@each_case
@pytest.mark.parametrize("loop", LOOPS)
def test_every_loop_runs_it(make, build, recompute, loop):
    problem = make()
    toolbox = build(problem)
    if not hasattr(toolbox, "shift"):
        toolbox.register("shift", toolbox.mutate)
    result, again = (loop(toolbox, mu=12, max_evals=200, seed=2) for _ in range(2))
    assert result.evaluations == 200 and result.population == again.population
    assert result.front.objectives == problem.objectives and len(result.front) > 0
    for front in (result.front, result.final_front):
        for point, solution in zip(front.points, front.solutions):
            assert point == pytest.approx(recompute(problem, solution))


@each_case
def test_extra_objectives_come_last_and_constraints_hold(make, build, recompute):
    free = algorithms.nsga2(build(make()), mu=20, ngen=10, seed=1).front
    limit = np.median([size_of(solution) for solution in free.solutions])
    problem = make(extra_objectives={"size": size_of}, constraints=[lambda s: size_of(s) - limit])
    toolbox = build(problem)
    front = algorithms.nsga2(toolbox, mu=20, ngen=30, seed=1).front
    assert front.objectives[-1] == "size" and len(front) > 0
    for point, solution in zip(front.points, front.solutions):
        assert point == pytest.approx((*recompute(problem, solution), size_of(solution)))
        assert size_of(solution) <= limit


@each_case
def test_a_finite_penalty_puts_the_infeasible_last(make, build, recompute):
    free, strict = build(make()), build(make(constraints=[lambda solution: 2]))
    good, bad = free.population(2)
    good.fitness.values, bad.fitness.values = free.evaluate(good), strict.evaluate(bad)
    assert strict.violation(bad) >= 2 and np.isfinite(bad.fitness.values).all()
    assert free.violation(good) > 0 or good.fitness.dominates(bad.fitness)


def test_pickles_into_fresh_processes_that_agree(tmp_path):
    """The same runs under two hash seeds, and with and without compilation."""
    toolboxes = [build(make()) for make, build, _ in CASES.values()]
    stored = tmp_path / "toolboxes.pickle"
    stored.write_bytes(pickle.dumps([(toolbox, toolbox.population(3)) for toolbox in toolboxes]))
    code = f"""
import pickle
from deap_networks import algorithms
from tests.problems.cases import CASES
fresh = [(build(make()), []) for make, build, _ in CASES.values()]
for toolbox, given in pickle.load(open({str(stored)!r}, "rb")) + fresh:
    for loop in (algorithms.spea2, algorithms.nsga2):
        result = loop(toolbox, mu=10, ngen=5, seed=1, population=given)
        print(result.history.tolist(), result.population, result.front.solutions)
"""
    compiled = python(code, PYTHONHASHSEED="1")
    assert compiled.count("\n") == 4 * len(CASES)
    assert compiled == python(code, PYTHONHASHSEED="2", NUMBA_DISABLE_JIT="1")
