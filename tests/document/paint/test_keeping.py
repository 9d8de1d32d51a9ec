from dataclasses import replace

import numpy as np
import pytest

from texstudio import Patch
from texstudio.document.brush import Brush, Point
from texstudio.document.history import Step
from texstudio.document.paint import packing, stacking
from texstudio.document.paint.strokes import PaintStroke

REROLLED, GREEN = np.s_[30:60, 30:60], np.s_[100:130, 140:170]


def change_green(**settings):
    return lambda p: p.replace_source(p.recipe.sources[1], replace(p.recipe.sources[1], **settings))


# Each with whether the green keeps its pieces.
CHANGES = {
    "edges": (lambda p: p.change("", method=Patch(edge_roughness=3)), True),
    "variety": (lambda p: p.change("", method=Patch(variety=0.9, feature_size=0.3)), False),
    "scale": (change_green(scale=60), False),
    "elevation": (change_green(elevation=20), True),
    "tint": (change_green(tint=50), True),
    "move": (lambda p: p.go_on(Step(""), stacking.moved_to(p.mixture, 1, 2)), True),
    "remove": (lambda p: p.remove_source(p.recipe.sources[1]), False),
}


@pytest.fixture
def worked(painting):
    PaintStroke(painting, 1, Brush(90, 0), False).extend([Point(115, 155)])
    painting.reroll(Brush(70), [Point(45, 45)], False)
    return painting


def places(painting):
    return painting.mixture.result().origin[..., 1:]


def share_kept(before, after):
    return (before == after).all(axis=-1).mean()


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_keeps_a_reroll_even_after_saving(worked, name):
    (change, keeps_green), before = CHANGES[name], places(worked)
    opened = packing.unpack(*packing.pack(worked, "paint"), "paint", None)
    change(opened)
    assert share_kept(before[REROLLED], places(opened)[REROLLED]) > 0.9
    assert (share_kept(before[GREEN], places(opened)[GREEN]) > 0.9) == keeps_green


def test_moving_an_unpainted_layer_changes_no_pixel_and_darkening_one_changes_only_its_own(worked):
    before = worked.mixture.image.copy()
    worked.go_on(Step(""), stacking.moved_to(worked.mixture, 2, 1))
    assert np.array_equal(worked.mixture.image, before) and worked.mixture.table[2, 115, 155] == 255
    worked.replace_source(worked.recipe.sources[2], replace(worked.recipe.sources[2], brightness=-100))
    after = worked.mixture.image
    assert np.abs(after[GREEN] - before[GREEN] / 2).mean() < 1.5
    assert np.abs(after[REROLLED].astype(int) - before[REROLLED]).mean() < 1.5


def test_cropping_the_canvas_keeps_its_middle(worked):
    before = worked.mixture.image.copy()
    worked.resize((101, 150), stretch=False)
    same = (worked.mixture.image == before[28:129, 24:174]).all(axis=2)  # it starts on a multiple of 4
    assert same[2:-20, 2:-20].all()  # joints and ragged edges can no longer see past the cut


def test_an_undone_reroll_is_forgotten(worked):
    worked.history.undo()
    assert not worked.mixture.rerolled.any()
    worked.history.redo()
    assert worked.mixture.rerolled[REROLLED].all()
