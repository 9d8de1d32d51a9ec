import numpy as np
import pytest

from tests.surfaces import hills
from tests.textures import wall
from texstudio import read_image
from texstudio.core.images import as_depth
from texstudio.document import table
from texstudio.document.brush import Brush, Point
from texstudio.document.history import Step
from texstudio.document.paint import stacking, views
from texstudio.document.paint.display import Display, take_snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.exports import export_image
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
    for row in range(-30, 40, 10):
        stroke.extend([Point(row, 20 + row)])
        display.apply(take_snapshot(painting, viewer))
    assert (display.shown != blank).any() and np.array_equal(display.before(), blank)
    assert np.array_equal(display.shown, take_snapshot(painting, Viewer(View(kind))).regions[0].shown)


@pytest.mark.parametrize("kind", ["normal", "height", "roughness", "ao"])
def test_after_a_stroke_across_the_wrap_a_view_shows_what_is_exported(kind, tmp_path):
    colour, height = wall((200, 240))
    bricks = Material(colour, {"height": as_depth(height, np.uint16)}, follow_stroke=True, derive_maps=True)
    sources = Material(np.uint8(255 * hills((64, 64))), derive_maps=True), bricks
    painting = PaintDocument(Mixture(Recipe(sources, tile=True), table.blank(2, (203, 301))))
    painting.grow()
    display = Display(take_snapshot(painting, viewer := Viewer(View(kind))))
    stroke = PaintStroke(painting, 1, Brush(70, 0.3), wrap=True)
    for row in range(-60, 61, 20):
        stroke.extend([Point(row, 150 + 0.6 * row)])
        display.apply(take_snapshot(painting, viewer))
    stroke.close()
    display.apply(take_snapshot(painting, viewer))
    export_image(tmp_path / "out.png", painting.mixture)
    exported = np.atleast_3d(as_depth(read_image(tmp_path / f"out-{kind}.png").pixels, np.uint8))
    assert np.abs(display.shown[..., :3].astype(int) - exported).max() <= (kind == "height")  # rounded twice


def test_under_the_brush_comes_first_and_the_rest_is_exact_once_settled(draft):
    draft.grow()
    display = Display(take_snapshot(draft, viewer := Viewer(View(LIT))))
    stroke, viewer.is_brushing = PaintStroke(draft, 1, Brush(60, 0), False), True
    for column in range(50, 140, 20):
        stroke.extend([Point(80, column)])
        display.apply(take_snapshot(draft, viewer))
    (exact,) = take_snapshot(draft, Viewer(View(LIT))).regions
    assert np.array_equal(display.canvas.result[60:100, 50:130], exact.result[60:100, 50:130])
    assert not viewer.is_settled
    viewer.settle()
    viewer.is_brushing = False
    display.apply(take_snapshot(draft, viewer))
    assert viewer.is_settled and np.array_equal(display.shown, exact.shown)


def test_a_drag_is_shown_roughly_and_then_exactly_and_is_one_step(draft, monkeypatch):
    monkeypatch.setattr(views, "_ROUGH_PIXELS", 4000)
    draft.grow()
    display = Display(take_snapshot(draft, viewer := Viewer(View(), may_be_rough=True)))
    before, step, viewer.is_hurried = display.shown.copy(), Step("Brightness"), True
    for brightness in -30, -100:
        draft.go_on(step, stacking.adjusted(draft.before(step), 0, brightness=brightness))
        display.apply(take_snapshot(draft, viewer))
    assert display.shown.size < before.size / 4 and display.shown[..., 0].mean() == pytest.approx(105, abs=2)
    viewer.is_hurried = False
    display.apply(take_snapshot(draft, viewer))
    assert np.array_equal(display.shown[..., :3], draft.mixture.image) and np.array_equal(
        display.before(), before
    )
    draft.history.undo()
    assert draft.recipe.sources[0].brightness == 0 and draft.history.undo_name is None
