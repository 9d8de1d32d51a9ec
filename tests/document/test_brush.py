import numpy as np
import pytest

from texstudio.document.brush import Brush, Point, Stroke


def coverage(brush, *points, wrap=False, shape=(100, 400)):
    stroke = Stroke(brush, shape, wrap)
    stroke.extend(Point(*each) for each in points)
    return stroke.coverage / 255


def test_a_hard_stroke_has_the_area_of_a_capsule():
    assert coverage(Brush(40, 0), (50, 50), (50, 350)).sum() == pytest.approx(
        np.pi * 20**2 + 40 * 300, rel=0.002
    )


def test_a_stroke_is_the_same_however_fast_it_is_drawn():
    slow = coverage(Brush(40, 0.8), *np.linspace((30, 20), (70, 380), 90))
    assert np.abs(slow - coverage(Brush(40, 0.8), (30, 20), (70, 380))).max() < 0.005


def test_the_boxes_of_a_long_diagonal_hold_it_all_and_little_else():
    stroke, boxed = Stroke(Brush(30), (2000, 2000)), np.zeros((2000, 2000), bool)
    for box in stroke.extend([Point(0, 0), Point(2000, 2000)]):
        boxed[box] = True
    assert not stroke.coverage[~boxed].any() and boxed.mean() < 0.15


def test_a_soft_brush_is_at_half_strength_half_way_across_its_rim():
    profile = coverage(Brush(80, 0.5), (50.5, 50.5))[50, 50:]
    assert profile[20] == 1 and profile[41] == 0
    assert profile[30] == pytest.approx(0.5, abs=0.05)


def test_scrubbing_does_not_build_up_past_the_opacity():
    assert coverage(Brush(40, 0, 0.4), *[(50, 50), (50, 90)] * 5).max() == pytest.approx(0.4)


def test_pressure_sets_size_or_opacity():
    assert coverage(Brush(40, 0), (50, 50, 0.5)).sum() == pytest.approx(np.pi * 10**2, rel=0.01)
    faint = coverage(Brush(40, 0, pressure_sets_size=False, pressure_sets_opacity=True), (50, 50, 0.2))
    assert faint.sum() == pytest.approx(0.2 * np.pi * 20**2, rel=0.01)


def test_a_dab_on_the_corner_of_a_wrapping_canvas_comes_out_whole():
    centred = coverage(Brush(40), (50, 200))
    assert np.array_equal(coverage(Brush(40), (-100, 400), wrap=True), np.roll(centred, (50, 200), (0, 1)))
    assert not coverage(Brush(40), (-100, 400)).any()
