import math

import pytest
from hypothesis import given

import deap_networks as dn

from ..helpers import pareto, point_lists, points_of


@given(point_lists())
def test_keeps_the_sorted_efficient_points_with_their_solutions(points):
    maximize = [k % 2 == 1 for k in range(len(points[0]))]
    front = dn.Front(points, points, maximize=maximize)
    assert front.solutions == [tuple(p) for p in front.points.tolist()] == pareto(points, maximize)


def test_rounding_is_equal_but_real_differences_are_not():
    assert points_of(dn.Front([(0.3, 2), (0.1 + 0.2, 1)])) == [(0.3, 1)]
    assert len(dn.Front([(1e15, 2), (1e15 + 1, 1)])) == 2
    assert len(dn.Front([(1e-20, 2), (2e-20, 1)])) == 2


def test_knee_frame_and_printed_forms():
    front = dn.Front([(0, 0), (2, 9), (10, 10)], ["a", "<b>", "c"], ["x", "y"], maximize=[0, 1])
    assert (front.knee(), front.knee_index()) == ("<b>", 1)
    assert front.to_frame().to_dict("list") == {
        "x": [0, 2, 10],
        "y": [0, 9, 10],
        "solution": ["a", "<b>", "c"],
    }
    assert "&lt;b&gt;" in front._repr_html_() and "<b>" not in front._repr_html_()
    assert len(repr(dn.Front([(i, -i) for i in range(5000)])).splitlines()) == 19


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([(1, math.nan)], None, ["a", "b"]), "'b' is nan"),
        (([(1, 2), (1,)],), "all of one length"),
        (([(1, 2)], []), "1 points but 0 solutions"),
        (([(1, 2)], None, ["a"]), "2 columns"),
    ],
)
def test_bad_points(arguments, message):
    with pytest.raises(dn.InputError, match=message):
        dn.Front(*arguments)


@given(point_lists())
def test_a_front_scores_full_marks_against_itself(points):
    assert dn.grade(dn.Front(points), dn.Front(points)) == dn.Grade(1, 1, 0)


def test_grade_by_hand_with_a_maximised_objective():
    exact = dn.Front([(10, 0), (15, 75), (20, 100)], maximize=[False, True])
    grade = dn.grade(dn.Front([(15, 75), (40, 90)], maximize=[False, True]), exact)
    assert grade.found == pytest.approx(1 / 3)
    assert grade.hypervolume == pytest.approx(0.6 * 0.85 / (0.05 + 0.5 * 0.85 + 0.11))
    assert grade.igd == pytest.approx((math.hypot(0.5, 0.75) + math.hypot(0.5, 0.25)) / 3)


def test_an_objective_without_range_is_scaled_by_its_size_or_one():
    grade = dn.grade(dn.Front([(110, 0.5)]), dn.Front([(100, 0)]))
    assert grade.hypervolume == pytest.approx(1.0 * 0.6 / 1.21)
    assert dn.grade(dn.Front([(110,)]), dn.Front([(100,)])).igd == pytest.approx(0.1)


def test_empty_and_mismatched_fronts():
    exact, empty = dn.Front([(1, 2)], None, "ab"), dn.Front([], None, "ab")
    assert dn.grade(empty, exact) == dn.Grade(0, 0, math.inf)
    with pytest.raises(dn.InputError, match="empty"):
        dn.grade(exact, empty)
    for other in (dn.Front([(1, 2, 3)]), dn.Front([(2, 1)], None, "ba")):
        with pytest.raises(dn.InputError, match="same problem"):
            dn.grade(other, exact)
