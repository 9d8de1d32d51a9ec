from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.surfaces import angles, hills, normals_of
from tests.textures import blobs, disc, hard_weights, mortar_in_whole_lines, wall
from texstudio.jobs.repair.borders import make_tileable

COLOUR, HEIGHT = wall((250, 300))
WALL = ts.Material(COLOUR, {"height": HEIGHT})
SAND = ts.Material(
    np.dstack([blobs(low=190, high=200, size=1)] * 3),
    {"height": blobs(seed=3, low=120, high=130) / np.float32(255)},
)


def steepest(image):
    return max(np.abs(image - np.roll(image, 1, axis)).max() for axis in (0, 1))


@pytest.mark.parametrize("source", [WALL, COLOUR], ids=["material", "plain"])
@pytest.mark.parametrize("method", [ts.Patch(), ts.Patch(mirror=True, rotate=True)])
def test_courses_run_right_across_a_tile_that_they_do_not_divide_also_after_rerolls(source, method):
    mixer = ts.Mixer([source], np.ones((515, 470, 1)), tile=True, method=method)
    share, courses = mortar_in_whole_lines(mixer.image)
    assert share == 1 and courses in (21, 22)
    for corner in (0, 0), (200, 130), (395, 350):
        before = mixer.image.copy()
        mixer.reroll(corner, disc((120, 120), (60, 60), 58))
        assert (mixer.image != before).mean() > 0.02
        assert mortar_in_whole_lines(mixer.image) == (1, courses)


def test_a_bond_that_needs_an_odd_course_slides_its_courses_and_keeps_its_joints_upright():
    result = ts.synthesize(wall((250, 300), brick=32)[0], (21 * 24, 16 * 32), tile=True)
    assert mortar_in_whole_lines(result.image) == (1, 21)
    assert not result.placements["fraction"].any()  # neither stretched nor sheared


def test_a_stray_line_along_a_sources_edge_is_left_out():
    source = blobs((500, 440), high=200, size=4)
    source[0] = source[:, -1] = 255
    assert ts.synthesize(source, (900, 900)).image.max() <= 200


