from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from tests.textures import wall
from texstudio.document import table
from texstudio.document.brush import Brush, Point
from texstudio.document.paint import packing
from texstudio.document.paint.directions import Course, grain_of
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.strokes import CombStroke, PaintStroke
from texstudio.document.recipe import Recipe
from texstudio.materials.material import Material

NOISE = np.random.default_rng(0).integers(0, 40, (96, 96), np.uint8)


def stripes(degrees):
    rows, columns = np.indices((96, 96))
    across = rows * np.cos(np.radians(degrees)) + columns * np.sin(np.radians(degrees))
    return Material((100 + 90 * np.sin(across * np.pi / 6)).astype(np.uint8) + NOISE, follow_stroke=True)


def lines_at(image, row, column):
    """Their angle, by the structure tensor."""
    down, right = (ndimage.gaussian_filter(image.astype(float), 1.5, order=each) for each in ((1, 0), (0, 1)))
    near = np.s_[row - 10 : row + 10, column - 10 : column + 10]
    return np.degrees(np.angle(np.square(down[near] + 1j * right[near]).sum())) / 2


def apart(one, other):
    return np.abs((one - other + 90) % 180 - 90)


def drag(stroke):
    """Up and to the right, at 30°."""
    for along in range(0, 220, 10):
        stroke.extend([Point(140 - along / 2, 20 + along * 0.866)])
    stroke.close()


def canvas(*sources):
    return PaintDocument(Mixture(Recipe(sources), table.blank(len(sources), (160, 224))))


@pytest.mark.parametrize("degrees", [0, 90, 33, -61])
def test_the_grain_of_stripes_is_found(degrees):
    assert apart(grain_of(stripes(degrees)), degrees) < 1.5


@pytest.mark.parametrize("pixels", [NOISE, NOISE[:1], np.zeros((9, 9), np.uint8)])
def test_what_has_no_grain_is_taken_as_level(pixels):
    assert grain_of(Material(pixels)) == 0


@pytest.mark.parametrize("centre", [300, 0])
def test_a_shaky_ring_gives_its_tangents_also_across_a_tiles_edges(centre):
    turns = np.linspace(0, 2 * np.pi, 300)
    radii = 200 + np.random.default_rng(0).normal(0, 1.5, 300)
    course = Course(Material(NOISE), Brush(80), (600, 600), wrap=True)
    course.extend(map(Point, centre - radii * np.sin(turns), centre + radii * np.cos(turns)))
    box, degrees = course.whole()
    down, right = ((np.indices((600, 600)) + 300 - centre) % 600 - 300)[:, *box]
    on_ring = np.abs(np.hypot(down, right) - 200) < 60
    assert np.percentile(apart(degrees, np.degrees(np.arctan2(-down, right)) + 90)[on_ring], 95) < 3
    assert not np.isnan(degrees[on_ring]).any() and np.isnan(degrees[np.hypot(down, right) < 130]).all()


@pytest.mark.parametrize("is_draft", [False, True])
@pytest.mark.parametrize("grain", [0, 90])
def test_stripes_follow_a_stroke_that_is_one_step_and_is_saved(grain, is_draft):
    painting = canvas(Material(NOISE), stripes(grain))
    if not is_draft:
        painting.grow()
    drag(PaintStroke(painting, 1, Brush(70, 0), wrap=False))
    painting.grow()
    assert apart(lines_at(painting.mixture.image, 85, 115), 30) < 4
    opened = packing.unpack(*packing.pack(painting, "paint"), "paint", None)
    np.testing.assert_array_equal(opened.mixture.directions[1], painting.mixture.directions[1])
    painting.history.undo()
    turns = painting.mixture.directions[1]
    assert not painting.mixture.table[1].any() and (turns is None or np.isnan(turns).all())


def test_the_comb_turns_what_is_there_and_straighten_takes_that_back():
    painting = canvas(replace(stripes(0), follow_stroke=False))
    painting.grow()
    drag(CombStroke(painting, Brush(40), wrap=False))
    image = painting.mixture.image
    assert apart(lines_at(image, 85, 115), 30) < 4 and apart(lines_at(image, 14, 20), 0) < 4
    painting.resize((320, 224), stretch=True)
    assert apart(lines_at(painting.mixture.image, 170, 115), 49) < 5  # twice as steep
    painting.straighten(0)
    assert apart(lines_at(painting.mixture.image, 170, 115), 0) < 4


def test_the_picture_does_not_depend_on_how_many_points_are_painted_together():
    colour, height = wall((250, 300))
    points, shown = [Point(140 - along / 2, 20 + along) for along in range(0, 180, 10)], []
    for together in 1, 6:
        painting = canvas(Material(NOISE), Material(colour, {"height": height}))
        painting.grow()
        before, stroke = painting.mixture.image, PaintStroke(painting, 1, Brush(60, 0), wrap=False)
        for first in range(0, len(points), together):
            stroke.extend(points[first : first + together])
        shown.append(painting.mixture.result().origin)
        painting.history.undo()
        np.testing.assert_array_equal(painting.mixture.image, before)
    np.testing.assert_array_equal(*shown)
