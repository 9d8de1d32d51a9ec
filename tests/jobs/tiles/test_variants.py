import itertools

import numpy as np
import pytest

import texstudio as ts
from tests.surfaces import normals_of
from tests.textures import blobs, disc, hard_weights, mortar_in_whole_lines, wall
from texstudio.cli.app import main
from texstudio.tiles.loops import cheapest_loop

GREY = blobs((256, 256), size=2.5)[:160, :160]
GROUND = ts.Material(GREY, {"height": GREY * np.uint16(257), "normal": normals_of(GREY / 255)}, width=0.8)


def step_between(one, other):
    """From the first's last row to the second's first, as a multiple of the steps on either side."""
    steps = np.abs(np.diff(np.vstack([one[-2:], other[:2]]).astype(float), axis=0)).reshape(3, -1).mean(1)
    return 2 * steps[1] / (steps[0] + steps[2])


def assert_fit(tiles, axes=(0, 1)):
    for one, other in itertools.permutations(tiles, 2):
        for ours, theirs in zip(
            (one.colour, *one.maps.values()), (other.colour, *other.maps.values()), strict=True
        ):
            for axis in axes:
                assert np.array_equal(ours.take([-2, -1, 0, 1], axis), theirs.take([-2, -1, 0, 1], axis))
                assert step_between(ours.swapaxes(0, axis), theirs.swapaxes(0, axis)) < 1.3
        assert (one.colour != other.colour).mean() > 0.4


def test_the_loop_finds_a_planted_ditch():
    costs, ditch = np.ones((40, 50)), np.zeros((40, 50), bool)
    ditch[6:33, 9:45] = True
    costs[ditch] = 0
    costs[7:32, 10:44] = 1
    inside = cheapest_loop(costs, (True, True), 2).inside
    assert not (inside & ~ditch).any() and (ditch & ~inside).sum() <= 4  # it may cut the corners


@pytest.mark.parametrize("shape", [(16, 16), (96, 80), (300, 310)])
def test_variants_meet_in_every_map_and_differ_inside(shape):
    tiles = ts.grow_variants(GROUND, shape, 3)
    assert_fit(tiles)
    for each in tiles:
        assert each.shape == shape and each.width == pytest.approx(shape[1] * 0.005)
        assert np.corrcoef(each.colour.ravel(), each.maps["height"].ravel())[0, 1] > 0.98
    for each in tiles[1:]:
        steps = np.abs(np.diff(each.colour.astype(int)))
        assert (steps > np.abs(np.diff(GREY.astype(int))).max()).mean() < 0.005  # no joint is a cliff


@pytest.mark.parametrize(("tile", "axis"), [("x", 1), ("y", 0)])
def test_variants_of_a_trim_share_only_their_ends(tile, axis):
    one, other = tiles = ts.grow_variants(GROUND, (64, 72), 2, tile=tile)
    assert_fit(tiles, [axis])
    assert (one.colour != other.colour).take([0, -1], 1 - axis).mean() > 0.4


def test_courses_of_bricks_run_on_through_all_the_variants():
    colour, height = wall((192, 224))
    tiles = ts.grow_variants(ts.Material(colour, {"height": height}), (144, 168), 4)
    share, courses = mortar_in_whole_lines(np.hstack([each.colour for each in tiles]))
    assert share > 0.9 and courses == 6


def test_variants_of_a_mixture_keep_its_layout():
    sources, is_light = [GREY // 3, GREY // 3 + 160], abs(np.indices((96, 96))[0] - 48) < 20
    tiles = ts.make_variants(lambda seed: ts.mix(sources, hard_weights(is_light), tile=True, seed=seed), 3)
    assert_fit(tiles)
    assert all(((each.colour > 125) == is_light).mean() > 0.85 for each in tiles)


def test_variants_of_a_stack_of_layers_keep_its_thickness():
    is_coated = abs(np.indices((96, 96))[0] - 48) < 13

    def stack(seed):  # only the first has a post, so their heights span different ranges
        coat = ts.Layer((230, 225, 210), is_coated, lies="on top", thickness=20)
        post = ts.Layer((90, 60, 30), disc((96, 96), (48, 48), 6), lies="on top", thickness=60)
        return ts.compose([ts.Layer(GROUND), coat, *[post] * (seed == 0)], (96, 96), tile=True, seed=seed)

    _, other = tiles = ts.make_variants(stack, 2)
    assert_fit(tiles)
    millimetres = other.maps["height"][:, 40:56] / 65535 * other.depth
    assert millimetres[44:52].mean() - millimetres[:16].mean() == pytest.approx(20, abs=5)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ts.grow_variants(GREY, (64, 64), 0),
        lambda: ts.grow_variants(GREY, (64, 8), 2),
        lambda: ts.grow_variants(GREY, (64, 64), 2, tile=False),
        lambda: ts.grow_variants(GREY, (64, 64), 2, kinds=["metallic"]),
        lambda: ts.make_variants(lambda seed: ts.synthesize(GREY, (32, 32)), 2),
        lambda: ts.make_variants(lambda seed: ts.synthesize(GREY, (32, 32 + seed), tile=True), 2),
        lambda: ts.make_variants(lambda seed: GREY, 2),
    ],
)
def test_what_cannot_be_varied_is_refused(call):
    with pytest.raises(ts.InputError):
        call()


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("grow in/a.png --size 64x64 -o wall.png --export-maps height,normal", "wall-{}.png"),
        ("grow in/a.png --size 64x64 -o wall.png --direction 30 --preset terrain3d", "wall-{}_alb_ht.png"),
        ("grow in --size 64x64 -o out --preset unreal --derive-maps", "out/T_a-{}_BC.png"),
        ("mix in/a.png in/a.png --table table.png -o wall.png --derive-maps yes", "wall-{}.png"),
    ],
)
def test_the_commands_number_their_variants(tmp_path, monkeypatch, words, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    ts.write_image("in/a.png", GREY)
    ts.write_image("table.png", (abs(np.indices((96, 96))[0] - 48) < 20) * np.uint8(255))
    assert main([*words.split(), "--tile", "--variants", "2"]) == 0
    one, other = (ts.read_material(name.format(number)) for number in (1, 2))
    assert (one.colour != other.colour).mean() > 0.3
    for ours, theirs in (one.colour, other.colour), (one.maps["normal"], other.maps["normal"]):
        assert np.array_equal(ours[[0, -1]], theirs[[0, -1]]) and np.array_equal(
            ours[:, [0, -1]], theirs[:, [0, -1]]
        )