def test_separate_strokes_keep_their_courses_in_line():
    mixer = ts.Mixer([SAND.colour // 2, COLOUR], hard_weights(np.zeros((200, 600))))
    for left in np.random.default_rng(0).permutation(12) * 50:
        mixer.update((0, left), hard_weights(np.ones((200, 50))))
    assert mortar_in_whole_lines(mixer.image)[0] == 1


def test_painting_on_from_another_seeds_picture_keeps_its_courses():
    left, sources = hard_weights(np.indices((200, 500))[1] < 200), [SAND.colour // 2, COLOUR]
    mixer = ts.Mixer(sources, left, start=ts.mix(sources, left, seed=5))
    mixer.update((0, 0), hard_weights(np.ones((200, 500))))
    assert mortar_in_whole_lines(mixer.image)[0] == 1


def test_no_brick_is_striped_wherever_an_edge_meets_its_centre():
    large = ts.Material(COLOUR.repeat(3, 0).repeat(3, 1), {"height": HEIGHT.repeat(3, 0).repeat(3, 1)})
    rows, columns = np.indices((300, 1400))
    shown = ts.mix(
        [SAND, large], hard_weights(rows < 100 + columns // 170 + columns // 14), tile=True
    ).origin[..., 0]
    assert ((shown[1:-1] != shown[:-2]) & (shown[1:-1] != shown[2:])).mean() < 1e-3


def test_making_a_wall_tile_fits_whole_courses_and_brings_its_height():
    tile = make_tileable(WALL)
    share, courses = mortar_in_whole_lines(np.tile(tile.image, (2, 2, 1)))
    assert share == 1 and courses in (20, 22)
    assert np.corrcoef(tile.maps["height"].ravel(), tile.image[..., 1].ravel())[0, 1] < -0.8
    assert steepest(tile.maps["height"]) < 1.3 * np.abs(np.diff(HEIGHT)).max()


def test_a_source_that_tiles_is_used_round_its_wrap():
    def crossings(source):
        columns = ts.synthesize(source, (400, 400)).origin[..., 2]
        return ((columns[:, :-1] == source.shape[1] - 1) & (columns[:, 1:] == 0)).sum()

    assert crossings(blobs((128, 128))) > 300 and crossings(blobs((200, 200))[:128, :128]) < 10


def test_a_height_with_a_slope_is_not_torn_at_the_joints():
    ramp = blobs((160, 160)) / np.float32(2550) + np.linspace(0, 0.8, 160, dtype=np.float32)
    result = ts.synthesize(ts.Material(blobs((160, 160), seed=1), {"height": ramp}), (400, 400), tile=True)
    usual = np.abs(np.diff(ramp)).max()
    assert steepest(result.apply([ramp])) > 3 * usual
    assert steepest(result.maps["height"]) < 1.6 * usual


def test_normals_agree_with_the_levelled_height():
    height = hills((160, 160))[:120, :120] + np.linspace(0, 2, 120, dtype=np.float32)
    maps = {
        "height": height,
        "normal": normals_of(np.pad(height, 1, "reflect", reflect_type="odd"))[1:-1, 1:-1],
    }
    result = ts.synthesize(ts.Material(blobs((120, 120)), maps), (300, 300))
    wanted = normals_of(result.maps["height"])
    errors, copied = (
        angles(each, wanted)[2:-2, 2:-2] for each in (result.maps["normal"], result.apply([maps["normal"]]))
    )
    assert np.median(errors) < 0.5 * np.median(copied) and np.percentile(errors, 95) < 6


def test_joints_run_through_gaps():
    result = ts.synthesize(WALL, (600, 600))
    is_joint, made = result.placements["weight"][..., 1] > 40, result.apply([HEIGHT])
    assert (made[is_joint] < 0.6).mean() > 2.3 * (HEIGHT < 0.6).mean()


@pytest.mark.parametrize("seed", range(4))
def test_no_joint_is_a_straight_cut(seed):
    shifts = ts.synthesize(blobs((256, 256), size=3), (520, 520), seed=seed).origin[..., 1:].astype(int)
    shifts = (shifts - np.moveaxis(np.indices((520, 520)), 0, -1)) % 256 @ [256, 1]
    for lines in shifts, shifts.T:
        assert not ndimage.binary_erosion(lines[1:] != lines[:-1], np.ones((1, 70))).any()


def test_a_striking_detail_is_seldom_repeated():
    source = blobs((128, 128), high=120)
    spot = disc(source.shape, (60, 70), 7)
    source[spot] = 255
    repeats = (ts.synthesize(source, (640, 640)).image > 200).sum() / spot.sum()
    assert repeats < 25 / 3


@pytest.mark.parametrize(("transparency", "clear"), [("omit", 0), ("pattern", 0.75)])
def test_transparency_is_left_out_or_grown(transparency, clear):
    rows, columns = np.indices((128, 128))
    wire = ((rows + columns) % 32 < 4) | ((rows - columns) % 32 < 4)
    fence = ts.Material(np.dstack([blobs((128, 128)), wire * np.uint8(255)]), transparency=transparency)
    assert (ts.synthesize(fence, (200, 200)).image[..., 1] < 128).mean() == pytest.approx(clear, abs=0.03)


def test_a_packed_height_is_levelled_like_one():
    packed = np.dstack(
        [blobs((160, 160), seed=1), (blobs((160, 160)) / 10 + np.linspace(0, 200, 160)).astype(np.uint8)]
    )
    result = ts.synthesize(ts.Material(packed, transparency="data"), (400, 400), tile=True)
    assert steepest(result.image[..., 1].astype(int)) < 0.6 * steepest(
        result.apply([packed])[..., 1].astype(int)
    )


def test_pixel_art_keeps_its_palette_even_when_mixed():
    palette = np.random.default_rng(0).integers(0, 256, (12, 3), np.uint8)
    sources = [ts.Material(palette[blobs((32, 32), seed) // 43 + 6 * seed]) for seed in range(2)]
    image = ts.mix(sources, np.ones((150, 130, 2)), tile=True).image
    assert {*map(tuple, image.reshape(-1, 3))} <= {*map(tuple, palette)}


@pytest.mark.parametrize("share", [0.2, 0.5, 0.8])
def test_sand_fills_the_joints_first_and_shares_match_the_table(share):
    result = ts.mix([SAND, WALL], np.tile([1 - share, share], (500, 500, 1)))
    source, rows, columns = np.moveaxis(result.origin, -1, 0)
    ranks = HEIGHT.argsort(None).argsort().reshape(HEIGHT.shape) / HEIGHT.size
    assert source.mean() == pytest.approx(share, abs=0.02)
    assert ranks[rows[source == 1], columns[source == 1]].mean() > 0.5 + 0.72 * (1 - share) / 2


def test_a_raised_source_covers_more():
    weights = np.ones((300, 300, 2))
    assert ts.mix([replace(SAND, elevation=40), WALL], weights).origin[..., 0].mean() < 0.3


def test_at_a_hard_edge_bricks_are_whole_and_seated():
    inside = disc((400, 400), (200, 200), 140)
    result = ts.mix([SAND, WALL], hard_weights(inside))
    alone = ts.mix([SAND, WALL], hard_weights(np.ones((400, 400))))
    bricks, count = ndimage.label(alone.image[..., 1] < 140)
    shown = ndimage.mean(result.origin[..., 0], bricks, np.arange(1, count + 1))
    cut_by_the_table = ndimage.mean(inside, bricks, np.arange(1, count + 1))
    assert ((cut_by_the_table > 0.1) & (cut_by_the_table < 0.9)).sum() > 15
    assert ((shown > 0.1) & (shown < 0.9)).sum() <= 1
    is_wall, height = result.origin[..., 0] == 1, result.maps["height"]
    contact = is_wall[1:] != is_wall[:-1]
    copied = result.apply([SAND.maps["height"], HEIGHT])
    assert (
        np.abs(np.diff(height, axis=0))[contact].mean()
        < 0.25 * np.abs(np.diff(copied, axis=0))[contact].mean()
    )


def test_a_dab_joins_the_levelled_picture_without_a_step():
    shaded = ts.Material((blobs((128, 128), high=30) + np.linspace(20, 200, 128)).astype(np.uint8))
    mixer = ts.Mixer([shaded], np.ones((300, 300, 1)))
    usual = np.abs(np.diff(mixer.image.astype(int))).max()
    mixer.reroll((100, 100), disc((90, 90), (45, 45), 44))
    assert np.abs(np.diff(mixer.image.astype(int))).max() <= 1.5 * usual


def test_undoing_a_reroll_also_restores_what_is_hidden():
    def painted(rerolls):
        mixer = ts.Mixer([SAND.colour, blobs()], hard_weights(np.indices((150, 200))[1] < 100))
        for _ in range(rerolls):
            mixer.revert(mixer.reroll((40, 70), np.ones((60, 30), bool)))
        mixer.update((30, 90), hard_weights(np.ones((90, 60))))
        return mixer.image

    assert (painted(2) == painted(0)).all()


def test_the_same_maps_at_any_thread_count():
    one, eight = (ts.mix([SAND, WALL], np.ones((300, 530, 2)), tile=True, threads=n) for n in (1, 8))
    assert one.image.tobytes() == eight.image.tobytes() and (one.maps["height"] == eight.maps["height"]).all()
    assert ts.synthesize(COLOUR, (40, 40)).maps == {}


def test_a_written_material_reads_back(tmp_path):
    result = ts.synthesize(ts.Material(COLOUR, {"height": np.uint16(HEIGHT * 60000)}), (90, 120))
    ts.write_material(tmp_path / "wall.png", result)
    again = ts.read_material(tmp_path / "wall.png")
    assert (again.colour == result.image).all() and (again.maps["height"] == result.maps["height"]).all()


def test_a_smooth_source_that_tiles_is_not_simply_repeated():
    """Its best fit, and the place that any search slides toward, is always to carry on round the wrap."""
    origin = ts.synthesize(blobs((320, 320), size=(3, 40)), (960, 960)).origin[..., 1:].astype(int)
    shifts = (origin - np.moveaxis(np.indices((960, 960)), 0, -1)) % 320 @ [320, 1]
    assert np.bincount(shifts.ravel()).max() < 0.1 * shifts.size


def test_large_pieces_are_laid_and_healed_alike_on_any_number_of_threads():
    photo = blobs((230, 240), size=4)
    one, four = (ts.synthesize(photo, (500, 700), threads=n).image for n in (1, 4))
    np.testing.assert_array_equal(one, four)
