"""One case worked by hand.

The point (0, 4) is on the reference. (5, 5) is 5 from (2, 1), the square root of 26 from (0, 4)
and from (4, 0) too. (3, 0) beats (4, 0) by 1, and lies the square root of 2 from (2, 1).
"""

import math

import pytest

import deap_networks as dn
from deap_networks import indicators

REFERENCE = [(0, 4), (2, 1), (4, 0)]
POINTS = [(0, 4), (5, 5), (3, 0)]


def test_hypervolume():
    assert indicators.hypervolume(POINTS, (5, 5)) == 5 * 1 + 2 * 4
    assert indicators.hypervolume([(0, 0, 1), (1, 1, 0)], (2, 2, 2)) == 4 + 1
    assert indicators.hypervolume([(3,), (4,)], (5,)) == 2
    assert indicators.hypervolume([(9, 0)], (5, 5)) == 0


@pytest.mark.parametrize(
    ("form", "value"),
    [("mean", 2), ("van-veldhuizen", math.sqrt(26) / 3), ("wang-xing", math.sqrt(2))],
)
def test_gd(form, value):
    assert indicators.gd(POINTS, REFERENCE, form=form) == pytest.approx(value)


@pytest.mark.parametrize(
    ("indicator", "value", "of_nothing"),
    [
        (indicators.igd, (math.sqrt(2) + 1) / 3, math.inf),
        (indicators.d1r, (math.sqrt(2) + 1) / 3, math.inf),
        (indicators.igd_plus, 1 / 3, math.inf),
        (indicators.epsilon, 1, math.inf),
        (indicators.nondominated_ratio, 2 / 3, 0),
        (indicators.found, 1 / 3, 0),
        (indicators.maximum_spread, 1, 0),
    ],
)
def test_by_hand(indicator, value, of_nothing):
    assert indicator(POINTS, REFERENCE) == pytest.approx(value)
    assert indicator([], REFERENCE) == of_nothing
    with pytest.raises(dn.InputError, match="2 objectives"):
        indicator([(1, 2, 3)], REFERENCE)


def test_maximum_spread_counts_only_the_overlap():
    assert indicators.maximum_spread([(2, 1), (9, 0)], REFERENCE) == math.sqrt((1 / 4 + 1 / 16) / 2)
    assert indicators.maximum_spread([(8, 9), (9, 8)], REFERENCE) == 0
    assert indicators.maximum_spread([(1, 1)], [(1, 1)]) == 1


def test_ratio_ignores_dominance_among_the_points_themselves():
    assert indicators.nondominated_ratio([(0, 0), (1, 1)], REFERENCE) == 1


def test_one_objective():
    assert indicators.epsilon([(2,)], [(5,)]) == -3
    assert indicators.igd_plus([(7,)], [(5,)]) == indicators.gd([(7,)], [(5,)]) == 2
