import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from reliability.intervals import Intervals, first_claims

spans = st.lists(st.tuples(st.integers(-5, 40), st.integers(-5, 40)), max_size=8)


def build(pairs):
    return Intervals.of([start for start, _ in pairs], [end for _, end in pairs])


def points(pairs):
    return {point for start, end in pairs for point in range(start, end)}


def points_of(intervals):
    assert (intervals.start < intervals.end).all()
    assert (intervals.start[1:] > intervals.end[:-1]).all()
    return points(zip(intervals.start, intervals.end, strict=True))


@given(spans, spans)
def test_arithmetic_agrees_with_sets_of_points(first, second):
    assert points_of(build(first) | build(second)) == points(first) | points(second)
    assert points_of(build(first) & build(second)) == points(first) & points(second)
    assert points_of(build(first) - build(second)) == points(first) - points(second)


@given(spans)
def test_the_clock_runs_only_inside_the_set(pairs):
    moments, inside = range(-8, 45), points(pairs)
    assert build(pairs).before(moments).tolist() == [sum(point < moment for point in inside) for moment in moments]
    assert build(pairs).contains(moments).tolist() == [moment in inside for moment in moments]


@given(spans)
def test_an_amount_is_reached_at_the_end_of_its_last_point(pairs):
    inside = sorted(points(pairs))
    assert [build(pairs).reached(amount + 1) for amount in range(len(inside))] == [point + 1 for point in inside]
    assert build(pairs).reached(len(inside) + 1) is None


def test_an_overlap_is_claimed_by_the_earlier_interval():
    start, end = first_claims(np.array([5, 0, 2, 0]), np.array([12, 8, 4, 9]))
    assert list(zip(start, end, strict=True)) == [(9, 12), (0, 8), (4, 4), (8, 9)]
