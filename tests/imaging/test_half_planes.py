import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from texstudio.imaging.half_planes import RASTER, UPRIGHT, half_plane_of

offsets = st.lists(st.tuples(st.integers(-4, 4), st.integers(-4, 4)), min_size=1, max_size=5)


@given(offsets)
def test_a_half_plane_is_found_just_when_a_line_separates_the_offsets_from_the_origin(held):
    separable = linprog([0, 0], held, [-1] * len(held), bounds=(None, None)).success
    assert (half_plane_of(held) is not None) == separable


@given(offsets)
def test_the_scan_reaches_every_offset_before_the_pixel(held):
    if plane := half_plane_of(held):
        when = np.argsort(plane.order((9, 11))).reshape(9, 11)
        assert all(when[4 + down, 5 + right] < when[4, 5] for down, right in held)


def test_a_cycle_without_an_opposing_pair_has_no_half_plane():
    assert half_plane_of([(0, 1), (1, -1), (-1, 0)]) is None


def test_the_raster_scan_is_preferred():
    assert half_plane_of([(-1, 3), (0, -1)]) == RASTER
    assert RASTER.order((3, 4)).tolist() == list(range(12))


def test_a_half_plane_holds_one_of_each_opposing_pair():
    for plane in UPRIGHT:
        assert (0, 0) not in plane
        assert all(((y, x) in plane) != ((-y, -x) in plane) for y, x in [(0, 1), (1, 0), (2, -3), (1, 1)])
