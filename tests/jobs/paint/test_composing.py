from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.surfaces import hills
from tests.textures import blobs, disc, wall
from texstudio.core.images import as_float
from texstudio.materials import normals

SHAPE = (160, 240)
RIGHT = np.indices(SHAPE)[1] >= 120
GREY, WHITE = (100, 100, 100), (240, 240, 240)
GROUND = ts.Material(blobs(), {"height": hills((96, 96)).astype(np.float32)}, depth=20)
BRICKS = ts.Material(wall((250, 300))[0], {"height": wall((250, 300))[1]}, depth=10)


def compose(*layers, **keywords):
    return ts.compose(layers, SHAPE, **keywords)


def millimetres(result):
    return as_float(result.maps["height"]) * result.depth


def owners(result):
    return result.origin[..., 0]


def test_one_layer_keeps_its_sources_depth_in_millimetres():
    result = compose(ts.Layer(BRICKS))
    _, rows, columns = np.moveaxis(result.origin, -1, 0)
    error = millimetres(result) - 10 * as_float(BRICKS.maps["height"])[rows, columns]
    assert np.percentile(np.abs(error - np.median(error)), 95) < 0.2  # levelling moves it a little
    halved = compose(ts.Layer(replace(BRICKS, scale=50)))
    assert millimetres(halved).std() == pytest.approx(millimetres(result).std() / 2, rel=0.2)


@pytest.mark.parametrize("thickness", [4, 15])
def test_a_coat_stands_its_thickness_proud_with_a_lip_that_normals_and_occlusion_show(thickness):
    coat = ts.Layer(WHITE, RIGHT, lies="on top", thickness=thickness, edge_roughness=0)
    result = compose(ts.Layer(GREY), coat, width=0.24)
    height, ao = millimetres(result), result.maps["ao"]
    assert height[:, 160:] - height[:, :80] == pytest.approx(thickness, abs=0.01)
    right = normals.leans(result.maps["normal"], False)[80, 105:135, 1]
    assert -right.sum() == pytest.approx(thickness, rel=0.15)  # a pixel is a millimetre
    assert ao[80, 117] < 235 and ao[80, 40] == ao[80, 200] == 255


def test_a_thick_coat_hides_the_relief_beneath_and_a_thin_one_keeps_it():
    bare = millimetres(compose(ts.Layer(BRICKS)))
    thin, thick = (
        millimetres(compose(ts.Layer(BRICKS), ts.Layer(WHITE, lies="on top", thickness=each)))
        for each in (0.1, 25)
    )
    assert np.corrcoef(thin.ravel(), bare.ravel())[0, 1] > 0.99 and thin.std() > 0.9 * bare.std()
    assert thick.std() < 0.1 * bare.std()


@pytest.mark.parametrize("lies", ["among", "on top"])
@pytest.mark.parametrize("amount", [0, 30, 70, 100])
def test_an_amount_spreads_a_layer_and_never_makes_it_see_through(lies, amount):
    result = ts.compose([ts.Layer(GROUND), ts.Layer(WHITE, lies=lies, amount=amount)], (400, 400))
    shows = owners(result) == 1
    assert shows.mean() == pytest.approx(amount / 100, abs=0.06 * (0 < amount < 100))
    inner = ndimage.binary_erosion(shows, np.ones((5, 5)))  # a pinhole may yet be blended
    assert (result.image[inner] == 240).sum() >= 0.99 * 3 * inner.sum()


