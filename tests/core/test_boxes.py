import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from texstudio.core.boxes import bounds, cut, dilate

sides = st.integers(1, 20)


@given(sides, sides, st.integers(0, 25), st.booleans(), st.booleans(), st.integers(0, 99))
def test_dilate_is_a_maximum_filter(rows, columns, radius, wrap_rows, wrap_columns, seed):
    mask = np.random.default_rng(seed).random((rows, columns)) < 0.03
    modes = ["wrap" if wraps else "constant" for wraps in (wrap_rows, wrap_columns)]
    expected = ndimage.maximum_filter(mask, 2 * radius + 1, mode=modes)
    assert (dilate(mask, radius, (wrap_rows, wrap_columns)) == expected).all()


@given(st.integers(-30, 30), st.integers(-30, 30), sides, sides)
def test_cut_wraps_round_the_edges(top, left, rows, columns):
    image = np.arange(63).reshape(7, 9)
    expected = image[np.ix_(np.arange(top, top + rows) % 7, np.arange(left, left + columns) % 9)]
    assert (cut(image, (slice(top, top + rows), slice(left, left + columns))) == expected).all()


def test_bounds():
    mask = np.zeros((9, 9), bool)
    assert bounds(mask) is None
    mask[2, 7] = mask[5, 3] = True
    assert bounds(mask) == (slice(2, 6), slice(3, 8))
