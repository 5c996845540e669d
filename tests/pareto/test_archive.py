import math
import pickle

import pytest
from deap import tools
from hypothesis import given
from hypothesis import strategies as st

import deap_networks as dn

from ..helpers import individuals, pareto, point_lists, values_of


@given(point_lists(80), st.integers(1, 9), st.booleans())
def test_holds_what_deaps_holds_in_its_order(points, batch, up):
    population = individuals(points, (1.0 if up else -1.0,) + (-1.0,) * (len(points[0]) - 1))
    ours, theirs = dn.ParetoArchive(), tools.ParetoFront(similar=lambda a, b: True)
    for start in range(0, len(population), batch):
        ours.update(population[start : start + batch])
        theirs.update(population[start : start + batch])
        assert list(ours) == list(theirs)
        assert ours.keys == theirs.keys


@given(st.lists(st.lists(st.integers(0, 9), min_size=6, max_size=6), min_size=1, max_size=60))
def test_rounding_never_keeps_a_point(rows):
    points = [(a / 10 + b / 10, c / 10 + d / 10, e / 10 + f / 10) for a, b, c, d, e, f in rows]
    for width in (2, 3):
        archive = dn.ParetoArchive()
        archive.update(individuals([point[:width] for point in points]))
        held = sorted(tuple(round(v, 9) for v in point) for point in values_of(archive))
        assert held == pareto(point[:width] for point in points)


def test_is_a_pareto_front_with_one_copy_a_point():
    archive, population = dn.ParetoArchive(), individuals([(1, 2)] * 200)
    archive.update(population)
    population[0][0] = "changed"
    assert isinstance(archive, tools.ParetoFront)
    assert list(archive) == [[0]]


def test_nan_is_refused_and_nothing_is_lost():
    archive = dn.ParetoArchive()
    archive.update(individuals([(1, 2)]))
    with pytest.raises(dn.InputError, match="objective 1 is nan"):
        archive.update(individuals([(math.nan, 0)]))
    assert values_of(archive) == [(1, 2)]


def test_grows_removes_clears_and_pickles():
    archive = dn.ParetoArchive()
    archive.update(individuals([(i, -i) for i in range(300)]))
    archive.remove(-1)
    archive.remove(0)
    archive = pickle.loads(pickle.dumps(archive))
    archive.insert(individuals([(0, 5)])[0])
    assert values_of(archive) == [(0, 5)] + [(i, -i) for i in range(1, 299)]
    archive.clear()
    archive.update(individuals([(7, 7, 7)]))
    assert values_of(archive) == [(7, 7, 7)]