@pytest.mark.parametrize("order", [1, -1])
def test_sand_fills_the_joints_first_whichever_is_on_top(order):
    first, second = [BRICKS, blobs() // 8 + 100][::order]
    result = compose(ts.Layer(first), ts.Layer(second, amount=25 if order == 1 else 75, seed=0))
    bare = millimetres(compose(ts.Layer(BRICKS)))
    is_joint, is_sand = bare < bare.min() + 0.3 * np.ptp(bare), owners(result) == (order == 1)
    assert is_sand[is_joint].mean() > 0.75 > 0.2 > is_sand[~is_joint].mean()


def test_bricks_are_in_or_out_as_wholes():
    bare = millimetres(compose(ts.Layer(BRICKS, seed=1)))
    shows = owners(compose(ts.Layer(GREY), ts.Layer(BRICKS, disc(SHAPE, (80, 120), 60)))) == 1
    bricks, count = ndimage.label(ndimage.binary_erosion(bare > bare.min() + 0.6 * np.ptp(bare)))
    shares = ndimage.mean(shows, bricks, range(1, count + 1))
    assert (shares > 0.95).sum() >= 4 and ((shares > 0.05) & (shares < 0.95)).sum() <= 1


@pytest.mark.parametrize("amount", [30, 70])
def test_a_liquid_stands_at_one_level_over_the_lowest_ground(amount):
    dry = compose(ts.Layer(GROUND))
    wet = compose(ts.Layer(GROUND), ts.Layer((0, 0, 60), lies="liquid", amount=amount))
    ground, height, under = millimetres(dry), millimetres(wet), owners(wet) == 1
    deep = ndimage.binary_erosion(under, iterations=3)
    assert (
        under.mean() == pytest.approx(amount / 100, abs=0.1)
        and ground[under].max() <= ground[~under].min() + 0.01
    )
    assert np.ptp(height[deep]) < 0.05 and (wet.maps["normal"][deep, 2] == 255).all()
    assert (wet.maps["roughness"][ground < ground[under].max() - 0.5] == round(0.05 * 255)).all()
    shore = ndimage.binary_dilation(under, iterations=2) & ~under
    assert wet.image[shore].mean() < 0.8 * dry.image[shore].mean()
    assert np.corrcoef(wet.image[deep, 0], ground[deep])[0, 1] > 0.3  # deeper hides more of the ground


def test_a_puddle_leaves_the_ground_beyond_it_dry():
    dry = compose(ts.Layer(GROUND))
    wet = compose(ts.Layer(GROUND), ts.Layer((40, 40, 40), RIGHT, lies="liquid", amount=80))
    assert (wet.image[:, :75] == dry.image[:, :75, None]).all() and (owners(wet)[:, 160:] == 1).mean() > 0.6


@pytest.mark.parametrize("rotation", [0, 90, 180, -90])
def test_a_decal_is_placed_exactly_and_its_normals_turn_with_it(rotation):
    rng = np.random.default_rng(0)
    picture = rng.integers(0, 256, (20, 30, 3), np.uint8)
    normal = np.tile(np.uint8([200, 128, 232]), (20, 30, 1))
    result = compose(
        ts.Layer(GREY), ts.Decal(ts.Material(picture, {"normal": normal}), (60, 100), rotation=rotation)
    )
    turned = np.rot90(picture, -rotation // 90)
    rows, columns = np.array(turned.shape[:2]) // 2
    assert np.array_equal(result.image[60 - rows : 60 + rows, 100 - columns : 100 + columns], turned)
    assert (owners(result) == 1).sum() == 600
    down, right = normals.leans(result.maps["normal"], False)[60, 100]
    assert np.exp(1j * np.arctan2(down, right)) == pytest.approx(np.exp(1j * np.radians(rotation)), abs=0.03)


def test_a_decal_is_scaled_cut_out_seated_level_and_left_alone_by_the_seed():
    cover = np.dstack(
        [np.where(disc((64, 64), (32, 32), 30), 200, 7), 255 * disc((64, 64), (32, 32), 30)]
    ).astype(np.uint8)
    one, other = (
        compose(ts.Layer(GROUND), ts.Decal(cover, (0, 0), scale=150), tile=True, seed=seed) for seed in (0, 1)
    )
    shows = owners(one) == 1
    assert shows.sum() == pytest.approx(np.pi * 45**2, rel=0.03) and shows[-1, -1] and one.image.ndim == 2
    inner = ndimage.minimum_filter(shows, 7, mode="wrap")
    assert np.ptp(millimetres(one)[inner]) < 0.01 and (one.image[inner] == 200).all()
    assert np.array_equal(shows, owners(other) == 1) and (one.image != other.image)[~shows].mean() > 0.9


@pytest.mark.parametrize(("kind", "sign"), [("hollows", -1), ("tops", 1)])
def test_a_rule_keeps_a_layer_to_hollows_or_tops(kind, sign):
    ground = millimetres(compose(ts.Layer(GROUND)))
    rule = ts.Rule(kind, cover=25, size=128)
    shows = owners(compose(ts.Layer(GROUND), ts.Layer(WHITE, lies="on top", rules=[rule]))) == 1
    assert 0.1 < shows.mean() < 0.4 and sign * (ground[shows].mean() - ground.mean()) > 0.6 * ground.std()


@pytest.mark.parametrize("facing", [0, 90, 180, -90])
def test_a_rule_keeps_a_layer_to_slopes_that_face_one_way(facing):
    down, right = np.gradient(millimetres(compose(ts.Layer(GROUND))))
    rule = ts.Rule("slope", cover=30, size=30, facing=facing)
    shows = owners(compose(ts.Layer(GROUND), ts.Layer(WHITE, lies="on top", rules=[rule]))) == 1
    falls = down * np.sin(np.radians(facing)) - right * np.cos(np.radians(facing))
    assert shows.mean() > 0.1 and (falls[shows] > 0).mean() > 0.95


def test_rules_multiply_what_is_painted():
    stripes = np.uint8(255 * (np.indices((40, 60))[0] < 20))
    rules = [ts.Rule("picture", picture=stripes, size=480), ts.Rule("noise", cover=60, size=16, softness=0)]
    shows = owners(compose(ts.Layer(GREY), ts.Layer(WHITE, RIGHT, rules=rules, edge_roughness=0))) == 1
    assert not shows[:, :120].any() and not shows[84:156].any()
    assert shows[4:76, 120:].mean() == pytest.approx(0.6, abs=0.12)


@pytest.mark.parametrize("lies", ["among", "on top"])
@pytest.mark.parametrize("source", [WHITE, blobs() // 4 + 180, ts.Material(blobs() // 4 + 180)])
def test_an_edge_is_as_ragged_and_as_feathered_as_asked(source, lies):
    def made(roughness, **settings):
        return compose(
            ts.Layer(GREY),
            ts.Layer(source, RIGHT, lies=lies, **settings),
            method=ts.Patch(edge_roughness=roughness),
        )

    straight, rough = ((owners(made(each)) == 1).sum(axis=1) for each in (0, 36))
    assert straight.std() < 0.5 < 3 < rough.std() and np.abs(rough - 120).max() <= 60
    row = made(0, feather=20).image[..., 0].mean(axis=0)
    assert ((row > 110) & (row < row[-40:].mean() - 10)).sum() > 15


CHANGES = [
    {"amount": 40},
    {"hidden": True},
    {"thickness": 3},
    {"source": replace(GROUND, brightness=50)},
    {"seed": 9},
]


@pytest.mark.parametrize("change", CHANGES, ids=lambda each: next(iter(each)))
@pytest.mark.parametrize("lies", ["among", "on top", "liquid"])
def test_changing_a_layer_alters_nothing_where_it_does_not_show(lies, change):
    layer = ts.Layer(GROUND, np.indices(SHAPE)[1] >= 200, lies=lies)
    moss = ts.Layer((0, 90, 0), lies="on top", thickness=2, rules=[ts.Rule("hollows", size=20)])
    one, other = (compose(ts.Layer(BRICKS), each, moss) for each in (layer, replace(layer, **change)))
    assert np.array_equal(one.image[:, :100], other.image[:, :100])
    assert all(
        np.array_equal(one.maps[kind][:, :100], other.maps[kind][:, :100])
        for kind in ("normal", "ao", "roughness")
    )
    assert np.ptp((millimetres(one) - millimetres(other))[:, :100]) < 0.01


def street():
    noise = [ts.Rule("noise", size=200)]
    return [
        ts.Layer(GROUND),
        ts.Layer(blobs(size=3), rules=noise),
        ts.Layer(WHITE, lies="on top", rules=noise),
        ts.Layer(GREY, lies="liquid", amount=50, rules=noise),
    ]


@pytest.mark.parametrize("tile", [True, "x", "y"])
def test_every_map_meets_itself_where_it_tiles(tile):
    result = ts.compose(street(), (203, 301), tile=tile)
    for picture in result.image, *result.maps.values():
        picture = np.atleast_3d(picture).astype(float)
        for axis in [axis for axis, name in enumerate("yx") if tile in (True, name)]:
            steps = np.abs(picture - np.roll(picture, 1, axis)).mean((1 - axis, 2))
            assert steps[0] <= 1.2 * steps[1:].max()


def test_the_same_bytes_on_any_number_of_threads():
    one, four = (ts.compose(street(), (600, 560), threads=count) for count in (1, 4))
    assert np.array_equal(one.image, four.image) and all(
        np.array_equal(one.maps[kind], four.maps[kind]) for kind in one.maps
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda sources: compose(*map(ts.Layer, sources), width=0.48),
        lambda sources: ts.mix(sources, np.tile([0, 1], (*SHAPE, 1))),
    ],
)
def test_sources_come_in_at_their_real_sizes(make):
    stripes = np.tile(np.uint8(128 + 100 * np.sin(np.arange(120) * 2 * np.pi / 12)), (120, 1))
    result = make([ts.Material(stripes, width=0.24), ts.Material(stripes, width=0.48)])
    assert np.abs(np.fft.rfft(result.image[80] - result.image.mean())).argmax() == 240 / 24
    assert result.width == pytest.approx(0.48)


@pytest.mark.parametrize(
    "make", [lambda source: compose(ts.Layer(source)), lambda source: ts.synthesize(source, SHAPE)]
)
def test_a_sources_own_settings_change_it_as_they_say(make):
    colour = np.dstack([blobs() // 2 + 60, blobs() // 2 + 30, blobs() // 4 + 40])
    source = ts.Material(colour, {"roughness": np.full((96, 96), 100, np.uint8)})
    assert np.ptp(make(replace(source, saturation=0)).image, axis=2).max() <= 1
    assert make(replace(source, contrast=50)).image[..., 0].std() == pytest.approx(
        colour[..., 0].std() / 2, rel=0.15
    )
    assert make(replace(source, dye=(40, 90, 200))).image.mean((0, 1)) == pytest.approx((40, 90, 200), abs=5)
    maps = make(replace(source, roughness=20, metallic=60)).maps
    assert (maps["roughness"] == 151).all() and (maps["metallic"] == 153).all()


def test_depth_gaps_and_other_maps_come_through(tmp_path):
    bars = np.indices((64, 64))[0] % 16 < 8
    fence = np.dstack([np.full((64, 64), 60000), 65535 * bars]).astype(np.uint16)
    glowing = ts.Material(fence, {"emission": np.full((64, 64), 200, np.uint8)}, transparency="pattern")
    result = compose(ts.Layer((10, 10, 10)), ts.Layer(glowing, lies="on top"))
    assert (result.image.dtype, result.image.shape) == (
        np.uint16,
        (*SHAPE, 3),
    )  # over a solid ground, it is solid
    assert (result.image[..., 0] > 30000).mean() == pytest.approx(0.5, abs=0.05)
    assert np.array_equal(result.maps["emission"] > 100, owners(result) == 1)
    ts.write_material(tmp_path / "fence.png", result)
    assert np.array_equal(ts.read_material(tmp_path / "fence.png").maps["height"], result.maps["height"])


@pytest.mark.parametrize(
    "mask",
    [RIGHT, RIGHT * 1, np.uint8(RIGHT), np.uint8(255 * RIGHT), np.uint16(65535 * RIGHT), RIGHT.tolist()],
)
def test_a_mask_is_read_in_any_of_its_usual_forms(mask):
    assert np.array_equal(owners(compose(ts.Layer(GREY), ts.Layer(WHITE, mask, edge_roughness=0))), RIGHT)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: compose(), "0 sources"),
        (lambda: compose(GROUND), "list of layers"),
        (lambda: compose(*[ts.Layer(GREY)] * 33), "32"),
        (lambda: compose(ts.Decal(GREY, (0, 0))), "needs a layer beneath"),
        (lambda: compose(ts.Layer(GREY), ts.Layer(GREY, np.ones((3, 3)))), r"layers\[1\].*\(3, 3\)"),
        (lambda: compose(ts.Layer(GREY), width=-1), "width"),
        (lambda: compose(ts.Layer(GREY), method=ts.Mrf()), "Patch"),
        (lambda: compose(ts.Layer(np.zeros((9, 9, 4), np.uint8))), "transparent"),
        (lambda: ts.Layer(GREY, np.full(SHAPE, np.nan)), "mask"),
        (lambda: ts.Layer(GREY, lies="under"), "on top"),
        (lambda: ts.Layer(GREY, amount=101), "amount"),
        (lambda: ts.Layer((1, 2)), "red, green, blue"),
        (lambda: ts.Layer("wall.jpg"), "NumPy array"),
        (lambda: ts.Decal(GREY, (1, np.nan)), "centre"),
        (lambda: ts.Rule("picture"), "picture="),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ts.InputError, match=words):
        call()
