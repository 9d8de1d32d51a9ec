from dataclasses import replace

import numpy as np
import pytest

from tests.surfaces import hills
from texstudio.document import table
from texstudio.document.brush import Brush, Point
from texstudio.document.paint.display import Display, take_snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.strokes import PaintStroke
from texstudio.document.paint.views import LIT, View, Viewer
from texstudio.document.recipe import Recipe
from texstudio.materials.material import Material


@pytest.mark.parametrize("tile", [False, True])
@pytest.mark.parametrize("kind", [LIT, "normal", "height", "roughness", "ao"])
def test_a_view_follows_the_brush_as_if_it_were_made_afresh(kind, tile):
    height = np.rint(255 * hills((64, 64))).astype(np.uint8)
    sources = Material(height, {"height": height}), Material(height.T // 2)  # the second has no maps
    painting = PaintDocument(Mixture(Recipe(sources, tile=tile), table.blank(2, (256, 320))))
    painting.grow()
    display = Display(take_snapshot(painting, viewer := Viewer(View(kind))))
    blank, stroke = display.shown.copy(), PaintStroke(painting, 1, Brush(60), tile)
    for column in range(0, 90, 15):
        stroke.extend([Point(20, column)])
        display.apply(take_snapshot(painting, viewer))
    afresh = take_snapshot(painting, Viewer(View(kind))).insets[0][1].astype(int)
    # Until it settles, each dab has been seated and levelled by itself.
    assert np.abs(display.shown - afresh).mean() < 0.4 * np.abs(blank - afresh).mean()
    assert not display.state.is_settled
    viewer.settle()
    display.apply(take_snapshot(painting, viewer))
    assert np.abs(display.shown - afresh).mean() < 0.1 * np.abs(blank - afresh).mean()
    assert display.state.is_settled and np.array_equal(display.before(), blank)


def test_the_normal_view_shows_what_is_exported(painting):
    painting.change_maps({each: replace(each, derive_maps=True) for each in painting.recipe.sources})
    ((_, shown),) = take_snapshot(painting, Viewer(View("normal"))).insets
    assert np.array_equal(shown[..., :3], painting.mixture.mixer.result.maps["normal"])
