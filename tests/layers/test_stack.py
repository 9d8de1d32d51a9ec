import numpy as np
import pytest

import texstudio as ts
from tests.surfaces import hills
from tests.textures import blobs, wall
from texstudio.core.boxes import whole
from texstudio.core.run import start_run
from texstudio.layers.compositor import render, table_of
from texstudio.layers.sheets import Sheet
from texstudio.layers.stack import Stack, texels_for
from texstudio.layers.tables import flattened, masks_of
from texstudio.layers.window import Canvas

SHAPE, RUN = (301, 422), start_run(0, 2, None)
COLOUR, HEIGHT = wall((250, 300))


def stack_of(layers, tile):
    canvas = Canvas(SHAPE, tile)
    return Stack(
        layers, canvas, [Sheet(texels_for(each, canvas), canvas, n) for n, each in enumerate(layers)]
    )


def busy_stack(tile):
    masks = [np.uint8(255 * (blobs(SHAPE, size=14, seed=seed) > 135)) for seed in range(4)]
    rules = [ts.Rule("hollows"), ts.Rule("slope", cover=80), ts.Rule("noise", size=300, cover=70)]
    return stack_of(
        [
            ts.Layer(ts.Material(blobs(), {"height": hills((96, 96)).astype(np.float32)})),
            ts.Layer(ts.Material(COLOUR, {"height": HEIGHT}), masks[0], seed=1),
            ts.Layer(blobs(size=3), masks[1], amount=70, feather=5, seed=2),
            ts.Decal(COLOUR, (20, 400), scale=30, rotation=25),
            ts.Layer(blobs(size=2), masks[2], lies="on top", rules=rules, seed=4),
            ts.Layer((9, 9, 90), masks[3], lies="liquid", amount=60, seed=5),
        ],
        tile,
    )


def planes(maps):
    return maps.colour, maps.height, maps.shading, maps.placements.view(np.uint64)


@pytest.mark.parametrize("tile", [False, True, "x"])
def test_any_box_is_just_what_it_is_in_the_whole(tile):
    stack, rng = busy_stack(tile), np.random.default_rng(0)
    everything = planes(render(stack, whole(SHAPE), RUN))
    for _ in range(8):
        box = tuple(slice(*sorted(rng.choice(side + 1, 2, replace=False).tolist())) for side in SHAPE)
        for part, full in zip(planes(render(stack, box, RUN)), everything, strict=True):
            np.testing.assert_array_equal(part, full[box])


@pytest.mark.parametrize("tile", [False, True])
@pytest.mark.parametrize("number", [1, 2, 4, 5])
def test_a_dab_changes_nothing_outside_the_boxes_that_it_is_said_to_touch(tile, number):
    stack, box = busy_stack(tile), np.s_[5:50, 370:420]
    before = planes(render(stack, whole(SHAPE), RUN))
    stack.layers[number].mask[box] ^= 255
    touched = np.zeros(SHAPE, bool)
    for each in stack.touched_by(number, box):
        touched[each] = True
    after = planes(render(stack, whole(SHAPE), RUN))
    assert all(
        np.array_equal(one[~touched], other[~touched]) for one, other in zip(before, after, strict=True)
    )
    assert not touched.all() and (before[0] != after[0]).any()


def test_a_layer_that_shows_nowhere_is_neither_studied_nor_laid():
    stack = stack_of(
        [ts.Layer(blobs()), ts.Layer(COLOUR, np.zeros(SHAPE, np.uint8)), ts.Layer(COLOUR, hidden=True)], False
    )
    render(stack, whole(SHAPE), RUN)
    assert ["pixels" in vars(each.texels.material) for each in stack.sheets] == [True, False, False]


def test_a_sheet_is_sampled_as_its_placements_replay_and_has_no_steps_at_its_joints():
    ramp = blobs((96, 96)) // 4 + np.linspace(0, 150, 96).astype(np.uint8)
    result = ts.compose([ts.Layer(ts.Material(ramp, rotate=True))], SHAPE, tile=True)
    replayed = result.apply([ramp]).astype(float)

    def worst_step(image):
        return np.percentile(np.abs(image[:, 4:] - image[:, :-4]), 99.5)

    correction = result.image - replayed
    assert np.median(np.abs(np.diff(correction, axis=1))) <= 1
    assert worst_step(result.image.astype(float)) < worst_step(replayed)


def test_any_table_becomes_masks_that_flatten_to_it():
    weights = np.random.default_rng(0).dirichlet([0.3] * 5, (40, 50))
    table = np.moveaxis(np.diff(np.rint(255 * weights.cumsum(-1)), prepend=0), -1, 0).astype(np.uint8)
    again = flattened([mask / np.float32(255) for mask in masks_of(table)], (40, 50))
    assert np.array_equal(again, table)


def test_the_table_takes_each_share_from_what_those_above_leave():
    half = np.full(SHAPE, 128, np.uint8)
    layers = [
        ts.Layer(blobs()),
        ts.Layer(blobs(), half),
        ts.Layer(blobs(), hidden=True),
        ts.Layer(blobs(), amount=20),
    ]
    assert table_of(stack_of(layers, False), whole(SHAPE), RUN)[:, 9, 9].tolist() == [102, 102, 0, 51]
